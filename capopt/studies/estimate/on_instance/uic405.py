"""UIC 405 on an instance, whose own rules give each pair's least headway.

Behind a train of its own direction a follower needs the headway, plus the time by which it would
catch up. Behind an opposing train it needs that train's whole passage, plus the clearing time.
"""

from collections import Counter
from collections.abc import Callable
from itertools import groupby
from typing import NamedTuple

import numpy as np

from capopt.formulas import uic405_capacity
from capopt.formulas.aggregate_line import Part
from capopt.formulas.least_times import Integers
from capopt.railway.durations import format_minutes
from capopt.railway.instance import Instance
from capopt.results.estimate import SectionCapacity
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


class _Starts(NamedTuple):
    """Today's trains: each one's class, as its column, and the time at which it starts."""

    columns: Integers
    times_s: Integers


def random_order(layout: Layout) -> Figures:
    return _figures(layout, _random_loads(layout), "trains follow each other at random")


def todays_order(layout: Layout) -> Figures:
    instance = layout.instance
    if any(not each.departs_s for each in instance.running):
        raise LackingError("a timetable: departs for every class")
    counts = {each.id: len(each.departs_s) for each in instance.classes}
    if counts != instance.counts:
        layout = Layout(instance.with_counts(counts))
    departs = enumerate(each.departs_s for each in layout.instance.running)
    starts = _Starts(*np.array([(column, s) for column, row in departs for s in row]).T)
    if instance.line is None:
        mean_s = _todays_gap_s(layout, starts)
        loads = [_Load((0, 0), None, layout.instance.train_count, mean_s, 1)]
    else:
        loads = _loads(layout, lambda lane: _todays_headway_s(layout, lane, starts))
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
        own_s = _own_headways(layout)
        return _loads(layout, lambda lane: _random_headway_s(layout, lane, own_s))
    counts = np.array([each.count for each in layout.instance.running], float)
    # A pair that the table may leave out cannot occur, so it has no weight.
    given = ~np.isnan(layout.gaps_s)
    mean_s = counts @ np.nan_to_num(layout.gaps_s) @ counts / (counts @ given @ counts)
    return [_Load((0, 0), None, layout.instance.train_count, float(mean_s), 1)]


def _loads(layout: Layout, mean_headway_s: Callable[[Lane], float]) -> list[_Load]:
    stretches = Counter(part.forward for part in layout.one_way)
    loads = []
    for lane in layout.lanes:
        subsections = len(layout.crossings) + max(stretches[part.forward] for part in lane)
        trains = sum(part.trains for part in lane)
        name = layout.name(lane[0])
        loads.append(_Load(lane[0].span, name, trains, mean_headway_s(lane), subsections))
    return sorted(loads, key=lambda load: load.span)


def _random_headway_s(layout: Layout, lane: Lane, own_s: Callable[[Part], float]) -> float:
    """Σ n_i n_j t_ij / Σ n_i n_j, without listing the pairs."""
    trains = sum(part.trains for part in lane)
    total_s = 0.0
    for part in lane:
        total_s += part.trains**2 * part.headway_s + own_s(part)
        # Each step up in time is paid by every faster train behind every slower one.
        order = np.argsort(part.closing_s)
        faster = np.cumsum(part.counts[order])[:-1].astype(float)
        total_s += float(np.diff(part.closing_s[order]) @ (faster * (part.trains - faster)))
        passages_s = int(part.counts @ part.times_s) + part.trains * layout.instance.clearing_s
        total_s += passages_s * (trains - part.trains)
    return total_s / trains**2


def _own_headways(layout: Layout) -> Callable[[Part], float]:
    """Gives Σ n_i n_j × the time by which a pair's entry in `headways` exceeds a part's headway."""
    leaders, followers = np.nonzero(~np.isnan(layout.gaps_s))
    gaps_s = layout.gaps_s[leaders, followers]
    known: dict[tuple[bytes, bytes], float] = {}

    def own_s(part: Part) -> float:
        key = (part.usual_s.tobytes(), part.members.tobytes())
        if key not in known:
            counts = np.bincount(part.members, part.counts, len(layout.gaps_s))
            behind_s = np.bincount(part.members, part.usual_s, len(layout.gaps_s))
            excess_s = np.maximum(gaps_s - behind_s[leaders], 0)
            known[key] = float((counts[leaders] * counts[followers]) @ excess_s)
        return known[key]

    return own_s


def _todays_headway_s(layout: Layout, lane: Lane, starts: _Starts) -> float:
    instance, times = layout.instance, layout.times
    entry_s, passage_s, closing_s = np.zeros((3, len(times.counts)), np.int64)
    behind_s = np.zeros(len(times.counts))
    for part in lane:
        closing_s[part.members], behind_s[part.members] = part.closing_s, part.usual_s
        entry_s[part.members] = times.depart_s[part.first, part.members]
        passage_s[part.members] = part.times_s
    here = passage_s[starts.columns] > 0
    columns = starts.columns[here]
    leaders, followers = _successions(columns, starts.times_s[here] + entry_s[columns], instance)
    following_s = np.fmax(layout.gaps_s[leaders, followers], behind_s[leaders])
    following_s += np.maximum(closing_s[leaders] - closing_s[followers], 0)
    opposed = times.forward[leaders] != times.forward[followers]
    return float(np.where(opposed, passage_s[leaders] + instance.clearing_s, following_s).mean())


def _todays_gap_s(layout: Layout, starts: _Starts) -> float:
    gaps_s = layout.gaps_s[_successions(*starts, layout.instance)]
    if np.isnan(gaps_s).any():
        raise LackingError("a gap for every pair that departs puts in succession")
    return float(gaps_s.mean())


def _successions(
    columns: Integers, times_s: Integers, instance: Instance
) -> tuple[Integers, Integers]:
    """The class of each train of the period, and that of the train behind it."""
    leaders = columns[np.argsort(times_s % instance.period_s, kind="stable")]
    return leaders, np.roll(leaders, -1)
