"""The last steps before any timetable reaches a user."""

from collections.abc import Sequence

from capopt.railway.checker import conflicts
from capopt.railway.instance import Instance
from capopt.railway.timetable import Timetable
from capopt.results.result import Status
from capopt.solvers.budget import Budget
from capopt.solvers.outcome import Outcome
from capopt.solvers.waiting import least_waiting

_LEAST_WAITING_S = 10.0
_CALL_S = 1e-5


def status_of(outcome: Outcome) -> Status:
    if outcome.timetable is None:
        return "infeasible" if outcome.settled else "unknown"
    return "optimal" if outcome.settled else "feasible"


def before_finishing(budget: Budget, instance: Instance) -> Budget:
    """Keep back the time to check and print the timetable."""
    calls = sum(each.count * max(len(each.route), 1) for each in instance.classes)
    return budget.reserving(min(_CALL_S * calls + 0.01 * budget.left_s, budget.left_s / 2))


def with_least_waiting(
    instance: Instance, timetable: Timetable, order: Sequence[str], budget: Budget, *, search: bool
) -> tuple[Timetable, bool]:
    """The proof of the cycle comes first, so this takes at most as long again, or ten seconds, or
    a sixth of the time that is left."""
    spent_s = budget.work_s if budget.deterministic else budget.elapsed_s
    share = budget.slice(most_s=max(_LEAST_WAITING_S, spent_s, budget.left_s / 6))
    return least_waiting(instance, timetable, order, share, search=search)


def checked(instance: Instance, timetable: Timetable) -> Timetable:
    if found := conflicts(instance, timetable):
        raise RuntimeError(f"a timetable failed its check; this is a fault in capopt: {found[0]}")
    return timetable
