"""How many more trains the windows between kept trains and closures hold, section by section.

A kept train bars some times at which another could enter a section: by meeting it there, or
anywhere else on its way if it cannot wait enough in between. No timetable has more trains than
can be packed into the times that are left, each as early as it can go.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import chain, product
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
    """These classes have at most `most` trains in all, kept ones included, because of a section."""

    class_ids: tuple[str, ...]
    most: int
    section: int


class FreeWindow(NamedTuple):
    """At most `most` trains enter a section from `first_s` to `last_s`, and leave by `clear_s`."""

    most: int
    first_s: int
    last_s: int
    clear_s: int

    @property
    def open_s(self) -> int:
        return self.clear_s - self.first_s


def with_spare_trains(instance: Instance) -> Instance:
    """The kept trains, and two more of each class that may have more, so that it meets itself."""
    kept = {each.id: len(each.kept_s) for each in instance.classes}
    spare = {each.id: 2 * (each.max_count != kept[each.id]) for each in instance.classes}
    return instance.with_counts({key: kept[key] + spare[key] for key in kept})


def ceilings(instance: Instance, sets: Iterable[Sequence[str]], budget: Budget) -> list[Ceiling]:
    """For each set of classes, and each part of it that shares a track. Fewer if time runs out.

    This holds if every two trains keep apart unless both are fixed.
    """
    windows, found = _Windows(instance), dict[tuple[str, ...], Ceiling]()
    for entries in windows.tracks(sets):
        if budget.spent:
            break
        class_ids = tuple(entry.path.train_class.id for entry in entries)
        if (most := windows.packed(entries, budget)) <= MAX_LINE_TRAINS:
            most += sum(len(instance.train_class(each).kept_s) for each in class_ids)
            ceiling = Ceiling(class_ids, most, entries[0].section)
            found[class_ids] = min(ceiling, found.get(class_ids, ceiling))
    return list(found.values())


def windows_of(instance: Instance, ceiling: Ceiling, budget: Budget) -> list[FreeWindow]:
    """Each train that the ceiling counts, unless it is kept, enters its section in one of these."""
    windows = _Windows(instance)
    entries = windows.entering(ceiling.class_ids, ceiling.section)
    takes_s = 0
    for path, section, enter in entries:
        leave = path.enter_and_leave(section)[1]
        longest_s = leave.offset_s - enter.offset_s + _rise_s(path, enter.node, leave.node)
        takes_s = max(takes_s, longest_s)
    return [
        FreeWindow(
            windows.packed(entries, budget, span), span[0], span[1] - 1, span[1] - 1 + takes_s
        )
        for span in windows.open_spans(entries)
    ]


class _Entering(NamedTuple):
    """A class's entering a section."""

    path: Path
    section: int
    moment: Moment


