"""How many trains at a target punctuality?"""

from dataclasses import replace

from capopt.formulas.uic406 import occupancy_limit
from capopt.railway.instance import Instance
from capopt.railway.meetings import waiting_s
from capopt.railway.timetable import Timetable
from capopt.results.simulation import CurvePoint, EvenBuffers, Simulation
from capopt.simulation.records import PUNCTUAL
from capopt.simulation.replications import Measurement
from capopt.solvers.budget import Budget
from capopt.studies.finishing import checked
from capopt.studies.simulate.cycle_search import Attempt, CycleSearch
from capopt.studies.simulate.even_buffers import widest
from capopt.studies.simulate.measuring import (
    POINTS_CI,
    Conditions,
    run_until,
)
from capopt.studies.simulate.steady_state import measured
from capopt.studies.simulate.subject import as_run

_MARGIN = 0.002
"""The search aims this much higher, so that the unseen draws mostly confirm what it finds."""
_MOST_SHARED_ERROR = 0.015
_TESTS = 4
_FIRST_TEST_STREAM = 10
_LEAST_TRAINS = 5_000


def at_target(
    base: Simulation, first: Timetable, conditions: Conditions, budget: Budget
) -> Simulation:
    """`first` is the shortest timetable found, or one of the cycle that is set."""
    assert base.target_percent is not None and base.most_punctuality is not None
    instance, target = base.instance, base.target_percent / 100
    room = (base.most_punctuality - target) / 2
    search = CycleSearch(instance, conditions, target + min(_MARGIN, room))
    cycle_is_set = base.options.cycle_s is not None or instance.uses_clock
    if cycle_is_set:
        _search_in_cycle(search, first, budget.slice(0.55))
    else:
        search.spread(first, budget.slice(0.28))
        search.place(budget.slice(0.55))
        search.close_in("even", budget.slice(0.15))
        uic_s = round(first.cycle_s / occupancy_limit(instance.line_type, peak=True))
        search.at("even", uic_s, budget.slice(0.04))
        search.at("placed", uic_s, budget.slice(0.1))
        base = replace(base, unbuffered_cycle_s=first.cycle_s)
    found = replace(base, status="unknown")
    for test in range(_TESTS):
        if not (attempt := search.best() or _nearly(search, target)):
            break
        stream = _FIRST_TEST_STREAM + test if test else 0
        tested = _tested(base, attempt, conditions, stream, budget)
        if tested.all_trains is None:
            break
        share, ci = tested.punctuality, tested.punctuality_ci
        if share + (ci if ci <= 2 * POINTS_CI else 0) >= target:
            found = tested
        if share >= target or budget.spent or cycle_is_set:
            break
        # The search's figures share their draws, and so most of their error.
        error = min(max(attempt.punctuality - share, 0), _MOST_SHARED_ERROR)
        search.correct(attempt, share + error)
        search.aim = target + error + min(_MARGIN, room)
        search.close_in("placed", budget.slice(0.3))
        if not search.best():
            break
    if found.origin == "placed buffers" and found.timetable:
        found = replace(found, even=_against_even(search, found.timetable, budget))
    curve = (
        CurvePoint(e.buffers, e.cycle_s, round(e.punctuality, 4), _waiting_s(instance, e.timetable))
        for e in search.of_kind(None)
        if e.punctuality
    )
    even_s = (each.cycle_s for each in search.of_kind("even") if each.punctuality >= target)
    return replace(found, curve=tuple(curve), even_cycle_s=next(even_s, None))


def _search_in_cycle(search: CycleSearch, first: Timetable, budget: Budget) -> None:
    """Only the most punctual of each kind is kept."""
    for timetable in widest(search.instance, first, budget.slice(0.45))[::-1][:2]:
        search.measure("even", timetable, budget.slice(0.15))
    for each in (even := search.of_kind("even")):
        search.improve(each.timetable, budget.slice(0.5))
    search.attempts = even[:1] + search.of_kind("placed")[:1]


def _nearly(search: CycleSearch, target: float) -> Attempt | None:
    """If none meets the aim, the most punctual may still meet the target."""
    best = max(search.attempts, key=lambda each: each.punctuality, default=None)
    return best if best and best.punctuality + POINTS_CI >= target else None


def _tested(
    base: Simulation,
    attempt: Attempt,
    conditions: Conditions,
    stream: int,
    budget: Budget,
) -> Simulation:
    """Measured on draws that nothing has seen before."""
    timetable = checked(base.instance, attempt.timetable)
    found = replace(
        base,
        status="feasible",
        origin="placed buffers" if attempt.buffers == "placed" else "even buffers",
        cycle_s=timetable.cycle_s,
        trains=timetable.trains,
    )
    runs = conditions.runs(as_run(base.instance, timetable), stream)
    return measured(found, runs, budget.slice(0.75))


def _against_even(search: CycleSearch, timetable: Timetable, budget: Budget) -> EvenBuffers | None:
    instance, conditions = search.instance, search.conditions
    own = (each for each in search.of_kind("even") if each.cycle_s == timetable.cycle_s)
    even = next(own, None) or search.at("even", timetable.cycle_s, budget.slice(0.3))
    if even is None or not even.punctuality:
        return None
    both = [conditions.runs(as_run(instance, each)) for each in (timetable, even.timetable)]

    def gain() -> Measurement:
        return both[0].less(both[1], PUNCTUAL)

    def enough() -> bool:
        trains = min(runs.trains for runs in both)
        return not trains or (trains >= _LEAST_TRAINS and gain().ci <= POINTS_CI)

    run_until(both, enough, budget)
    if not all(runs.measurable for runs in both):
        return None
    mean, ci = gain()
    return EvenBuffers(round(mean, 5), round(ci, 5), _waiting_s(instance, even.timetable))


def _waiting_s(instance: Instance, timetable: Timetable) -> int:
    return sum(waiting_s(instance, timetable).values())
