"""Stretches on which no train waits or is passed, and the gap table of each."""

from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from capopt.solvers.graph.assumptions import Premise
from capopt.solvers.graph.path import Path
from capopt.solvers.graph.profiles import UNBOUND_S, profile, spacing_arrays, where_bound
from capopt.solvers.graph.rule import ENTERS, LEAVES
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.ordering.table import GapTable, Ints

MOST_CLASSES = 1_000
_MOST_CLASSES_TO_COMPARE = 300


class Reach(NamedTuple):
    """Track from point `low` to point `high`, which all of `paths` run through in one order."""

    low: int
    high: int
    paths: list[Path]

    @property
    def counts(self) -> Ints:
        return np.array([path.train_class.count for path in self.paths], dtype=np.int64)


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


def reach_table(traffic: Traffic, reach: Reach, *, convoy: bool = False) -> GapTable:
    """The least gaps between trains as they enter the reach, however they lose time on it.

    For a `convoy` no train does, and none enters a point until the one before has cleared it.
    """
    low, high, paths = reach
    earliest_s, latest_s, stops = profile(paths, low, high, waits=not convoy)
    ids = tuple(path.train_class.id for path in paths)
    forward = np.array([path.train_class.forward for path in paths])
    gaps_s = np.zeros((len(ids), len(ids)), dtype=np.int64)
    for way, other_way in product(set(forward.tolist()), repeat=2):
        (followers,) = np.nonzero(forward == other_way)
        late_s, stopping = latest_s[followers], stops[followers]
        spacings = spacing_arrays(traffic, low, high, way == other_way)
        inner = traffic.line.points[low + 1 : high]
        one_track = [way == other_way and (convoy or not point.loops(way)) for point in inner]
        after, before = (slice(1, None), slice(-1))[:: 1 if way else -1]
        for leader in np.nonzero(forward == way)[0]:
            row = gaps_s[leader, followers]
            for each, seconds in spacings:
                first, second = each.leader_end, each.follower_end
                free_s = earliest_s[leader, first] + seconds
                free_s = where_bound(free_s, stops[leader, first], each.leader_stops)
                behind_s = free_s - late_s[:, second]
                behind_s = where_bound(behind_s, stopping[:, second], each.follower_stops).max(
                    axis=1
                )
                if each.by_class is not None:
                    stated = each.by_class.get(ids[leader], {})
                    behind_s += (
                        [stated.get(ids[n]) or UNBOUND_S for n in followers]
                        if stated
                        else UNBOUND_S
                    )
                row = np.maximum(row, behind_s)
            if any(one_track):
                stays_s = (earliest_s[leader, ENTERS, after] - late_s[:, LEAVES, before])[
                    :, one_track
                ]
                row = np.maximum(row, stays_s.max(axis=1) + traffic.instance.clearing_s)
            gaps_s[leader, followers] = row
    return GapTable(ids, gaps_s)


def ordering_table(traffic: Traffic) -> GapTable | None:
    """The gap table that says all there is to say about this line, if there is one."""
    paths = traffic.paths
    if not traffic.allows(Premise.GAP_TABLE | Premise.CLASS_SYMMETRY):
        return None
    if len(paths) > MOST_CLASSES or any(path.max_wait_s for path in paths):
        return None
    span = (min(path.low for path in paths), max(path.high for path in paths))
    whole = [
        each for each in reaches(traffic) if each[:2] == span and len(each.paths) == len(paths)
    ]
    if not whole or any(_loops_may_fill(traffic, place) for place in range(span[0] + 1, span[1])):
        return None
    table = reach_table(traffic, whole[0])
    one_way = len({path.train_class.forward for path in paths}) == 1
    if one_way and all(each.additive for s in range(*span) for each in traffic.spacings(s, True)):
        return table
    return table if len(paths) <= _MOST_CLASSES_TO_COMPARE and _only_next_binds(table) else None


def _loops_may_fill(traffic: Traffic, place: int) -> bool:
    loops = traffic.loops(place, traffic.paths[0])
    if not loops:
        return False
    tracks = min(pool.tracks for path in traffic.paths for pool in traffic.pools(place, path))
    inbound, _ = traffic.sections_beside(place, traffic.paths[0])
    stays_s = max(path.most_stand_s(place) for path in traffic.paths) + traffic.instance.clearing_s
    return stays_s > tracks * traffic.line.sections[inbound].headway_s


def _only_next_binds(table: GapTable) -> bool:
    gaps_s = table.gaps_s
    return all((gaps_s <= gaps_s[:, [via]] + gaps_s[via]).all() for via in range(len(gaps_s)))
