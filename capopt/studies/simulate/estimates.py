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
_GAIN_CI = 0.004
_WIDEST_CI = 0.015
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

    It is the more precise the nearer it is to `aim`, and errs low if time runs short. It is 0 if
    the planned order wins no delay back. Raises OutOfTimeError.
    """
    if lacks_buffer(layout, spending(budget)):
        return 0.0
    kept = replace(conditions, dispatch="planned")
    planned, dispatched = kept.runs(layout, SEARCH_STREAM), conditions.runs(layout, SEARCH_STREAM)
    adaptive = dispatched.runs[0].adaptive

    def excess(share: float, ci: float, narrowest: float) -> float:
        """By how much the interval is wider than is wanted."""
        return max(ci - min(max(narrowest, abs(share - aim) / 4), _WIDEST_CI), 0.0)

    def planned_excess() -> float:
        share, ci = planned.mean(PUNCTUAL)
        return excess(aim, ci, _GAIN_CI) if adaptive else excess(share, ci, _PLANNED_CI)

    if not _run([planned], lambda: not planned_excess(), budget.slice(0.3 if adaptive else 1)):
        return 0.0
    share = planned.mean(PUNCTUAL).mean - planned_excess() / 2
    if not adaptive:
        return share
    paired = kept.runs(layout, SEARCH_STREAM)

    def gain_excess() -> float:
        gain, ci = dispatched.less(paired, PUNCTUAL)
        return excess(share + gain, ci, _GAIN_CI)

    if not _run([dispatched, paired], lambda: not gain_excess(), budget):
        return 0.0
    return min(share + dispatched.less(paired, PUNCTUAL).mean - gain_excess() / 2, 1.0)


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
