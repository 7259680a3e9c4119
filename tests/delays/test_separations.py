"""What holds for every simulated run, on small lines that mix all the rules."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from capopt.railway.checker import conflicts
from capopt.railway.line import Closure
from capopt.railway.timetable import Timetable
from capopt.railway.train_class import Delay
from capopt.simulation.draws import Draws
from capopt.simulation.engine import Simulator
from capopt.simulation.layout import layout_of
from tests.delays.crowded import crowded

SEEDS = range(80)
CYCLES = 12
both_ways = pytest.mark.parametrize("adaptive", [False, True], ids=["planned", "adaptive"])


def times_of(layout, adaptive, entries_s):
    """By cycle and event. The line runs on, on time, until these trains must all have arrived."""
    run = Simulator(layout, adaptive, 0, 3000, traced=len(entries_s))
    run.advance(entries_s)
    for _ in range(50):
        if run.tally.times_s.min() >= 0:
            return run.tally.times_s
        run.advance(np.zeros((run.lag, entries_s.shape[1]), int))
    raise AssertionError("a train never arrived")


def trains_of(layout, times_s):
    return [
        replace(layout.run_of(number, row), id=f"{train.id}/{cycle}")
        for cycle, row in enumerate(times_s)
        for number, train in enumerate(layout.timetable.trains)
    ]


def breaches(instance, trains):
    """The whole run as one long cycle, put to the checker."""
    long_s = 2 * max(train.times[-1].arrive_s for train in trains) + 100
    closures = tuple(
        Closure(each.span, each.begin_s + shift_s, each.end_s + shift_s)
        for each in instance.closures
        for shift_s in range(0, long_s // 2, instance.period_s)
    )
    counts = dict.fromkeys(instance.counts, 0) | Counter(train.class_id for train in trains)
    once = replace(instance.with_counts(counts), period_s=long_s, closures=closures)
    found = conflicts(once, Timetable(long_s, tuple(trains)))
    return [each for each in found if each.rule in (0, 4, 5, 6, 7, 9, 10, 13)]


@both_ways
def test_with_no_delays_every_train_keeps_its_times(adaptive):
    for instance, timetable in [*map(crowded, SEEDS), *(crowded(s, True) for s in range(30))]:
        layout = layout_of(instance, timetable)
        times_s = times_of(layout, adaptive, np.zeros((CYCLES, len(timetable.trains)), int))
        for number, train in enumerate(timetable.trains):
            assert layout.run_of(number, times_s[-1] - (CYCLES - 1) * timetable.cycle_s) == train


@both_ways
@pytest.mark.parametrize("seed", SEEDS)
def test_every_train_arrives_and_keeps_the_separations(seed, adaptive):
    instance, timetable = crowded(seed)
    layout, entries_s = layout_of(instance, timetable), Draws(instance, timetable, 0).next(CYCLES)
    trains = trains_of(layout, times_of(layout, adaptive, entries_s))
    assert breaches(instance, trains) == []
    for rank, train in enumerate(trains):
        cycle, number = divmod(rank, len(timetable.trains))
        planned, each = timetable.trains[number], instance.train_class(train.class_id)
        assert (
            train.start_s >= planned.start_s + cycle * timetable.cycle_s + entries_s[cycle, number]
        )
        for step, call in enumerate(train.times[1:], 1):
            assert call.depart_s >= planned.times[step].depart_s + cycle * timetable.cycle_s
            assert call.depart_s - call.arrive_s >= (each.dwell_s[step] or 0)
            took_s = call.arrive_s - train.times[step - 1].depart_s
            assert took_s >= each.run_s[step - 1] * (1 - each.recovery / 100)


@both_ways
@pytest.mark.parametrize("seed", [*range(30), 1464, 1980])
def test_no_train_is_on_a_closed_section(seed, adaptive):
    """In the last two, letting another go first would hold a train until its section closes."""
    instance, timetable = crowded(seed, True)
    classes = (replace(each, delay=Delay(0.5, 40)) for each in instance.classes)
    instance = instance if seed % 2 else replace(instance, classes=tuple(classes))
    layout, entries_s = layout_of(instance, timetable), Draws(instance, timetable, seed).next(10)
    assert breaches(instance, trains_of(layout, times_of(layout, adaptive, entries_s))) == []


def test_in_planned_order_no_two_trains_change_places_and_with_the_dispatcher_some_do():
    def entries(instance, trains):
        """Who enters each section, in order."""
        found = {}
        for train in trains:
            route = instance.train_class(train.class_id).route
            for step, call in enumerate(train.times[:-1]):
                section = min(route[step : step + 2])
                way = instance.line.sections[section].tracks == 1 or route[0] < route[1]
                found.setdefault((section, way), []).append((call.depart_s, train.id))
        return {key: [name for _, name in sorted(each)] for key, each in found.items()}

    changed = 0
    for instance, timetable in map(crowded, SEEDS[:40]):
        layout, late_s = layout_of(instance, timetable), Draws(instance, timetable, 0).next(CYCLES)
        on_time, planned, adaptive = (
            entries(instance, trains_of(layout, times_of(layout, *how)))
            for how in ((False, 0 * late_s), (False, late_s), (True, late_s))
        )
        assert planned == on_time
        changed += adaptive != on_time
    assert changed >= 10


def test_the_dispatcher_sees_no_future_delay():
    """Two days that differ only in how much longer one train fails to start agree until it does."""
    for instance, timetable in map(crowded, SEEDS):
        layout, entries_s = layout_of(instance, timetable), Draws(instance, timetable, 1).next(6)
        later_s = entries_s.copy()
        later_s[3, 0] += 40
        one, other = (times_of(layout, True, each) for each in (entries_s, later_s))
        news_s = timetable.trains[0].start_s + 3 * timetable.cycle_s + entries_s[3, 0]
        assert (np.minimum(one, news_s) == np.minimum(other, news_s)).all()
        assert (one != other).any() or other[3, layout.indices[0][0]] >= news_s + 40
