"""Rules 4 and 5, and rule 6 where a point has one track: what keeps two classes apart."""

from functools import cached_property
from typing import NamedTuple

from capopt.railway.instance import Instance
from capopt.results.explanation import LinkKind
from capopt.solvers.graph.path import Moment, Path, fits_loop, path_of


class Gap(NamedTuple):
    """The follower's node is at least `seconds` after the leader's, because of two moments."""

    seconds: int
    leader: Moment
    follower: Moment
    kind: LinkKind


class Stretch(NamedTuple):
    """Track between the points `low` and `high` on which two trains cannot change order."""

    low: int
    high: int
    ahead: tuple[Gap, ...]
    """What holds when the first class leads."""
    behind: tuple[Gap, ...]


class Traffic:
    """An instance's line and the paths of the classes that run on it."""

    def __init__(self, instance: Instance) -> None:
        assert instance.line is not None
        self.instance = instance
        self.line = instance.line
        self._stretches: dict[tuple[Path, Path], list[Stretch]] = {}
        self._paths: dict[str, Path] = {}
        self._classes = {each.id: each for each in instance.running}

    def path(self, class_id: str) -> Path:
        if class_id not in self._paths:
            self._paths[class_id] = path_of(self.line, self._classes[class_id])
        return self._paths[class_id]

    @cached_property
    def paths(self) -> list[Path]:
        return [self.path(class_id) for class_id in self._classes]

    @cached_property
    def shared(self) -> list[bool]:
        return [self.line.is_shared(place) for place in range(len(self.line.points))]

    def headway_s(self, section: int, leader: Path, follower: Path) -> int:
        row = self.instance.headways_s.get(leader.train_class.id, {})
        return max(self.line.sections[section].headway_s, row.get(follower.train_class.id, 0))

    def loops(self, place: int, path: Path) -> int:
        return self.line.points[place].loops(path.train_class.forward)

    def too_long(self, place: int, path: Path) -> bool:
        return not fits_loop(self.line, path.train_class, place)

    def sections_beside(self, place: int, path: Path) -> tuple[int, int]:
        """The section on which the train arrives at a point, and that on which it leaves."""
        return (place - 1, place) if path.train_class.forward else (place, place - 1)

    def overtaking_stand_s(self, place: int, standing: Path, passing: Path) -> int:
        """How long a train stands to let one other by."""
        inbound, outbound = self.sections_beside(place, standing)
        return (
            self.headway_s(inbound, standing, passing)
            + passing.least_stand_s(place)
            + self.headway_s(outbound, passing, standing)
        )

    def may_overtake(self, place: int, standing: Path, passing: Path) -> bool:
        return (
            standing is not passing
            and self.instance.max_overtakes != 0
            and self.loops(place, standing) > 0
            and not (self.too_long(place, standing) and self.too_long(place, passing))
            and standing.most_stand_s(place) >= self.overtaking_stand_s(place, standing, passing)
        )

    def stretches(self, one: Path, other: Path) -> list[Stretch]:
        """All track on which the two classes meet, in line order."""
        if (one, other) not in self._stretches:
            self._stretches[one, other] = self._find_stretches(one, other)
        return self._stretches[one, other]

    def _find_stretches(self, one: Path, other: Path) -> list[Stretch]:
        same_way = one.train_class.forward == other.train_class.forward
        spans: list[list[int]] = []
        for section in range(max(one.low, other.low), min(one.high, other.high)):
            if not same_way and self.line.sections[section].tracks == 2:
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
        if not self.loops(place, one):
            return False
        if one.train_class.forward == other.train_class.forward:
            return self.may_overtake(place, one, other) or self.may_overtake(place, other, one)
        return not (self.too_long(place, one) and self.too_long(place, other))

    def gaps(
        self, low: int, high: int, leader: Path, follower: Path, *, additive: bool = False
    ) -> tuple[Gap, ...]:
        """If `additive`, only those that each train between the two lengthens by a headway."""
        tightest: dict[tuple[int, int], Gap] = {}

        def require(first: Moment, second: Moment, apart_s: int, kind: LinkKind) -> None:
            seconds = first.offset_s + apart_s - second.offset_s
            known = tightest.get((first.node, second.node))
            if known is None or seconds > known.seconds:
                tightest[first.node, second.node] = Gap(seconds, first, second, kind)

        clearing_s = self.instance.clearing_s
        for section in range(low, high):
            first_in, first_out = leader.enter_and_leave(section)
            second_in, second_out = follower.enter_and_leave(section)
            if leader.train_class.forward == follower.train_class.forward:
                headway_s = self.headway_s(section, leader, follower)
                headway_s = self.line.sections[section].headway_s if additive else headway_s
                require(first_in, second_in, headway_s, "headway")
                require(first_out, second_out, headway_s, "headway")
            else:
                require(first_out, second_in, clearing_s, "single track")
        for place in range(low + 1, high):
            both_on_main = self.too_long(place, leader) and self.too_long(place, follower)
            if not self.loops(place, leader) or (both_on_main and not additive):
                leaves = leader.depart[leader.step(place)]
                require(leaves, follower.arrive[follower.step(place)], clearing_s, "station")
        return tuple(tightest.values())