class _Windows:
    def __init__(self, instance: Instance) -> None:
        self._period_s = instance.period_s
        self._traffic = traffic = Traffic(with_spare_trains(instance))
        self._kept = [
            path
            for each in traffic.instance.running
            for path in traffic.class_paths[each.id][: len(each.kept_s)]
        ]
        self._barred = cache(self._find_barred)

    def entering(self, class_ids: Sequence[str], section: int) -> list[_Entering]:
        paths = (self._traffic.class_paths[each][-1] for each in class_ids)
        here = (path for path in paths if path.low <= section < path.high)
        return [_Entering(path, section, path.enter_and_leave(section)[0]) for path in here]

    def open_spans(self, entries: list[_Entering]) -> list[tuple[int, int]]:
        """The spans of one period in which any of these classes could enter."""
        spans = Spans(period_s := self._period_s)
        for path, _, moment in entries:
            edges_s = [0, *chain(*self._barred(path, moment.node).within(0, period_s)), period_s]
            for begin_s, end_s in zip(edges_s[::2], edges_s[1::2], strict=True):
                spans.add(begin_s + moment.offset_s, end_s + moment.offset_s)
        found = list(spans.within(0, period_s))
        if len(found) > 1 and found[0][0] == 0 and found[-1][1] == period_s:
            return [*found[1:-1], (found[-1][0], found[0][1] + period_s)]
        return found

    def tracks(self, sets: Iterable[Sequence[str]]) -> Iterator[list[_Entering]]:
        """Each set's classes on each track, but only once where the tracks would say the same."""
        traffic, seen = self._traffic, set()
        for class_ids in sets:
            for place, way in product(range(len(traffic.line.sections)), (True, False)):
                entries = self.entering(class_ids, place)
                if not traffic.spacings(place, False):
                    entries = [each for each in entries if each.path.train_class.forward == way]
                if 0 < len(entries) <= _MOST_CLASSES_TOGETHER:
                    gaps = (self._gaps(*pair) for pair in product(entries, entries))
                    key = (*((each.path, each.moment.node) for each in entries), *gaps)
                    if key not in seen:
                        seen.add(key)
                        yield entries

    def packed(
        self, entries: list[_Entering], budget: Budget, span: tuple[int, int] | None = None
    ) -> int:
        """The most trains that enter in the span, or a period. `soonest_s` has, for each class, the
        earliest time at which the train that is counted next could be one of its own."""
        gaps_s = [[self._least_s(leader, follower) for leader in entries] for follower in entries]
        # Any period will do. One that begins with a window cuts none in two.
        path, _, moment = entries[0]
        barred_until_s = self._barred(path, moment.node).blocks_until(0, self._period_s) or 0
        begin_s = barred_until_s + moment.offset_s
        begin_s, end_s = span or (begin_s, begin_s + self._period_s)
        soonest_s = [begin_s] * len(entries)
        for count in range(MAX_LINE_TRAINS + 1):
            budget.charge(_STEP_WORK_S * len(entries) ** 2)
            times_s = [self._free(*each, end_s) for each in zip(entries, soonest_s, strict=True)]
            if min(times_s) >= end_s:
                return count
            soonest_s = [min(map(sum, zip(times_s, row, strict=True))) for row in gaps_s]
        return MAX_LINE_TRAINS + 1

    def _free(self, entry: _Entering, time_s: int, end_s: int) -> int:
        barred, offset_s = self._barred(entry.path, entry.moment.node), entry.moment.offset_s
        while time_s < end_s:
            until_s = barred.blocks_until(time_s - offset_s, time_s - offset_s + 1)
            if until_s is None:
                break
            time_s = until_s + offset_s
        return time_s

    def _gaps(self, leader: _Entering, follower: _Entering) -> tuple[Gap, ...]:
        stretches = self._traffic.stretches(leader.path, follower.path)
        gaps = next(each.ahead for each in stretches if each.low <= leader.section < each.high)
        return tuple(gap for gap in gaps if gap.certain)

    def _least_s(self, leader: _Entering, follower: _Entering) -> int:
        """The least time from the one entering to the other."""
        nodes_apart_s = max(
            gap.seconds
            - _rise_s(leader.path, gap.leader.node, leader.moment.node)
            - _rise_s(follower.path, follower.moment.node, gap.follower.node)
            for gap in self._gaps(leader, follower)
        )
        return nodes_apart_s + follower.moment.offset_s - leader.moment.offset_s

    def _find_barred(self, path: Path, node: int) -> Spans:
        """The values that this node cannot have in a train that is not kept."""
        barred = Spans(self._period_s)

        def bar(latest_s: int, earliest_s: int) -> None:
            if earliest_s - latest_s > 1:
                barred.add(latest_s + 1, earliest_s)

        if window_s := path.leeway.window_s:
            bar(window_s[1] + path.late_s(node), window_s[0] + self._period_s)
        for section in range(path.low, path.high):
            enter, leave = path.enter_and_leave(section)
            for begin_s, end_s in self._traffic.closed[section]:
                latest_s = begin_s - leave.offset_s + _rise_s(path, leave.node, node)
                bar(latest_s, end_s - enter.offset_s - _rise_s(path, node, enter.node))
        for kept in self._kept:
            assert kept.leeway.window_s
            first_s, last_s = kept.leeway.window_s
            for stretch in self._traffic.stretches(path, kept):
                before_s = max(
                    g.seconds - _rise_s(path, g.leader.node, node) - kept.late_s(g.follower.node)
                    for g in stretch.ahead
                    if g.certain
                )
                after_s = max(
                    g.seconds - _rise_s(path, node, g.follower.node)
                    for g in stretch.behind
                    if g.certain
                )
                bar(last_s - before_s, first_s + after_s)
        return barred


def _rise_s(path: Path, first: int, last: int) -> int:
    """The most by which the node `last` exceeds the node `first`. Waiting only adds up."""
    return min(max(path.gains_s[last] - path.gains_s[first], 0), path.max_wait_s)
