"""Pushing a stretch's trains together, in their order, until the cycle closes."""

from bisect import bisect_left
from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from capopt.railway.instance import Instance
from capopt.railway.line import Line
from capopt.studies.compress.separations import separations
from capopt.studies.compress.today import ClassTimes, SharedTrack


class _Gap(NamedTuple):
    """`follower`, `laps` cycles on, enters at least `seconds` after `leader`."""

    leader: int
    follower: int
    laps: int
    seconds: int


def occupied_s(instance: Instance, line: Line, stretch: SharedTrack) -> int:
    """The shortest cycle in which the trains keep their order and their own times.

    The gaps between neighbours give it, unless a train binds one further behind: by a long
    headway between two classes or events, or by holding a station track.
    """
    paths = [train.path for train in stretch.trains]
    places = [max(pair) for pair in pairwise(stretch.sections)]
    most_loops = max(
        (line.points[at].loops(way) for at in places for way in (True, False)), default=0
    )

    @cache
    def gap_s(leader: ClassTimes, follower: ClassTimes, between: int) -> int:
        return _gap_s(instance, line, stretch.sections, leader, follower, between)

    count = len(paths)
    reach = max(most_loops + 1, min(_headway_reach(instance, line, stretch), count))
    gaps = []
    for rank, leader in enumerate(paths):
        for between in range(reach):
            laps, other = divmod(rank + between + 1, count)
            seconds = gap_s(leader, paths[other], min(between, most_loops))
            gaps.append(_Gap(rank, other, laps, seconds))
    least_s = sum(gap.seconds for gap in gaps[::reach])
    if _closes(gaps, count, least_s):
        return least_s
    # With the order fixed, a longer cycle only widens the last gap, so bisection is sound.
    cycles_s = range(least_s + 1, count * max(gap.seconds for gap in gaps) + 1)
    return cycles_s[bisect_left(cycles_s, True, key=lambda cycle_s: _closes(gaps, count, cycle_s))]


def _headway_reach(instance: Instance, line: Line, stretch: SharedTrack) -> int:
    """How many trains behind a leader its headway can still matter."""
    own_s = [line.sections[at].headway_s for at in stretch.sections]
    by_class_s = [max(row.values(), default=0) for row in instance.headways_s.values()]
    step_s = min(*own_s, instance.clearing_s) if stretch.direction == "both" else min(own_s)
    closures = sum(train.path.is_closure for train in stretch.trains)
    longest_s = max(*own_s, *by_class_s, *instance.station_headways_s.values(), 1)
    return -(-longest_s // step_s) + closures


def _gap_s(
    instance: Instance,
    line: Line,
    sections: Sequence[int],
    leader: ClassTimes,
    follower: ClassTimes,
    between: int,
) -> int:
    """The least time between two trains on the first section, with `between` others between."""
    needs_s = [
        leader.enter_s[at] - follower.enter_s[at] + each.needs_s - each.offset_s
        for at in sections
        for each in separations(instance, line, at, leader, follower)
    ]
    if leader.forward == follower.forward and not (leader.is_closure or follower.is_closure):
        needs_s += [
            leader.depart_s[place] + instance.clearing_s - follower.arrive_s[place]
            for place in map(max, pairwise(sections))
            if line.points[place].loops(leader.forward) <= between
        ]
    return max(needs_s) - leader.enter_s[sections[0]] + follower.enter_s[sections[0]]


def _closes(gaps: Sequence[_Gap], count: int, cycle_s: int) -> bool:
    """Bellman-Ford. A sweep follows every gap within a cycle, so few sweeps are needed."""
    enters_s = [0] * count
    for _ in range(len({gap.follower for gap in gaps if gap.laps}) + 2):
        settled = True
        for leader, follower, laps, seconds in gaps:
            if (earliest_s := enters_s[leader] + seconds - laps * cycle_s) > enters_s[follower]:
                enters_s[follower], settled = earliest_s, False
        if settled:
            return True
    return False
