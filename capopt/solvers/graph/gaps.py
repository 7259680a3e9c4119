"""What keeps two paths apart: the rules' spacings and one-track pools, between their nodes."""

from abc import ABC, abstractmethod
from functools import cache, cached_property
from typing import Literal, NamedTuple

from capopt.railway.line import Line
from capopt.solvers.graph.path import Moment, Path
from capopt.solvers.graph.rule import ENTERS, LEAVES, Pool, Spacing

Halt = tuple[int, bool]
"""A step at which a train may halt, and whether it does."""


class Gap(NamedTuple):
    """The follower's node is at least `seconds` after the leader's, because of two moments.

    It holds in every timetable, unless it names a halt of either train.
    """

    seconds: int
    leader: Moment
    follower: Moment
    kind: str
    leader_halt: Halt | None = None
    follower_halt: Halt | None = None

    @property
    def certain(self) -> bool:
        return self.leader_halt is None and self.follower_halt is None


class Stretch(NamedTuple):
    """Track between the points `low` and `high` on which two trains cannot change order."""

    low: int
    high: int
    ahead: tuple[Gap, ...]
    """What holds when the first path leads. The first gap is certain."""
    behind: tuple[Gap, ...]


class Pairs(ABC):
    def __init__(self, line: Line) -> None:
        self.line = line
        self._stretches, self._arrival_gaps_s = (
            cache(self._find_stretches),
            cache(self._find_arrival_gap_s),
        )
        self._alike: dict[object, Path] = {}
        self._like = cache(self._first_alike)

    @abstractmethod
    def spacings(self, section: int, same_way: bool) -> tuple[Spacing, ...]: ...

    @abstractmethod
    def pools(self, place: int, path: Path) -> tuple[Pool, ...]:
        """Those of which a train takes one at a point inside its route."""

    @cached_property
    def shared(self) -> list[bool]:
        return [self.line.is_shared(place) for place in range(len(self.line.points))]

    def loops(self, place: int, path: Path) -> int:
        return self.line.points[place].loops(path.train_class.forward)

    def one_track(self, place: int, one: Path, other: Path) -> Pool | None:
        """The one track at a point that both must use, if there is such a track."""
        pools = self.pools(place, one)
        alone = len(pools) == 1 and pools[0].tracks == 1 and pools == self.pools(place, other)
        return pools[0] if alone else None

    def sections_beside(self, place: int, path: Path) -> tuple[int, int]:
        """The section on which the train arrives at a point, and that on which it leaves."""
        return (place - 1, place) if path.train_class.forward else (place, place - 1)

    def stretches(self, one: Path, other: Path) -> list[Stretch]:
        """All track on which the two must be kept apart, in line order."""
        return self._stretches(self._like(one), self._like(other))

    def arrival_gap_s(self, place: int, leader: Path, follower: Path, stands: bool = False) -> int:
        """The least time between two arrivals from one side; the leader `stands` for certain."""
        return self._arrival_gaps_s(place, self._like(leader), self._like(follower), stands)

    def _first_alike(self, path: Path) -> Path:
        """Paths that differ only in when they start have the same gaps."""
        leeway = path.leeway
        key = (path.train_class.id, path.gains_s, leeway.wait_s, leeway.fixed, leeway.most_passers)
        return self._alike.setdefault((*key, *path.waits.values(), *path.slows), path)

    def _find_arrival_gap_s(self, place: int, leader: Path, follower: Path, stands: bool) -> int:
        section, _ = self.sections_beside(place, leader)
        moments, least_s = follower.enter_and_leave(section), 0
        stops = stands or leader.stops(leader.step(place))
        for each in self.spacings(section, True):
            second = moments[each.follower_end]
            if each.leader_end == LEAVES and each.binds(stops, follower.stops(second.step)):
                runs_s = moments[LEAVES].offset_s - second.offset_s
                seconds = each.between(leader.train_class, follower.train_class)
                least_s = max(least_s, seconds + runs_s)
        return least_s

    def overtaking_stand_s(self, place: int, standing: Path, passing: Path) -> int:
        """How long a train stands, at least, to let one other by."""
        _, section = self.sections_beside(place, standing)
        moments, behind_s = passing.enter_and_leave(section), 0
        for each in self.spacings(section, True):
            first = moments[each.leader_end]
            if each.follower_end == ENTERS and each.binds(passing.stops(first.step), True):
                runs_s = first.offset_s - moments[ENTERS].offset_s
                seconds = each.between(passing.train_class, standing.train_class)
                behind_s = max(behind_s, runs_s + seconds)
        ahead_s = self.arrival_gap_s(place, standing, passing, True)
        return ahead_s + passing.least_stand_s(place) + behind_s

    def may_overtake(self, place: int, standing: Path, passing: Path) -> bool:
        return (
            standing.train_class.id != passing.train_class.id
            and standing.leeway.most_passers != 0
            and standing.most_stand_s(place) > 0
            and not self.one_track(place, standing, passing)
            and standing.most_stand_s(place) >= self.overtaking_stand_s(place, standing, passing)
        )

    def _find_stretches(self, one: Path, other: Path) -> list[Stretch]:
        if one.leeway.fixed and other.leeway.fixed:
            return []
        same_way = one.train_class.forward == other.train_class.forward
        spans: list[list[int]] = []
        for section in range(max(one.low, other.low), min(one.high, other.high)):
            if not self.spacings(section, same_way):
                continue
            if spans and spans[-1][1] == section and not self._may_swap(section, one, other):
                spans[-1][1] += 1
            else:
                spans.append([section, section + 1])
        return [
            Stretch(low, high, self.gaps(low, high, one, other), self.gaps(low, high, other, one))
            for low, high in spans
        ]

    def _may_swap(self, place: int, one: Path, other: Path) -> bool:
        if one.train_class.forward == other.train_class.forward:
            return self.may_overtake(place, one, other) or self.may_overtake(place, other, one)
        return not self.one_track(place, one, other)

    def gaps(
        self, low: int, high: int, leader: Path, follower: Path, *, additive: bool = False
    ) -> tuple[Gap, ...]:
        """If `additive`, only certain ones that each train between the two adds a headway to."""
        tightest: dict[tuple[int, int, Halt | None, Halt | None], Gap] = {}

        def require(
            first: Moment, second: Moment, apart_s: int, kind: str, *halts: Halt | None
        ) -> None:
            seconds = first.offset_s + apart_s - second.offset_s
            known = tightest.get(key := (first.node, second.node, halts[0], halts[1]))
            if known is None or seconds > known.seconds:
                tightest[key] = Gap(seconds, first, second, kind, *halts)

        same_way = leader.train_class.forward == follower.train_class.forward
        for section in range(low, high):
            firsts, seconds = leader.enter_and_leave(section), follower.enter_and_leave(section)
            for each in self.spacings(section, same_way):
                first, second = firsts[each.leader_end], seconds[each.follower_end]
                apart_s = each.between(leader.train_class, follower.train_class)
                one = _needs(leader, first, each.leader_stops)
                other = _needs(follower, second, each.follower_stops)
                wanted = apart_s and (each.additive or not additive)
                if wanted and one is not False and other is not False:
                    require(first, second, apart_s, each.kind, one, other)
        for place in range(low + 1, high):
            pool = self.one_track(place, leader, follower)
            if pool and not (additive and self.loops(place, leader)):
                first, second = (
                    leader.depart[leader.step(place)],
                    follower.arrive[follower.step(place)],
                )
                require(first, second, pool.clearing_s, "station", None, None)
        certain = {key[:2]: gap for key, gap in tightest.items() if gap.certain}
        more = (
            gap
            for key, gap in tightest.items()
            if not (gap.certain or additive)
            and (key[:2] not in certain or gap.seconds > certain[key[:2]].seconds)
        )
        return (*certain.values(), *more)


def _needs(path: Path, moment: Moment, stops: bool | None) -> Halt | Literal[False] | None:
    """The halt on which it depends whether a train `stops` so; None if it does, False if not."""
    if stops is None or (known := path.stops(moment.step)) == stops:
        return None
    return (moment.step, stops) if known is None else False
