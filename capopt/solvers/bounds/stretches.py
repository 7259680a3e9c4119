"""Stretches on which no train waits or is passed, and the gap table of each."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from capopt.solvers.graph.path import Path
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.ordering.table import Ints, Table

MOST_CLASSES = 1_000
_MOST_CLASSES_TO_COMPARE = 300


class Reach(NamedTuple):
    """Track from point `low` to point `high`, which all of `paths` run through in one order."""

    low: int
    high: int
    paths: list[Path]


def reaches(traffic: Traffic) -> Iterator[Reach]:
    """Those of each direction, then those that both directions share on single track."""
    line = traffic.line
    ways = {path.train_class.forward for path in traffic.paths}
    for way in (*sorted(ways), None) if len(ways) > 1 else ways:
        paths = [path for path in traffic.paths if way in (None, path.train_class.forward)]
        ends = {end for path in paths for end in (path.low, path.high)}
        ends.update(path.train_class.route[step] for path in paths for step in path.waits)
        for place, point in enumerate(line.points):
            if (way is None and (point.loops_forward or not traffic.shared[place])) or (
                way is not None and point.loops(way) and _overtaking_possible(traffic, place, paths)
            ):
                ends.add(place)
        for low, high in pairwise(sorted(ends)):
            through = [path for path in paths if path.low <= low and high <= path.high]
            both_ways = len({path.train_class.forward for path in through}) > 1
            if through and (way is not None or (both_ways and line.sections[low].tracks == 1)):
                yield Reach(low, high, through)


def _overtaking_possible(traffic: Traffic, place: int, paths: Sequence[Path]) -> bool:
    stands_s = [path.most_stand_s(place) for path in paths if path.passes(place)]
    if len(stands_s) < 2 or traffic.instance.max_overtakes == 0:
        return False
    beside = traffic.line.sections[place - 1 : place + 1]
    return max(stands_s) >= sum(section.headway_s for section in beside)


def profile(reach: Reach) -> tuple[Ints, Ints, Ints]:
    """By class and section: when it enters and leaves at the earliest, counted from entering the
    reach; and by class, its two losses if it halts at the reach's ends."""
    enter, leave, losses = [], [], []
    for path in reach.paths:
        first, last = sorted((path.step(reach.low), path.step(reach.high)))
        origin_s = path.depart[first].offset_s
        enter.append([moment.offset_s - origin_s for moment in path.depart[first:last]])
        leave.append([moment.offset_s - origin_s for moment in path.arrive[first + 1 : last + 1]])
        before, after = path.waits.get(first), path.waits.get(last)
        losses.append([before.start_s if before else 0, after.brake_s if after else 0])
    return np.array(enter), np.array(leave), np.array(losses)


def reach_table(traffic: Traffic, reach: Reach, *, convoy: bool = False) -> Table:
    """The least gaps between trains as they enter the reach, over all possible losses.

    For a `convoy` no train halts, and none enters a point until the one before has cleared it.
    """
    enter, leave, losses = profile(reach)
    losses = losses * (not convoy)
    late_enter, late_leave = enter + losses[:, :1], leave + losses[:, :1]
    late_enter[:, 0] = 0
    late_leave[:, -1] += losses[:, 1]
    ids = tuple(path.train_class.id for path in reach.paths)
    forward = np.array([path.train_class.forward for path in reach.paths])
    clearing_s = traffic.instance.clearing_s
    gaps_s = np.zeros((len(ids), len(ids)), dtype=np.int64)
    sections = traffic.line.sections[reach.low : reach.high]
    inner = traffic.line.points[reach.low + 1 : reach.high]
    for way in set(forward.tolist()):
        turn = 1 if way else -1
        headways_s = np.array([section.headway_s for section in sections[::turn]])
        one_track = np.array(
            [convoy or not point.loops(way) for point in inner[::turn]], dtype=bool
        )
        for leader in np.nonzero(forward == way)[0]:
            behind_s = np.maximum(enter[leader] - late_enter, leave[leader] - late_leave)
            row = (behind_s + headways_s).max(axis=1)
            if stated := traffic.instance.headways_s.get(ids[leader]):
                row = np.maximum(row, behind_s.max(axis=1) + [stated.get(each, 0) for each in ids])
            if one_track.any():
                occupied_s = (enter[leader, 1:] - late_leave[:, :-1])[:, one_track]
                row = np.maximum(row, occupied_s.max(axis=1) + clearing_s)
            gaps_s[leader] = np.where(forward == way, row, leave[leader, -1] + clearing_s)
    return Table(ids, gaps_s)


def ordering_table(traffic: Traffic) -> Table | None:
    """The gap table that says all there is to say about this line, if there is one."""
    paths = traffic.paths
    if len(paths) > MOST_CLASSES or any(path.waits or _spaced(path) for path in paths):
        return None
    span = (min(path.low for path in paths), max(path.high for path in paths))
    whole = [
        each for each in reaches(traffic) if each[:2] == span and len(each.paths) == len(paths)
    ]
    if not whole or any(_loops_may_fill(traffic, place) for place in range(span[0] + 1, span[1])):
        return None
    table = reach_table(traffic, whole[0])
    one_way = len({path.train_class.forward for path in paths}) == 1
    if one_way and not traffic.instance.headways_s:
        return table
    return table if len(paths) <= _MOST_CLASSES_TO_COMPARE and _only_next_binds(table) else None


def _spaced(path: Path) -> bool:
    return path.train_class.even_within_s is not None and path.train_class.count > 1


def _loops_may_fill(traffic: Traffic, place: int) -> bool:
    loops = traffic.loops(place, traffic.paths[0])
    if not loops:
        return False
    tracks = 1 if any(traffic.too_long(place, path) for path in traffic.paths) else 1 + loops
    inbound, _ = traffic.sections_beside(place, traffic.paths[0])
    stays_s = max(path.most_stand_s(place) for path in traffic.paths) + traffic.instance.clearing_s
    return stays_s > tracks * traffic.line.sections[inbound].headway_s


def _only_next_binds(table: Table) -> bool:
    gaps_s = table.gaps_s
    return all((gaps_s <= gaps_s[:, [via]] + gaps_s[via]).all() for via in range(len(gaps_s)))
