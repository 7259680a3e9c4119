"""Opposing trains must cross, and a loop holds only so many while a convoy passes.

Take a stretch of single track, and the slowest few trains of each direction. Two trains cross at a
point only if one is there when the other arrives, so its loops limit the crossings of a cycle.
Hence some pair of these trains crosses at most q times on the stretch. Ride one down it and the
other back: that closes a chain of q + 1 cycles. Every train of those cycles either follows at one
of the stretch's ends, a headway after the one before, or passes a ridden train at a point, which
then stands a headway for each but the first few.
"""

from collections.abc import Iterator
from itertools import combinations, groupby
from typing import NamedTuple

import numpy as np

from capopt.solvers.graph.assumptions import Premise
from capopt.solvers.graph.path import Path
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.ordering.table import Ints

_MOST_ENDS = 30
_MOST_CLASSES = 300


class RoundTrip(NamedTuple):
    """No cycle is below `bound_s`, because of the track between the points `low` and `high`."""

    bound_s: int
    low: int
    high: int


class _Way(NamedTuple):
    """One direction's classes, slowest first, each with the totals of those up to it."""

    ride_s: Ints
    """The least time to ride a train through, less the headways of those that pass it."""
    trains: Ints
    waits_s: Ints
    holds_s: Ints
    """At most how long they hold the tracks of one point, if they do not wait."""


def crossing_bound(traffic: Traffic, known_s: int = 1) -> RoundTrip | None:
    """The strongest of any stretch. It holds for cycles of `known_s` or more."""
    if len(traffic.paths) > _MOST_CLASSES or not traffic.allows(Premise.ALWAYS_APART):
        return None
    best = None
    for low, high in _stretches(traffic):
        bound_s = _round_trip_s(traffic, low, high, max(known_s, best.bound_s if best else 1))
        if bound_s > (best.bound_s if best else 0):
            best = RoundTrip(bound_s, low, high)
    return best


def _stretches(traffic: Traffic) -> Iterator[tuple[int, int]]:
    """Those of single track, shortest first. On a long line, only between some of its points."""
    found: list[tuple[int, int]] = []
    sections = range(len(traffic.line.sections))
    for single, group in groupby(sections, lambda section: bool(traffic.spacings(section, False))):
        run = list(group)
        inner = [place for place in run[1:] if traffic.line.points[place].has_loops]
        ends = [run[0], *inner, run[-1] + 1]
        every = 1 + len(ends) // _MOST_ENDS
        for first, last in combinations(range(len(ends) * single), 2):
            if last - first < _MOST_ENDS and not first % every:
                found.append((ends[first], ends[last]))
    return iter(sorted(found, key=lambda span: span[1] - span[0]))


def _round_trip_s(traffic: Traffic, low: int, high: int, known_s: int) -> int:
    paths = [path for path in traffic.paths if path.low <= low and high <= path.high]
    if len({path.train_class.forward for path in paths}) < 2:
        return 0
    clearing_s = traffic.instance.clearing_s
    quickest_s = min(min(_runs_s(path, low, high)) for path in paths)
    headway_s = min(each.headway_s for each in traffic.line.sections[low:high])
    # Between trains of opposite directions there lie, by turns, a clearing and two runs with one.
    headway_s = min(headway_s, quickest_s + clearing_s)
    loops = {place: traffic.loops(place, paths[0]) for place in range(low + 1, high)}
    down, up = (
        _way(
            traffic, [p for p in paths if p.train_class.forward == way], low, high, loops, headway_s
        )
        for way in (True, False)
    )
    trains = np.add.outer(down.trains, up.trains)
    # Unless one of them is there all the time, some arrival finds a point empty.
    lacks_s = np.maximum(known_s - np.add.outer(down.holds_s, up.holds_s), 0)
    never_empty = np.add.outer(down.waits_s, up.waits_s) // np.maximum(lacks_s, 1)
    emptied = (lacks_s > 0) * np.maximum(sum(map(bool, loops.values())) - never_empty, 0)
    cycles = 1 + (sum(loops.values()) * trains - emptied) // np.outer(down.trains, up.trains)
    turns_s = 2 * (min(clearing_s, headway_s) - headway_s)
    extra_s = np.add.outer(down.ride_s, up.ride_s) + turns_s
    if (most_s := int((-(-extra_s // cycles)).max())) < 1:
        return 0
    return int(trains[-1, -1]) * headway_s + most_s


def _runs_s(path: Path, low: int, high: int) -> tuple[int, ...]:
    first, last = sorted((path.step(low), path.step(high)))
    return path.train_class.run_s[first:last]


def _way(
    traffic: Traffic, paths: list[Path], low: int, high: int, loops: dict[int, int], headway_s: int
) -> _Way:
    clearing_s, rows = traffic.instance.clearing_s, []
    # To be passed by one train more than there are loops, a train stands for three clearings: for
    # the first to leave, for the last to take its track, and to leave itself.
    three_s = 3 * min(clearing_s, headway_s // 2)
    for path in paths:
        ride_s, count = sum(_runs_s(path, low, high)), path.train_class.count
        dwells_s = [path.least_stand_s(place) for place in loops]
        for dwell_s, room in zip(dwells_s, loops.values(), strict=True):
            ride_s += min(dwell_s, three_s - headway_s) - room * headway_s if room else dwell_s
        holds_s = max(dwells_s, default=0) + clearing_s
        rows.append((ride_s, count, count * path.max_wait_s, count * holds_s))
    table = np.array(sorted(rows, reverse=True))
    return _Way(table[:, 0], *table[:, 1:].cumsum(axis=0).T)
