"""UIC 405 on an instance, whose own rules give each pair's least headway.

Behind a train of its own direction a follower needs the headway, plus the time by which it would
catch up. Behind an opposing train it needs that train's whole passage, plus the clearing time.
"""

from collections.abc import Callable
from itertools import groupby
from typing import NamedTuple

import numpy as np

from capopt.formulas import uic405_capacity
from capopt.formulas.aggregate_line import Part
from capopt.railway.durations import format_minutes
from capopt.railway.estimate import SectionCapacity
from capopt.railway.train_class import TrainClass
from capopt.studies.estimate.on_instance.figures import Figures, LackingError, trains_text
from capopt.studies.estimate.on_instance.layout import Lane, Layout

_MARGINS = "t_r is 0.33 t_fm for the hour and 0.67 t_fm for the day"


class _Load(NamedTuple):
    """One cycle's trains on a track. `subsections` is the formula's a."""

    span: tuple[int, int]
    name: str | None
    trains: int
    mean_headway_s: float
    subsections: int

    def cycles(self, *, peak: bool) -> float:
        """How often these trains fit in the hour or the day."""
        mean_min = self.mean_headway_s / 60
        return uic405_capacity(mean_min, subsections=self.subsections, peak=peak) / self.trains


def random_order(layout: Layout) -> Figures:
    return _figures(layout, _random_loads(layout), "trains follow each other at random")


def todays_order(layout: Layout) -> Figures:
    instance = layout.instance
    if any(not each.departs_s for each in instance.running):
        raise LackingError("a timetable: departs for every class")
    counts = {each.id: len(each.departs_s) for each in instance.classes}
    if counts != instance.counts:
        layout = Layout(instance.with_counts(counts))
    if instance.line is None:
        loads = [_Load((0, 0), None, layout.instance.train_count, _todays_gap_s(layout), 1)]
    else:
        loads = _loads(layout, _todays_headway_s)
    return _figures(layout, loads, "trains keep the order that departs and their least times give")


def profile(layout: Layout) -> tuple[SectionCapacity, ...]:
    """Where the directions are cut at different places, a piece gets the tighter figure."""
    points = layout.line.points
    over: list[list[_Load]] = [[] for _ in layout.line.sections]
    for load in _random_loads(layout):
        for place in range(*load.span):
            over[place].append(load)
    sections = []
    for loads, group in groupby(range(len(over)), over.__getitem__):
        places = list(group)
        if loads:
            first, last = points[places[0]], points[places[-1] + 1]
            tightest = min(loads, key=lambda load: load.cycles(peak=False))
            cycles = tightest.cycles(peak=False)
            own, whole = sum(load.trains for load in loads), layout.instance.train_count
            figures = (cycles * own, cycles * whole, tightest.mean_headway_s)
            sections.append(SectionCapacity(first.id, last.id, first.km, last.km, *figures))
    return tuple(sections)


def _figures(layout: Layout, loads: list[_Load], order: str) -> Figures:
    trains = layout.instance.train_count
    per_hour = trains * min(load.cycles(peak=True) for load in loads)
    load = min(loads, key=lambda load: load.cycles(peak=False))
    taken = [trains_text(load.trains), f"t_fm {format_minutes(load.mean_headway_s)}"]
    assumed = [order, _MARGINS]
    (taken if layout.instance.line else assumed).append(f"a = {load.subsections}")
    rates = (None, None, per_hour, trains * load.cycles(peak=False))
    return Figures(rates, None, load.name, taken, assumed)


def _random_loads(layout: Layout) -> list[_Load]:
    if layout.instance.line:
        return _loads(layout, _random_headway_s)
    counts = np.array(list(layout.instance.counts.values()), float)
    # A pair that the table may leave out cannot occur, so it has no weight.
    given = ~np.isnan(layout.gaps.seconds)
    mean_s = counts @ np.nan_to_num(layout.gaps.seconds) @ counts / (counts @ given @ counts)
    return [_Load((0, 0), None, layout.instance.train_count, float(mean_s), 1)]


def _loads(layout: Layout, mean_headway_s: Callable[[Layout, Lane], float]) -> list[_Load]:
    forward = sum(part.first < part.last for part in layout.one_way)
    stretches = {True: forward, False: len(layout.one_way) - forward}
    loads = []
    # In order of headway, so that the table of excesses is made once for each.
    for lane in sorted(layout.lanes, key=lambda lane: lane[0].longest_headway_s):
        subsections = len(layout.crossings) + max(stretches[p.first < p.last] for p in lane)
        trains = sum(part.trains for part in lane)
        mean_s = mean_headway_s(layout, lane)
        loads.append(_Load(lane[0].span, layout.name(lane[0]), trains, mean_s, subsections))
    return sorted(loads, key=lambda load: load.span)


def _random_headway_s(layout: Layout, lane: Lane) -> float:
    """Σ n_i n_j t_ij / Σ n_i n_j, without listing the pairs."""
    trains = sum(part.trains for part in lane)
    total_s = 0.0
    for part in lane:
        counts, times_s = np.array([each.count for each in part.classes]), np.array(part.times_s)
        total_s += part.trains**2 * part.longest_headway_s + _own_headways_s(layout, part)
        order = np.argsort(times_s)
        faster = np.cumsum(counts[order])[:-1].astype(float)
        total_s += float(np.diff(times_s[order]) @ (faster * (part.trains - faster)))
        passages_s = int(counts @ times_s) + part.trains * layout.instance.clearing_s
        total_s += passages_s * (trains - part.trains)
    return total_s / trains**2


def _own_headways_s(layout: Layout, part: Part) -> float:
    index = layout.gaps.index
    if not index:
        return 0
    counts = np.zeros(len(index))
    for each in part.classes:
        if each.id in index:
            counts[index[each.id]] = each.count
    return float(counts @ layout.gaps.excess(part.longest_headway_s) @ counts)


def _todays_headway_s(layout: Layout, lane: Lane) -> float:
    entries = sorted(
        ((start_s + reach_s) % layout.instance.period_s, each.id, way, time_s)
        for way, part in enumerate(lane)
        for each, time_s in zip(part.classes, part.times_s, strict=True)
        for reach_s in [_time_to_leave_s(each, part.first)]
        for start_s in each.departs_s
    )
    headway_s, own_s = lane[0].longest_headway_s, layout.instance.headways_s
    total_s = 0
    for (_, leader, way, time_s), (_, follower, next_way, next_s) in zip(
        entries, [*entries[1:], entries[0]], strict=True
    ):
        if way == next_way:
            total_s += max(headway_s, own_s.get(leader, {}).get(follower, 0))
            total_s += max(time_s - next_s, 0)
        else:
            total_s += time_s + layout.instance.clearing_s
    return total_s / len(entries)


def _time_to_leave_s(each: TrainClass, place: int) -> int:
    step = abs(place - each.route[0])
    return sum(each.run_s[:step]) + sum(filter(None, each.dwell_s[: step + 1]))


def _todays_gap_s(layout: Layout) -> float:
    instance = layout.instance
    starts = sorted(
        (start_s % instance.period_s, place)
        for place, each in enumerate(instance.classes)
        for start_s in each.departs_s
    )
    leaders = np.array([place for _, place in starts])
    gaps_s = layout.gaps.seconds[leaders, np.roll(leaders, -1)]
    if np.isnan(gaps_s).any():
        raise LackingError("a gap for every pair that departs puts in succession")
    return float(gaps_s.mean())
