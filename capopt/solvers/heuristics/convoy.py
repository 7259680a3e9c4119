"""A convoy: trains run one after another, and none waits, overtakes or crosses.

It keeps every rule but even spacing, at its own cycle and at any longer one.
"""

from collections.abc import Sequence

import numpy as np

from capopt.railway.timetable import Timetable
from capopt.solvers.bounds.stretches import Reach, reach_table
from capopt.solvers.budget import Budget
from capopt.solvers.graph.path import Path
from capopt.solvers.graph.placing import assemble
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.ordering.shortest import shortest_tour
from capopt.solvers.ordering.table import Ints

_LONG_AGO_S = -(10**15)
_MOST_CLASSES_TO_ORDER = 300


def convoy_order(traffic: Traffic, budget: Budget) -> list[str]:
    """One direction after the other, each in a good order."""
    order = []
    for way in (True, False):
        paths = [path for path in traffic.paths if path.train_class.forward == way]
        spans = {(path.low, path.high) for path in paths}
        if len(spans) == 1 and len(paths) <= _MOST_CLASSES_TO_ORDER:
            table = reach_table(traffic, Reach(*spans.pop(), paths), convoy=True)
            counts = table.counts(traffic.instance)
            tour = shortest_tour(table.gaps_s, counts, budget, exact=False).tour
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
    paths = [traffic.path(class_id) for class_id in order]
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
    paths = [traffic.path(class_id) for class_id in order]
    runs = (
        (path.train_class.id, path.calls([start_s] * len(path.nodes)))
        for path, start_s in zip(paths, starts_s, strict=True)
    )
    return assemble(cycle_s, runs)


class _Track:
    """When each section and point was last used, for each direction."""

    def __init__(self, traffic: Traffic) -> None:
        self._traffic = traffic
        sections = traffic.line.sections
        self._headways_s = np.array([section.headway_s for section in sections])
        self._single = np.array([section.tracks == 1 for section in sections])
        self._shared = np.array(traffic.shared)
        self._free_s = np.full((2, 3, len(sections) + 1), _LONG_AGO_S)
        self._last_start_s: dict[Path, int] = {}
        self._offsets: dict[Path, Ints] = {}

    def clear_s(self, path: Path) -> int:
        """The earliest start at which a train is behind all so far."""
        own, forward = self._of(path), path.train_class.forward
        start_s = int((self._free_s[int(forward)] - own[:3]).max())
        for leader, leader_s in self._last_start_s.items():
            stated_s = self._traffic.instance.headways_s[leader.train_class.id].get(
                path.train_class.id
            )
            if stated_s and leader.train_class.forward == forward:
                span = slice(max(leader.low, path.low), min(leader.high, path.high))
                behind_s = (self._of(leader)[:2, span] - own[:2, span]).max(initial=_LONG_AGO_S)
                start_s = max(start_s, leader_s + int(behind_s) + stated_s)
        return start_s

    def use(self, path: Path, start_s: int) -> None:
        enter, leave, _, depart = self._of(path) + start_s
        span, inner = slice(path.low, path.high), slice(path.low + 1, path.high)
        same, other = (
            self._free_s[int(path.train_class.forward)],
            self._free_s[int(not path.train_class.forward)],
        )
        clearing_s = self._traffic.instance.clearing_s
        for free_s, time_s, applies in (
            (same[0, span], enter[span] + self._headways_s[span], True),
            (same[1, span], leave[span] + self._headways_s[span], True),
            (same[2, inner], depart[inner] + clearing_s, True),
            (other[0, span], leave[span] + clearing_s, self._single[span]),
            (other[2, inner], depart[inner] + clearing_s, self._shared[inner]),
        ):
            np.maximum(free_s, time_s, out=free_s, where=applies)
        if path.train_class.id in self._traffic.instance.headways_s:
            self._last_start_s[path] = start_s

    def _of(self, path: Path) -> Ints:
        """Entering and leaving each section, then arriving at and leaving each point."""
        if path not in self._offsets:
            turn = 1 if path.train_class.forward else -1
            arrive = np.array([moment.offset_s for moment in path.arrive])
            depart = np.array([moment.offset_s for moment in path.depart])
            offsets = np.full((4, len(self._shared)), -_LONG_AGO_S)
            offsets[:2, path.low : path.high] = depart[:-1][::turn], arrive[1:][::turn]
            offsets[2:, path.low + 1 : path.high] = arrive[1:-1][::turn], depart[1:-1][::turn]
            self._offsets[path] = offsets
        return self._offsets[path]
