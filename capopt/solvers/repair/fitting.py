"""Path repair for those who ask about one cycle and bring a timetable of their own."""

from contextlib import suppress
from threading import Event

from capopt.railway.timetable import Timetable
from capopt.solvers.budget import Budget, OutOfTimeError
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.repair.search import compiled, repairable


def repaired(traffic: Traffic, start: Timetable, budget: Budget) -> Timetable | None:
    """All of the traffic's trains at the cycle of `start`, a valid timetable that has more or fewer
    of them, or none. Its trains move as far as the rules let them, to make room.

    None says nothing: the budget ran out, or path repair does not apply, or is not `compiled` yet.
    """
    if repairable(traffic) and compiled(budget):
        from capopt.solvers.repair.annealer import Annealer

        with suppress(OutOfTimeError):
            return Annealer(traffic, budget).fitted(start, budget.left_s + 1e-3, budget, Event())
    return None
