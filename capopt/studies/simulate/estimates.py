"""Quick figures for a search to choose by, on draws that no reported figure uses."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

from capopt.railway.instance import Instance
from capopt.railway.timetable import Timetable
from capopt.simulation.layout import EventLayout
from capopt.simulation.records import PUNCTUAL
from capopt.simulation.recovery import lacks_buffer
from capopt.simulation.replications import Replications
from capopt.solvers.budget import Budget, OutOfTimeError
from capopt.studies.simulate.measuring import Conditions, run_until, spending
from capopt.studies.simulate.subject import as_run

SEARCH_STREAM = 1
_CHOICE_CI = 0.002
_PLANNED_CI = 0.0015
_GAIN_CI = 0.0025
_LEAST_TRAINS = 2_000
_MOST_TRAINS = 2_000_000


def most_punctual(
    instance: Instance, timetables: Sequence[Timetable], conditions: Conditions, budget: Budget
) -> Timetable:
    """In planned order; or the first, if there is no time to tell."""
    distinct, kept = dict.fromkeys(timetables), replace(conditions, dispatch="planned")
    with suppress(OutOfTimeError):
        layouts = [as_run(instance, each) for each in distinct if len(distinct) > 1]
        steady = (each for each in layouts if not lacks_buffer(each, spending(budget)))
        runs = [kept.runs(each, SEARCH_STREAM) for each in steady]

        def enough() -> bool:
            return all(each.less(runs[0], PUNCTUAL).ci <= _CHOICE_CI for each in runs)

        if runs and _run(runs, enough, budget):
            return max(runs, key=lambda each: each.mean(PUNCTUAL).mean).layout.timetable
    return timetables[0]


def estimate(layout: EventLayout, conditions: Conditions, aim: float, budget: Budget) -> float:
    """Punctuality in planned order, from a long run, plus the dispatcher's gain in a short one.

    It is the more precise the nearer it is to `aim`. It is 0 if the planned order wins no delay
    back. Raises OutOfTimeError.
    """

    def tells(share: float, ci: float, narrowest: float) -> bool:
        return ci <= min(max(narrowest, abs(share - aim) / 4), 0.01)

    dispatched = conditions.runs(layout, SEARCH_STREAM)
    if not dispatched.runs[0].adaptive:
        return _planned(layout, conditions, lambda share, ci: tells(share, ci, _PLANNED_CI), budget)
    planned = _planned(layout, conditions, lambda _, ci: ci <= _GAIN_CI, budget.slice(0.4))
    if not planned:
        return 0.0
    kept = replace(conditions, dispatch="planned").runs(layout, SEARCH_STREAM)

    def enough() -> bool:
        gain, ci = dispatched.less(kept, PUNCTUAL)
        return tells(planned + gain, ci, _GAIN_CI)

    if not _run([dispatched, kept], enough, budget):
        return 0.0
    return min(planned + dispatched.less(kept, PUNCTUAL).mean, 1.0)


def _planned(
    layout: EventLayout,
    conditions: Conditions,
    enough: Callable[[float, float], bool],
    budget: Budget,
) -> float:
    if lacks_buffer(layout, spending(budget)):
        return 0.0
    runs = replace(conditions, dispatch="planned").runs(layout, SEARCH_STREAM)
    steady = _run([runs], lambda: enough(*runs.mean(PUNCTUAL)), budget)
    return runs.mean(PUNCTUAL).mean if steady else 0.0


def _run(each: list[Replications], enough: Callable[[], bool], budget: Budget) -> bool:
    """False if the trains of one fall behind without end."""

    def done() -> bool:
        trains = min(runs.trains for runs in each)
        backlog = any(runs.backlog for runs in each)
        return backlog or trains >= _MOST_TRAINS or (trains >= _LEAST_TRAINS and enough())

    run_until(each, done, budget)
    if not all(runs.backlog or runs.measurable for runs in each):
        raise OutOfTimeError
    return not any(runs.backlog for runs in each)
