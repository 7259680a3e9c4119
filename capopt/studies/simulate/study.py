"""Will it run on time?"""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from capopt.questions.public import takes_path
from capopt.railway.errors import InputError
from capopt.railway.instance import Instance
from capopt.railway.progress import OnProgress
from capopt.railway.timetable import Timetable
from capopt.results.result import Options, Result
from capopt.results.simulation import AssumedDelay, Dispatch, Simulation
from capopt.simulation.recovery import most_punctuality
from capopt.solvers.budget import Budget, OutOfTimeError, budgeted
from capopt.studies.finishing import checked
from capopt.studies.simulate.even_buffers import widest
from capopt.studies.simulate.late import check_late, with_late_trains
from capopt.studies.simulate.late_starts import with_late_starts
from capopt.studies.simulate.measuring import Conditions
from capopt.studies.simulate.steady_state import measured
from capopt.studies.simulate.subject import Named, as_run, solved, subject_of
from capopt.studies.simulate.target import at_target


@takes_path
def simulate(
    instance: Instance,
    result: Named | None = None,
    *,
    late: Mapping[str, int] | None = None,
    target_percent: float | None = None,
    dispatch: Dispatch = "adaptive",
    threshold_s: int = 300,
    delays: Sequence[str] = (),
    days: float | None = None,
    cycle_s: int | None = None,
    keep_s: int | None = None,
    build: Sequence[str] = (),
    time_limit_s: float = 60,
    workers: int | None = None,
    seed: int = 0,
    deterministic: bool = False,
    on_progress: OnProgress | None = None,
) -> Simulation:
    """Punctuality and delay when trains start late at random, each with its 95% interval.

    The timetable is that of `result`, an answer or its file; else today's `departs`; else the one
    that `solve` finds. `cycle_s` or `keep_s` asks for a new one, and `build` for projects first.
    `late` gives trains their seconds of delay, in place of random ones. `target_percent` seeks
    the shortest cycle at which that share of the trains is at most `threshold_s` late. `delays`
    lists late starts to assume, as KIND or CLASS=KIND. The run lasts until its figures are
    precise, or `days`. Ctrl-C ends it with the figures so far.
    """
    with budgeted(time_limit_s, workers, seed, deterministic, on_progress) as budget:
        conditions = Conditions(dispatch, threshold_s, seed)
        _check(late, target_percent, days, delays)
        options = Options(cycle_s=cycle_s, build=tuple(dict.fromkeys(build)), keep_s=keep_s)
        origin, problem, options, timetable = subject_of(
            instance, result, options, target_percent is not None
        )
        if late:
            problem = replace(
                problem, classes=tuple(replace(e, delay=None) for e in problem.classes)
            )
            assumed: tuple[AssumedDelay, ...] = ()
        else:
            problem, assumed = with_late_starts(problem, delays)
        base = Simulation(
            problem, "computed", options, origin, assumed=assumed, late=dict(late or {})
        )
        base = replace(base, dispatch=dispatch, threshold_s=threshold_s, seed=seed, days=days)
        if target_percent is not None:
            answer = _at_target(replace(base, target_percent=target_percent), conditions, budget)
        else:
            answer = _as_it_is(base, timetable, conditions, budget)
        return replace(answer, elapsed_s=budget.elapsed_s, interrupted=budget.interrupted)


def _check(
    late: Mapping[str, int] | None, percent: float | None, days: float | None, delays: Sequence[str]
) -> None:
    if late:
        check_late(late)
        for flag, given in (("--target", percent), ("--days", days), ("--delays", delays or None)):
            if given is not None:
                raise InputError(f"--late turns the random delays off. Leave out {flag}.")
    if percent is not None and not 1 <= percent <= 100:
        raise InputError(f"--target is {percent:g}. Give a percentage from 1 to 100, such as 90.")
    if days is not None and not 0 < days < math.inf:
        raise InputError(f"--days is {days:g}. Give a number above 0.")


def _as_it_is(
    base: Simulation,
    timetable: Timetable | None,
    conditions: Conditions,
    budget: Budget,
) -> Simulation:
    instance = base.instance
    if timetable is None:
        found = solved(instance, base.options, 0.7 if base.late else 0.35, budget)
        if (timetable := found.timetable) is None:
            return _without_timetable(base, found)
        if base.options.cycle_s is not None:
            timetable = checked(instance, widest(instance, timetable, budget.slice(0.3))[-1])
            base = replace(base, origin="even buffers")
    base = replace(base, cycle_s=timetable.cycle_s, trains=timetable.trains)
    layout = as_run(instance, timetable)
    budget = conditions.ready(layout, budget)
    with suppress(OutOfTimeError):
        if base.late:
            return with_late_trains(base, layout, budget)
        most = most_punctuality(instance, base.threshold_s, timetable)
        base = replace(base, most_punctuality=round(most, 5))
        if conditions.grows(layout, budget):
            return replace(base, grows_without_end=True)
        return measured(base, conditions.runs(layout), budget.slice(0.98))
    return replace(base, status="unknown")


def _at_target(base: Simulation, conditions: Conditions, budget: Budget) -> Simulation:
    most = most_punctuality(base.instance, base.threshold_s, None)
    base = replace(base, most_punctuality=most)
    if 100 * most < (base.target_percent or 0):
        return replace(base, status="infeasible")
    # Of a result, the trains and the line count here, and not its order or cycle.
    if base.origin == "result":
        base = replace(base, options=replace(base.options, order=(), worst=False, cycle_s=None))
    found = solved(base.instance, base.options, 0.15, budget)
    if found.timetable is None:
        return _without_timetable(base, found)
    budget = conditions.ready(as_run(base.instance, found.timetable), budget)
    return at_target(base, found.timetable, conditions, budget.slice(0.98))


def _without_timetable(base: Simulation, found: Result) -> Simulation:
    status: Any = found.status
    return replace(base, status=status, reason=found.reason)
