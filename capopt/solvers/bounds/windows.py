"""How many more trains the windows between kept trains and closures hold, section by section.

A kept train bars some times at which another could enter a section: by meeting it there, or
anywhere else on its way if it cannot wait enough in between. Packing trains into the times that
are left, each as early as it can go, gives the most that any timetable has. For one class that
never waits on double track this is exact.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import product
from typing import NamedTuple

from capopt.railway.instance import Instance
from capopt.railway.limits import MAX_LINE_TRAINS
from capopt.solvers.budget import Budget
from capopt.solvers.graph.gaps import Gap
from capopt.solvers.graph.path import Moment, Path
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.heuristics.spans import Spans

_MOST_CLASSES_TOGETHER = 12
_STEP_WORK_S = 1e-6


class Ceiling(NamedTuple):
    """These classes have at most `most` trains in all, kept ones included."""

    class_ids: tuple[str, ...]
    most: int


def without_clock(instance: Instance) -> Instance:
    """The same trains, free to run at any time."""
    classes = (replace(each, keep_within_s=None, between_s=None) for each in instance.classes)
    return replace(instance, classes=tuple(classes), closures=())


def ceilings(instance: Instance, sets: Iterable[Sequence[str]], budget: Budget) -> list[Ceiling]:
    """For each set of classes, and each part of it that shares a track. Fewer if time runs out."""
    windows, found = _Windows(instance), dict[tuple[str, ...], int]()
    for entries in windows.tracks(sets):
        if budget.spent:
            break
        class_ids = tuple(entry.path.train_class.id for entry in entries)
        most = windows.packed(entries, budget)
        if most <= MAX_LINE_TRAINS:
            most += sum(len(instance.train_class(each).kept_s) for each in class_ids)
            found[class_ids] = min(most, found.get(class_ids, most))
    return [Ceiling(*each) for each in found.items()]


class _Entry(NamedTuple):
    """A class's entering a section."""

    path: Path
    section: int
    moment: Moment


class _Windows:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        present = {e.id: 2 * (e.max_count != 0) for e in instance.classes}
        self._traffic = Traffic(without_clock(instance).with_counts(present))
        self._barred = cache(self._find_barred)

    def tracks(self, sets: Iterable[Sequence[str]]) -> Iterator[list[_Entry]]:
        """Each set's classes on each track, but only once where the tracks would say the same."""
        traffic, seen = self._traffic, set()
        for class_ids in sets:
            paths = [traffic.class_paths[each][0] for each in class_ids]
            for (place, section), way in product(enumerate(traffic.line.sections), (True, False)):
                entries = [
                    _Entry(path, place, path.enter_and_leave(place)[0])
                    for path in paths
                    if path.low <= place < path.high
                    and (section.tracks == 1 or path.train_class.forward == way)
                ]
                if 0 < len(entries) <= _MOST_CLASSES_TOGETHER:
                    gaps = (self._gaps(*pair) for pair in product(entries, entries))
                    key = (*((each.path, each.moment.node) for each in entries), *gaps)
                    if key not in seen:
                        seen.add(key)
                        yield entries

    def packed(self, entries: list[_Entry], budget: Budget) -> int:
        """The most trains that enter within one period. `soonest_s` has, for each class, the
        earliest time at which the train that is counted next could be one of its own."""
        period_s = self._instance.period_s
        gaps_s = [
            [
                _least_s(self._gaps(leader, follower), leader, follower)
                + follower.moment.offset_s
                - leader.moment.offset_s
                for leader in entries
            ]
            for follower in entries
        ]
        # Any period will do. One that begins with a window cuts none in two.
        path, _, moment = entries[0]
        barred_until_s = self._barred(path, moment.node).blocks_until(0, period_s) or 0
        begin_s = barred_until_s + moment.offset_s
        soonest_s, end_s = [begin_s] * len(entries), begin_s + period_s
        for count in range(MAX_LINE_TRAINS + 1):
            budget.charge(_STEP_WORK_S * len(entries) ** 2)
            times_s = [self._free(*each, end_s) for each in zip(entries, soonest_s, strict=True)]
            if min(times_s) >= end_s:
                return count
            soonest_s = [min(map(sum, zip(times_s, row, strict=True))) for row in gaps_s]
        return MAX_LINE_TRAINS + 1

    def _free(self, entry: _Entry, time_s: int, end_s: int) -> int:
        barred, offset_s = self._barred(entry.path, entry.moment.node), entry.moment.offset_s
        while time_s < end_s:
            until_s = barred.blocks_until(time_s - offset_s, time_s - offset_s + 1)
            if until_s is None:
                break
            time_s = until_s + offset_s
        return time_s

    def _gaps(self, leader: _Entry, follower: _Entry) -> tuple[Gap, ...]:
        stretches = self._traffic.stretches(leader.path, follower.path)
        return next(each.ahead for each in stretches if each.low <= leader.section < each.high)

    def _find_barred(self, path: Path, node: int) -> Spans:
        """The values that this node cannot have in a train that is not kept."""
        instance, barred = self._instance, Spans(self._instance.period_s)

        def bar(latest_s: int, earliest_s: int) -> None:
            if earliest_s - latest_s > 1:
                barred.add(latest_s + 1, earliest_s)

        def rise_s(first: int, last: int) -> int:
            return _rise_s(path, first, last)

        if window := instance.train_class(path.train_class.id).between_s:
            bar(window[1] + rise_s(0, node), window[0] + instance.period_s)
        for closure in instance.closures:
            for section in range(max(closure.span[0], path.low), min(closure.span[1], path.high)):
                enter, leave = path.enter_and_leave(section)
                latest_s = closure.begin_s - leave.offset_s + rise_s(leave.node, node)
                bar(latest_s, closure.end_s - enter.offset_s - rise_s(node, enter.node))
        for kept in (each for each in instance.classes if each.kept_s):
            other, within_s = self._traffic.class_paths[kept.id][0], kept.keep_within_s or 0
            late_s = within_s and within_s + other.max_wait_s
            for stretch in self._traffic.stretches(path, other):
                before_s = max(
                    g.seconds - rise_s(g.leader.node, node) for g in stretch.ahead if g.certain
                )
                after_s = max(
                    g.seconds - rise_s(node, g.follower.node) for g in stretch.behind if g.certain
                )
                for start_s in kept.kept_s:
                    bar(start_s + late_s - before_s, start_s - within_s + after_s)
        return barred


def _rise_s(path: Path, first: int, last: int) -> int:
    """The most by which the node `last` exceeds the node `first`. Waiting only adds up."""
    return path.max_wait_s if last > first else 0


def _least_s(gaps: Sequence[Gap], leader: _Entry, follower: _Entry) -> int:
    """How far apart the gaps keep the nodes of two entries."""
    return max(
        gap.seconds
        - _rise_s(leader.path, gap.leader.node, leader.moment.node)
        - _rise_s(follower.path, follower.moment.node, gap.follower.node)
        for gap in gaps
        if gap.certain
    )
