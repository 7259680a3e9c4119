"""The track that the trains placed so far take up, at a fixed cycle."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from capopt.railway.timetable import Call
from capopt.solvers.graph.path import Path
from capopt.solvers.graph.rule import ENTERS, LEAVES, Pool
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.heuristics.spans import Spans

_NEVER_S = 10**18


class SectionUse(NamedTuple):
    """A train on a section: its time at each end, and whether it stops there."""

    section: int
    times_s: tuple[int, int]
    stops: tuple[bool, bool]


class _Levels:
    """The use of one pool of tracks. Level k is when more than k are taken."""

    def __init__(self, tracks: int, cycle_s: int) -> None:
        self.levels = [Spans(cycle_s) for _ in range(tracks)]

    def take(self, begin_s: int, end_s: int) -> None:
        for level in range(len(self.levels) - 1, 0, -1):
            for span in self.levels[level - 1].within(begin_s, end_s):
                self.levels[level].add(*span)
        self.levels[0].add(begin_s, end_s)

    def fill(self, begin_s: int, end_s: int) -> None:
        for level in self.levels:
            level.add(begin_s, end_s)


class Occupancy:
    def __init__(self, traffic: Traffic, cycle_s: int) -> None:
        self.traffic, self.cycle_s = traffic, cycle_s
        self.placed: list[tuple[Path, tuple[Call, ...]]] = []
        self.work = 0
        self.overfilled = False
        """A train that is not fixed found no track as the tracks were dealt out here."""
        self._barred: dict[tuple[str, tuple[SectionUse, ...]], tuple[Spans, int]] = {}
        self._passages: list[dict[int, SectionUse]] = []
        self._levels: dict[Pool, _Levels] = {}
        self._visits: dict[tuple[int, bool], list[tuple[Path, Call]]] = defaultdict(list)

    def place(self, path: Path, calls: tuple[Call, ...]) -> None:
        self.placed.append((path, calls))
        route = path.train_class.route
        stops = [c.depart_s > c.arrive_s or bool(path.stops(n)) for n, c in enumerate(calls)]
        passages = (
            SectionUse(
                min(route[n : n + 2]),
                (call.depart_s, calls[n + 1].arrive_s),
                (stops[n], stops[n + 1]),
            )
            for n, call in enumerate(calls[:-1])
        )
        self._passages.append({each.section: each for each in passages})
        for place, call in zip(route[1:-1], calls[1:-1], strict=True):
            pools = self.traffic.pools(place, path)
            taken = [pool for pool in pools if self._full_until(pool, *call[1:]) is None][:1]
            if call.depart_s - call.arrive_s + pools[0].clearing_s > self.cycle_s:
                taken = []  # It meets its own next copy.
            self.overfilled |= not (taken or path.leeway.fixed)
            # Fixed trains may overfill a point, and then leave no track of it to any other.
            for pool in taken or self._pools_beside(place, pools[-1]):
                use = self._use(pool).take if taken else self._use(pool).fill
                use(call.arrive_s, call.depart_s + pool.clearing_s)
            self._visits[place, path.train_class.forward].append((path, call))
        self.work += 3 * len(calls)

    def barred(self, path: Path, passages: tuple[SectionUse, ...]) -> Spans:
        """The values of a node at which these passages, counted from it, are not possible."""
        key = (path.train_class.id, passages)
        spans, seen = self._barred.get(key) or (self._closed(passages), 0)
        for (other, _), theirs in zip(self.placed[seen:], self._passages[seen:], strict=True):
            merged: list[list[int]] = []
            for low, high in self.conflicts(path, passages, other, theirs):
                if merged and low < merged[-1][1] and merged[-1][0] <= high:
                    merged[-1] = [min(merged[-1][0], low + 1), max(merged[-1][1], high)]
                else:
                    merged.append([low + 1, high])
            for span in merged:
                spans.add(*span)
        self.work += (len(self.placed) - seen) * len(passages) + 1
        self._barred[key] = (spans, len(self.placed))
        return spans

    def conflicts(
        self,
        path: Path,
        passages: tuple[SectionUse, ...],
        other: Path,
        theirs: dict[int, SectionUse],
    ) -> Iterator[tuple[int, int]]:
        """For each section: up to which node time the train is ahead, and from which behind."""
        mine, yours = path.train_class, other.train_class
        same_way, spacings = mine.forward == yours.forward, self.traffic.spacings
        for section, own_s, own_stops in passages:
            if section not in theirs:
                continue
            _, their_s, their_stops = theirs[section]
            low, high = _NEVER_S, -_NEVER_S
            for each in spacings(section, same_way):
                _, first, second, apart_s, leader_stops, follower_stops, by_class = each
                ahead_s = behind_s = apart_s
                if by_class is not None:
                    ahead_s, behind_s = each.between(mine, yours), each.between(yours, mine)
                if leader_stops is not None or follower_stops is not None:
                    ahead_s *= each.binds(own_stops[first], their_stops[second])
                    behind_s *= each.binds(their_stops[first], own_stops[second])
                if ahead_s and (time_s := their_s[second] - ahead_s - own_s[first]) < low:
                    low = time_s
                if behind_s and (time_s := their_s[first] + behind_s - own_s[second]) > high:
                    high = time_s
            if low < high:
                yield low, high

    def delay_s(self, path: Path, place: int, arrive_s: int, depart_s: int) -> int:
        """0 if the train may stand at the point so; else the least delay to its arrival."""
        self.work += 1
        pools = self.traffic.pools(place, path)
        ends = [self._full_until(pool, arrive_s, depart_s) for pool in pools]
        if None not in ends:
            return min(end_s for end_s in ends if end_s is not None) - arrive_s
        return (
            self._overtaking_delay_s(path, place, arrive_s, depart_s)
            if self.traffic.loops(place, path)
            else 0
        )

    def overtakes_too_often(self, path: Path) -> bool:
        here = (
            self._visits[place, path.train_class.forward] for place in path.train_class.route[1:-1]
        )
        return any(
            self._passers(call, visits) > most
            for visits in here
            for other, call in visits
            if call.depart_s > call.arrive_s and (most := other.leeway.most_passers) is not None
        )

    def _closed(self, passages: tuple[SectionUse, ...]) -> Spans:
        spans = Spans(self.cycle_s)
        for section, times_s, _ in passages:
            for begin_s, end_s in self.traffic.closed[section]:
                spans.add(begin_s - times_s[LEAVES] + 1, end_s - times_s[ENTERS])
        return spans

    def _pools_beside(self, place: int, pool: Pool) -> tuple[Pool, ...]:
        options = (self.traffic.pools(place, path) for path in self.traffic.paths)
        return max((pools for pools in options if pool in pools), key=len)

    def _use(self, pool: Pool) -> _Levels:
        if pool not in self._levels:
            self._levels[pool] = _Levels(pool.tracks, self.cycle_s)
        return self._levels[pool]

    def _full_until(self, pool: Pool, arrive_s: int, depart_s: int) -> int | None:
        return self._use(pool).levels[-1].blocks_until(arrive_s, depart_s + pool.clearing_s)

    def _overtaking_delay_s(self, path: Path, place: int, arrive_s: int, depart_s: int) -> int:
        visits = self._visits[place, path.train_class.forward]
        most = path.leeway.most_passers
        passers = []
        for other, call in visits:
            own_class = other.train_class.id == path.train_class.id
            if not own_class and most is None:
                continue
            stands_s = call.depart_s - call.arrive_s
            later_s = (call.arrive_s - arrive_s) % self.cycle_s
            earlier_s = self.cycle_s - later_s
            if arrive_s + later_s + stands_s < depart_s:
                passers.append(later_s)
                if own_class or len(passers) > (most or 0):
                    return min(passers) + 1
            elif (short_s := arrive_s - earlier_s + stands_s - depart_s) > 0 and (
                own_class or self._passers(call, visits) >= (most or 0)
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
