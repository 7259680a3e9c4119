"""The event graph as data: nodes, the choices that switch its arcs, and limits on choices."""

from dataclasses import dataclass, field
from typing import NamedTuple

from capopt.results.explanation import LinkKind
from capopt.solvers.graph.path import Moment, Path
from capopt.solvers.graph.traffic import Stretch, Traffic

Terms = tuple[tuple[int, int], ...]
"""Pairs of a choice and its coefficient."""


class Arc(NamedTuple):
    """`time[head] + q × cycle - time[tail] ≥ seconds`, where q is `laps` plus the `terms`.

    The arc holds only while each choice in `when` has the value beside it. If `part` is not 0,
    cycle / part, rounded up, is added on the left. `start` and `end` say which moments it joins.
    """

    tail: int
    head: int
    seconds: int
    kind: LinkKind
    start: Moment
    end: Moment
    laps: int = 0
    terms: Terms = ()
    when: Terms = ()
    part: int = 0


class Limit(NamedTuple):
    """The terms add up to at most `most`."""

    terms: Terms
    most: int


class Choice(NamedTuple):
    """An integer decision about some trains.

    Where `arc` is set, the choice's value in a timetable is the least at which that arc holds.
    """

    low: int
    high: int
    trains: tuple[int, ...]
    arc: int | None = None


class Lap(NamedTuple):
    """Which copy of a train: a constant, plus the terms."""

    laps: int
    terms: Terms = ()

    def reversed(self) -> "Lap":
        """If this copy of j is the first behind i, that copy of i is the first behind j."""
        return Lap(1 - self.laps, tuple((choice, -sign) for choice, sign in self.terms))


class Sequencing(NamedTuple):
    """The `choice` says which copy of train `second` is the first behind `first` on a stretch."""

    first: int
    second: int
    stretch: Stretch
    choice: int


class Overtake(NamedTuple):
    """`choice` counts the copies of `passing` that overtake `standing` at a point.

    That is how far `outbound`, the first copy behind it as it leaves, exceeds `inbound`.
    """

    place: int
    standing: int
    passing: int
    choice: int
    inbound: Lap
    outbound: Lap


@dataclass
class EventGraph:
    """Holds exactly the timetables with a cycle from `least_s` to `most_s`.

    Trains of a class are numbered in the order in which they start. Train 0 starts at 0, and
    every other within one cycle of that. A train in `optional` runs only if its choice is 1.
    """

    traffic: Traffic
    paths: list[Path]
    least_s: int
    most_s: int
    in_order: bool = False
    first_node: list[int] = field(default_factory=list)
    train_of: list[int] = field(default_factory=list)
    arcs: list[Arc] = field(default_factory=list)
    choices: list[Choice] = field(default_factory=list)
    limits: list[Limit] = field(default_factory=list)
    halts: dict[int, tuple[int, int]] = field(default_factory=dict)
    """For each halt choice, the nodes of the arrival and the departure."""
    sequencings: dict[tuple[int, int], list[Sequencing]] = field(default_factory=dict)
    overtakes: list[Overtake] = field(default_factory=list)
    presence: dict[tuple[int, int, int], int] = field(default_factory=dict)
    """By point, arriving train and other train: the choice that counts the other's copies there."""
    arrival_orders: dict[tuple[int, int, int], int] = field(default_factory=dict)
    """By point and two opposing trains: which copy of the second arrives next after the first."""
    optional: dict[int, int] = field(default_factory=dict)

    def last_node(self, train: int) -> int:
        return self.first_node[train] + len(self.paths[train].nodes) - 1

    def members(self) -> dict[Path, list[int]]:
        """The trains of each class."""
        members: dict[Path, list[int]] = {}
        for train, path in enumerate(self.paths):
            members.setdefault(path, []).append(train)
        return members

    def choose(self, low: int, high: int, *trains: int, by_next_arc: bool = False) -> int:
        self.choices.append(Choice(low, high, trains, len(self.arcs) if by_next_arc else None))
        return len(self.choices) - 1

    def separate(
        self,
        leader: int,
        start: Moment,
        follower: int,
        end: Moment,
        seconds: int,
        kind: LinkKind,
        lap: Lap,
        when: Terms = (),
        part: int = 0,
    ) -> None:
        """Add an arc between two trains' nodes, which holds whenever both trains run."""
        if self.optional:
            runs = {self.optional[each] for each in (leader, follower) if each in self.optional}
            when += tuple((choice, 1) for choice in sorted(runs))
        tail, head = self.first_node[leader] + start.node, self.first_node[follower] + end.node
        self.arcs.append(Arc(tail, head, seconds, kind, start, end, *lap, when, part))

    def first_behind(self, leader: int, follower: int, section: int) -> Lap:
        """Which copy of `follower` is the first behind `leader` on a section that both use."""
        if self.paths[leader] is self.paths[follower]:
            return Lap(int(follower <= leader))
        if leader > follower:
            return self.first_behind(follower, leader, section).reversed()
        for each in self.sequencings[leader, follower]:
            if each.stretch.low <= section < each.stretch.high:
                return Lap(0, ((each.choice, 1),))
        raise LookupError(section)
