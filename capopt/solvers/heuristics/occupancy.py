"""The track that the trains placed so far take up, at a fixed cycle."""

from collections import defaultdict

from capopt.railway.timetable import Call
from capopt.solvers.graph.path import Path
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.heuristics.spans import Spans

Passage = tuple[int, int, int]
"""A section, and when a train enters and leaves it, counted from one of the train's nodes."""


class _Pool:
    """Tracks that any of a point's trains may use. Level k is when more than k are taken."""

    def __init__(self, tracks: int, cycle_s: int) -> None:
        self.levels = [Spans(cycle_s) for _ in range(tracks)]

    def take(self, begin_s: int, end_s: int) -> None:
        for level in range(len(self.levels) - 1, 0, -1):
            for span in self.levels[level - 1].within(begin_s, end_s):
                self.levels[level].add(*span)
        self.levels[0].add(begin_s, end_s)


class Occupancy:
    def __init__(self, traffic: Traffic, cycle_s: int) -> None:
        self.traffic, self.cycle_s = traffic, cycle_s
        self.placed: list[tuple[Path, tuple[Call, ...]]] = []
        self.work = 0
        self._barred: dict[tuple[Path, tuple[Passage, ...]], tuple[Spans, int]] = {}
        self._pools: dict[tuple[int, bool], list[_Pool]] = {}
        self._visits: dict[tuple[int, bool], list[tuple[Path, Call]]] = defaultdict(list)

    def place(self, path: Path, calls: tuple[Call, ...]) -> None:
        self.placed.append((path, calls))
        for place, call in zip(path.train_class.route[1:-1], calls[1:-1], strict=True):
            span = (call.arrive_s, call.depart_s + self.traffic.instance.clearing_s)
            pools = self._usable(place, path)
            next(p for p in pools if p.levels[-1].blocks_until(*span) is None).take(*span)
            self._visits[place, path.train_class.forward].append((path, call))
        self.work += 3 * len(calls)

    def barred(self, path: Path, passages: tuple[Passage, ...]) -> Spans:
        """The values of a node at which these passages would come too close to a placed train."""
        spans, seen = self._barred.get((path, passages)) or (Spans(self.cycle_s), 0)
        for other, calls in self.placed[seen:]:
            for span in self._conflicts(path, passages, other, calls):
                spans.add(*span)
        self.work += (len(self.placed) - seen) * len(passages) + 1
        self._barred[path, passages] = (spans, len(self.placed))
        return spans

    def delay_s(self, path: Path, place: int, arrive_s: int, depart_s: int) -> int:
        """0 if the train may stand at the point so; else the least delay to its arrival."""
        self.work += 1
        span = (arrive_s, depart_s + self.traffic.instance.clearing_s)
        ends = [pool.levels[-1].blocks_until(*span) for pool in self._usable(place, path)]
        if None not in ends:
            return min(end_s for end_s in ends if end_s is not None) - arrive_s
        return (
            self._overtaking_delay_s(path, place, arrive_s, depart_s)
            if self.traffic.loops(place, path)
            else 0
        )

    def overtakes_too_often(self, path: Path) -> bool:
        most, forward = self.traffic.instance.max_overtakes, path.train_class.forward
        here = (self._visits[place, forward] for place in path.train_class.route[1:-1])
        return most is not None and any(
            self._passers(call, visits) > most
            for visits in here
            for _, call in visits
            if call.depart_s > call.arrive_s
        )

    def _conflicts(
        self, path: Path, passages: tuple[Passage, ...], other: Path, calls: tuple[Call, ...]
    ) -> list[list[int]]:
        traffic, spans = self.traffic, list[list[int]]()
        forward, origin = other.train_class.forward, other.train_class.route[0]
        for section, enter_s, leave_s in passages:
            step = section - origin if forward else origin - section - 1
            if not 0 <= step < len(calls) - 1:
                continue
            other_in_s, other_out_s = calls[step].depart_s, calls[step + 1].arrive_s
            if forward == path.train_class.forward:
                low, high = sorted((other_in_s - enter_s, other_out_s - leave_s))
                low -= traffic.headway_s(section, path, other)
                high += traffic.headway_s(section, other, path)
            elif traffic.line.sections[section].tracks == 1:
                low = other_in_s - traffic.instance.clearing_s - leave_s
                high = other_out_s + traffic.instance.clearing_s - enter_s
            else:
                continue
            if spans and low < spans[-1][1] and spans[-1][0] <= high:
                spans[-1] = [min(spans[-1][0], low + 1), max(spans[-1][1], high)]
            else:
                spans.append([low + 1, high])
        return spans

    def _usable(self, place: int, path: Path) -> list[_Pool]:
        """Where some train is too long for the loops, they and the main track are two pools."""
        traffic = self.traffic
        key = (place, path.train_class.forward or traffic.shared[place])
        if key not in self._pools:
            loops = traffic.loops(place, path)
            apart = loops and any(
                p.passes(place) and traffic.too_long(place, p) for p in traffic.paths
            )
            sizes = (loops, 1) if apart else (loops + 1,)
            self._pools[key] = [_Pool(tracks, self.cycle_s) for tracks in sizes]
        pools = self._pools[key]
        return pools[-1:] if len(pools) > 1 and traffic.too_long(place, path) else pools

    def _overtaking_delay_s(self, path: Path, place: int, arrive_s: int, depart_s: int) -> int:
        visits = self._visits[place, path.train_class.forward]
        most = self.traffic.instance.max_overtakes
        passers = []
        for other, call in visits:
            if other is not path and most is None:
                continue
            stands_s = call.depart_s - call.arrive_s
            later_s = (call.arrive_s - arrive_s) % self.cycle_s
            earlier_s = self.cycle_s - later_s
            if arrive_s + later_s + stands_s < depart_s:
                passers.append(later_s)
                if other is path or len(passers) > (most or 0):
                    return min(passers) + 1
            elif (short_s := arrive_s - earlier_s + stands_s - depart_s) > 0 and (
                other is path or self._passers(call, visits) >= (most or 0)
            ):
                return short_s
        self.work += len(visits) // 8
        return 0

    def _passers(self, standing: Call, visits: list[tuple[Path, Call]]) -> int:
        return sum(
            (call.arrive_s - standing.arrive_s) % self.cycle_s + call.depart_s - call.arrive_s
            < standing.depart_s - standing.arrive_s
            for _, call in visits
        )
