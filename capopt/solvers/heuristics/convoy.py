"""A convoy: trains run one after another, and none waits, overtakes or crosses.

It keeps every spacing and pool, at its own cycle and at any longer one.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from capopt.railway.timetable import Timetable
from capopt.solvers.bounds.stretches import Reach, reach_table
from capopt.solvers.budget import Budget
from capopt.solvers.graph.path import Path
from capopt.solvers.graph.placing import assemble
from capopt.solvers.graph.profiles import UNBOUND_S, profile, spacing_arrays, where_bound
from capopt.solvers.graph.rule import ENTERS, LEAVES
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.ordering.shortest import shortest_tour
from capopt.solvers.ordering.table import Ints

_MOST_CLASSES_TO_ORDER = 300


def convoy_order(traffic: Traffic, budget: Budget) -> list[str]:
    """One direction after the other, each in a good order."""
    order = []
    for way in (True, False):
        paths = [path for path in traffic.paths if path.train_class.forward == way]
        spans = {(path.low, path.high) for path in paths}
        if len(spans) == 1 and len(paths) <= _MOST_CLASSES_TO_ORDER:
            table = reach_table(traffic, reach := Reach(*spans.pop(), paths), convoy=True)
            tour = shortest_tour(table.gaps_s, reach.counts, budget, exact=False).tour
            order += [table.class_ids[number] for number in tour]
        else:
            classes = sorted(
                (path.train_class for path in paths),
                key=lambda each: each.journey_s / len(each.run_s),
            )
            order += [each.id for each in classes for _ in range(each.count)]
    return order


def convoy(
    traffic: Traffic, order: Sequence[str], least_s: int, in_order: bool = False
) -> Timetable:
    """Each train starts as soon as it is clear of all before it."""
    track = _Track(traffic)
    paths = traffic.in_turn(order)
    starts_s = [0]
    for path in paths:
        earliest_s = starts_s[-1] if in_order else 0
        starts_s.append(max(track.clear_s(path), earliest_s))
        track.use(path, starts_s[-1])
    del starts_s[0]
    firsts_s = dict(zip(paths[::-1], starts_s[::-1], strict=True))
    cycle_s = max(track.clear_s(path) - start_s for path, start_s in firsts_s.items())
    cycle_s = max(cycle_s, least_s, starts_s[-1] - starts_s[0] if in_order else 1)
    return without_waiting(traffic, order, starts_s, cycle_s)


def without_waiting(
    traffic: Traffic, order: Sequence[str], starts_s: Sequence[int], cycle_s: int
) -> Timetable:
    paths = traffic.in_turn(order)
    runs = (
        (path.train_class.id, path.calls([start_s] * len(path.nodes)))
        for path, start_s in zip(paths, starts_s, strict=True)
    )
    return assemble(traffic, cycle_s, runs)


class _Track:
    """For each direction and spacing, when each section is free; and when each point is."""

    def __init__(self, traffic: Traffic) -> None:
        self._traffic, sections = traffic, len(traffic.line.sections)
        self._spacings = [
            (each, seconds, same_way, np.full((2, sections), UNBOUND_S))
            for same_way in (True, False)
            for each, seconds in spacing_arrays(traffic, 0, sections, same_way)
        ]
        self._shared = np.array(traffic.shared)
        self._points_free_s = np.full((2, sections + 1), UNBOUND_S)
        self._last_start_s: dict[Path, int] = {}
        self._of = cache(self._times_and_stops)

    def clear_s(self, path: Path) -> int:
        """The earliest start at which a train is behind all so far."""
        (times_s, stops), way = self._of(path), int(path.train_class.forward)
        span = slice(path.low, path.high)
        arrive_s = times_s[LEAVES, :-1] if way else times_s[LEAVES, 1:]
        starts_s = [self._points_free_s[way, path.low + 1 : path.high] - arrive_s]
        for each, seconds, same_way, free_s in self._spacings:
            end = each.follower_end
            if each.by_class is None:
                behind_s = free_s[way, span] - times_s[end]
                starts_s.append(where_bound(behind_s, stops[end], each.follower_stops))
                continue
            for leader, leader_s in self._last_start_s.items():
                stated_s = each.between(leader.train_class, path.train_class)
                if stated_s and (leader.train_class.forward == way) == same_way:
                    ahead_s = np.full(len(seconds), UNBOUND_S)
                    ahead_s[leader.low : leader.high] = self._of(leader)[0][each.leader_end]
                    starts_s.append((ahead_s + seconds)[span] - times_s[end] + leader_s + stated_s)
        return int(np.concatenate(starts_s).max())

    def use(self, path: Path, start_s: int) -> None:
        (times_s, stops), way = self._of(path), int(path.train_class.forward)
        span, inner = slice(path.low, path.high), slice(path.low + 1, path.high)
        for each, seconds, same_way, free_s in self._spacings:
            if each.by_class is None:
                until_s = times_s[each.leader_end] + seconds[span] + start_s
                until_s = where_bound(until_s, stops[each.leader_end], each.leader_stops)
                row = free_s[way if same_way else 1 - way, span]
                np.maximum(row, until_s, out=row)
            elif path.train_class.id in each.by_class:
                self._last_start_s[path] = start_s
        depart_s = times_s[ENTERS, 1:] if way else times_s[ENTERS, :-1]
        until_s = depart_s + start_s + self._traffic.instance.clearing_s
        for other, applies in ((way, True), (1 - way, self._shared[inner])):
            row = self._points_free_s[other, inner]
            np.maximum(row, until_s, out=row, where=applies)

    @staticmethod
    def _times_and_stops(path: Path) -> tuple[Ints, Ints]:
        earliest_s, _, stops = profile([path], path.low, path.high, waits=False)
        return earliest_s[0], stops[0]
