"""The event graph as data: nodes, the choices that switch its arcs, and limits on choices."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from capopt.solvers.graph.assumptions import Premise
from capopt.solvers.graph.gaps import Gap, Stretch
from capopt.solvers.graph.path import Moment, Path
from capopt.solvers.graph.traffic import Traffic

Terms = tuple[tuple[int, int], ...]
"""Pairs of a choice and its coefficient."""
MIDNIGHT = -1
"""Stands for a train in an arc to or from time 0."""
ZERO = Moment(0, 0, 0, True)


class Arc(NamedTuple):
    """`time[head] + q × cycle - time[tail] ≥ seconds`, where q is `laps` plus the `terms`.

    The arc holds only while each choice in `when` has the value beside it. If `part` is not 0,
    cycle / part, rounded up, is added on the left. `start` and `end` say which moments it joins.
    """

    tail: int
    head: int
    seconds: int
    kind: str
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

    Trains of a path are numbered in the order in which they start. Each starts in its window, or
    else within one cycle of time 0. Time 0 is the node `origin`: the start of train 0 if time may
    be shifted, else a node of its own. A train in `optional` runs only if its choice is 1. Unless
    `all_pairs`, only the `pairs` of trains are kept apart.
    """

    traffic: Traffic
    paths: list[Path]
    least_s: int
    most_s: int
    in_order: bool = False
    pairs: list[tuple[int, int]] = field(default_factory=list)
    all_pairs: bool = True
    origin: int = 0
    first_node: list[int] = field(default_factory=list)
    train_of: list[int] = field(default_factory=list)
    arcs: list[Arc] = field(default_factory=list)
    choices: list[Choice] = field(default_factory=list)
    limits: list[Limit] = field(default_factory=list)
    halts: dict[tuple[int, int], int] = field(default_factory=dict)
    """By train and step: the choice whether it halts there."""
    sequencings: dict[tuple[int, int], list[Sequencing]] = field(default_factory=dict)
    overtakes: list[Overtake] = field(default_factory=list)
    presence: dict[tuple[int, int, int], int] = field(default_factory=dict)
    """By point, arriving train and other train: the choice that counts the other's copies there."""
    arrival_orders: dict[tuple[int, int, int], int] = field(default_factory=dict)
    """By point and two opposing trains: which copy of the second arrives next after the first."""
    optional: dict[int, int] = field(default_factory=dict)

    def last_node(self, train: int) -> int:
        return self.first_node[train] + len(self.paths[train].nodes) - 1

    def starts_s(self, train: int) -> tuple[int, int]:
        """The earliest and the latest that a train can start."""
        return self._starts_s[train]

    @cached_property
    def _starts_s(self) -> list[tuple[int, int]]:
        starts_s = [path.leeway.window_s or (0, self.most_s) for path in self.paths]
        if starts_s and self.traffic.allows(Premise.TIME_SHIFT):
            starts_s[0] = (0, 0)
        return [*starts_s, (0, 0)]

    def spans_s(self) -> list[tuple[int, int]]:
        """The least and the greatest time of each node."""
        spans_s = []
        for train, path in enumerate(self.paths):
            first_s, last_s = self.starts_s(train)
            spans_s += [(first_s, last_s + path.late_s(node)) for node in range(len(path.nodes))]
        return spans_s + [(0, 0)] * bool(self.origin)

    def counts(self, trains: list[int]) -> list[tuple[int, Terms]]:
        """Each number of these trains of a path that may run, with the choices that make it so."""
        counts = []
        for count in range(1, len(trains) + 1):
            if count == len(trains) or trains[count] in self.optional:
                edge = zip(trains[count - 1 : count + 1], (1, 0), strict=False)
                when = tuple((self.optional[t], runs) for t, runs in edge if t in self.optional)
                counts.append((count, when))
        return counts

    def members(self) -> dict[Path, list[int]]:
        """The trains of each path."""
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
        kind: str,
        lap: Lap,
        when: Terms = (),
        part: int = 0,
    ) -> None:
        """Add an arc between two trains' nodes, which holds whenever both trains run."""
        if self.optional:
            runs = {self.optional[each] for each in (leader, follower) if each in self.optional}
            when += tuple((choice, 1) for choice in sorted(runs))
        tail = self.origin if leader == MIDNIGHT else self.first_node[leader] + start.node
        head = self.origin if follower == MIDNIGHT else self.first_node[follower] + end.node
        self.arcs.append(Arc(tail, head, seconds, kind, start, end, *lap, when, part))

    def keep_apart(self, leader: int, follower: int, gaps: Iterable[Gap], lap: Lap) -> None:
        for seconds, start, end, kind, first, second in gaps:
            when: Terms = ()
            for train, halt in ((leader, first), (follower, second)) if first or second else ():
                if halt:
                    when += ((self.halts[train, halt[0]], int(halt[1])),)
            self.separate(leader, start, follower, end, seconds, kind, lap, when)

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
