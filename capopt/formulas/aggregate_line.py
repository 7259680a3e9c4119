"""The aggregate model on an instance's line, in a form that stays a true lower bound.

The paper assumes that no train changes its pace. So a part of the line ends wherever any train
may wait or be passed, or joins or leaves, and a fast train counts as slowed by whatever stop
losses it may incur at the part's ends.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from capopt.railway.instance import Instance
from capopt.railway.line import Line
from capopt.railway.train_class import TrainClass


class Part(NamedTuple):
    """A stretch that one direction's trains all run through, in one order.

    `first` and `last` are places in `Line.points`, in running order. `times_s` has each class's
    time from leaving the first to reaching the last, and `delta_s` is the least spread of these.
    """

    first: int
    last: int
    classes: tuple[TrainClass, ...]
    times_s: tuple[int, ...]
    trains: int
    delta_s: int
    headway_s: int
    longest_headway_s: int

    @property
    def span(self) -> tuple[int, int]:
        return min(self.first, self.last), max(self.first, self.last)

    @property
    def cycle_s(self) -> int:
        with_delta_s = self.trains * self.headway_s + self.delta_s
        return max(with_delta_s, self.trains * self.longest_headway_s)


def aggregate_cycle_s(instance: Instance) -> float | None:
    """Trains × headway + δ on the part that needs longest: no timetable has a shorter cycle.

    None for a gap table, and where opposing trains share a single track.
    """
    line = instance.line
    if line is None or not instance.running or contested_sections(line, instance.running):
        return None
    return max(part.cycle_s for part in parts(line, instance.running))


def contested_sections(line: Line, classes: Sequence[TrainClass]) -> list[int]:
    """The single-track sections over which trains run both ways, in line order."""
    used: dict[bool, set[int]] = {True: set(), False: set()}
    for first, last in {(each.route[0], each.route[-1]) for each in classes}:
        used[first < last].update(range(min(first, last), max(first, last)))
    return sorted(place for place in used[True] & used[False] if line.sections[place].tracks == 1)


def route_ends(classes: Sequence[TrainClass]) -> set[int]:
    return {place for each in classes for place in (each.route[0], each.route[-1])}


def parts(line: Line, classes: Sequence[TrainClass], cuts: Iterable[int] = ()) -> Iterator[Part]:
    """Each direction's parts, which also end at the places in `cuts`."""
    for forward in (True, False):
        one_way = [each for each in classes if each.forward == forward]
        ends = route_ends(one_way).union(_changing_places(line, one_way), cuts)
        for first, last in pairwise(sorted(ends, reverse=not forward)):
            if part := part_between(line, one_way, first, last):
                yield part


def part_between(line: Line, classes: Sequence[TrainClass], first: int, last: int) -> Part | None:
    """The trains that run all the way from one place to another, if there are any."""
    sign = 1 if first < last else -1
    through, times_s, slowed_s = [], [], []
    for each in classes:
        start, end = sign * (first - each.route[0]), sign * (last - each.route[0])
        if start < 0 or end >= len(each.route) or each.route[end] != last:
            continue
        time_s = sum(each.run_s[start:end]) + sum(filter(None, each.dwell_s[start + 1 : end]))
        through.append(each)
        times_s.append(time_s)
        if each.start_loss_s and each.dwell_s[start] is None and _waits(line, each, first):
            time_s += each.start_loss_s
        if each.brake_loss_s and each.dwell_s[end] is None and _waits(line, each, last):
            time_s += each.brake_loss_s
        slowed_s.append(time_s)
    if not through:
        return None
    headways_s = [each.headway_s for each in line.sections[min(first, last) : max(first, last)]]
    return Part(
        first,
        last,
        tuple(through),
        tuple(times_s),
        trains=sum(each.count for each in through),
        delta_s=max(max(times_s) - min(slowed_s), 0),
        # δ is paid on entering or on leaving, so only the lesser of those headways adds to it.
        headway_s=min(headways_s[0], headways_s[-1]),
        longest_headway_s=max(headways_s),
    )


def _changing_places(line: Line, one_way: Sequence[TrainClass]) -> set[int]:
    """The points at which some train may wait, or may be passed during its planned stop."""
    open_places = {
        place
        for place, point in enumerate(line.points)
        if point.loops_forward or point.loops_backward or point.hold or line.is_junction(place)
    }
    found: set[int] = set()
    for each in one_way:
        for place in open_places.intersection(each.route[1:-1]):
            dwell_s = each.dwell_s[abs(place - each.route[0])]
            if (dwell_s and line.points[place].loops(each.forward)) or _waits(line, each, place):
                found.add(place)
        open_places -= found
    return found


def _waits(line: Line, each: TrainClass, place: int) -> bool:
    """The class may stand here for longer than planned."""
    if not each.max_wait_s or place in (each.route[0], each.route[-1]):
        return False
    stops = each.dwell_s[abs(place - each.route[0])] is not None
    if not stops and each.max_wait_s <= each.brake_loss_s + each.start_loss_s:
        return False
    point = line.points[place]
    fits = point.loop_length_m is None or each.length_m <= point.loop_length_m
    return (fits and point.loops(each.forward) > 0) or point.hold or line.is_junction(place)
