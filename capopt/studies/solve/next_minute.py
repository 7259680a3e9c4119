"""The last seconds of a cycle can cost much waiting. A brief look, which proves nothing."""

from capopt.railway.meetings import waiting_s
from capopt.results.explanation import NextMinute
from capopt.results.result import Result
from capopt.solvers.budget import Budget, budgeted
from capopt.solvers.choice import Solver
from capopt.solvers.graph.sizing import constraint_estimate
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.retime import stretched
from capopt.solvers.shortest import shortest_cycle
from capopt.solvers.waiting import waiting_search
from capopt.studies.finishing import checked

_MUCH_WAITING_S = 300
_LEAST_WORK_S = 0.1
_SHARE_OF_SEARCH = 0.05
_CONSTRAINT_WORK_S = 3e-5


def next_minute(result: Result, solver: Solver, spent: Budget) -> NextMinute | None:
    """Its work is counted, not timed, so that a busy machine gives the same advice."""
    assert result.timetable is not None
    problem, order = result.instance, result.options.order
    waits_s = sum(waiting_s(problem, result.timetable).values())
    if waits_s < _MUCH_WAITING_S:
        return None
    traffic, cycle_s = Traffic(problem), (result.timetable.cycle_s // 60 + 1) * 60
    work_s = max(_LEAST_WORK_S, _SHARE_OF_SEARCH * spent.work_s)
    needs_s = _CONSTRAINT_WORK_S * constraint_estimate(traffic, cycle_s, cycle_s)
    if needs_s > work_s or 10 * work_s > spent.left_s:
        return None
    solver = Solver("greedy" if solver.kind == "greedy" else "auto")
    wanted_s = min(waits_s - _MUCH_WAITING_S, waits_s * 3 // 4)
    with budgeted(work_s, seed=spent.seed, deterministic=True) as budget:
        longer = stretched(traffic, result.timetable, cycle_s, budget, bool(order))
        if longer is None:
            longer = shortest_cycle(
                problem, solver, budget, order=order, least_s=cycle_s, most_s=cycle_s
            ).timetable
        if longer is None:
            return None
        search = solver.kind != "greedy"
        longer, _ = waiting_search(
            problem, longer, budget, wanted_s + 1, order=order, search=search
        )
    less_s = sum(waiting_s(problem, checked(problem, longer)).values())
    return NextMinute(cycle_s, less_s) if less_s <= wanted_s else None
