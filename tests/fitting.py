"""Whether trains fit one cycle, without the search for a reason that `solve` adds to a no."""

from capopt.solvers.budget import budgeted
from capopt.solvers.choice import Solver
from capopt.solvers.shortest import shortest_cycle


def solver_fits(instance, cycle_s):
    with budgeted(600, workers=1) as budget:
        outcome = shortest_cycle(instance, Solver(), budget, least_s=cycle_s, most_s=cycle_s)
    assert outcome.settled
    return outcome.timetable is not None
