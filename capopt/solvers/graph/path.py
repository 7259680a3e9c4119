"""Rules 1 to 3: how one train's times hang on a few unknowns, its nodes.

A node holds the train's start plus all that it has waited so far. Every arrival and departure
is one node plus a constant, so a train that cannot wait has a single node.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from capopt.railway.line import Line
from capopt.railway.timetable import Call
from capopt.railway.train_class import TrainClass


class Moment(NamedTuple):
    """An arrival or departure: at `offset_s` after the value of `node`."""

    node: int
    offset_s: int
    step: int
    departs: bool


class Wait(NamedTuple):
    """A point where the train may stand longer, with the nodes that hold its times there.

    The losses are 0 at a planned stop. `before` and `arrival` are one node unless braking costs
    time, and so are `departure` and `after` unless starting does.
    """

    step: int
    brake_s: int
    start_s: int
    before: int
    arrival: int
    departure: int
    after: int


@dataclass(frozen=True, eq=False)
class Path:
    train_class: TrainClass
    points: tuple[str, ...]
    arrive: tuple[Moment, ...]
    depart: tuple[Moment, ...]
    waits: dict[int, Wait]
    nodes: tuple[Moment, ...]
    """For each node, the first moment that hangs on it."""

    @property
    def max_wait_s(self) -> int:
        return self.train_class.max_wait_s if self.waits else 0

    @property
    def low(self) -> int:
        return min(self.train_class.route[0], self.train_class.route[-1])

    @property
    def high(self) -> int:
        return max(self.train_class.route[0], self.train_class.route[-1])

    def step(self, place: int) -> int:
        return abs(place - self.train_class.route[0])

    def passes(self, place: int) -> bool:
        """The point lies inside the route, so the train occupies a track there."""
        return self.low < place < self.high

    def enter_and_leave(self, section: int) -> tuple[Moment, Moment]:
        step = min(self.step(section), self.step(section + 1))
        return self.depart[step], self.arrive[step + 1]

    def least_stand_s(self, place: int) -> int:
        return self.train_class.dwell_s[self.step(place)] or 0

    def most_stand_s(self, place: int) -> int:
        wait = self.waits.get(self.step(place))
        extra_s = self.max_wait_s - wait.brake_s - wait.start_s if wait else 0
        return self.least_stand_s(place) + extra_s

    def calls(self, times: Sequence[int]) -> tuple[Call, ...]:
        return tuple(
            Call(point, times[arrive[0]] + arrive[1], times[depart[0]] + depart[1])
            for point, arrive, depart in zip(self.points, self.arrive, self.depart, strict=True)
        )

    def node_times(self, calls: Sequence[Call]) -> list[int]:
        times = [
            (calls[step].depart_s if departs else calls[step].arrive_s) - offset_s
            for _, offset_s, step, departs in self.nodes
        ]
        # The first moment after a start may already include braking for the next halt.
        for wait in self.waits.values():
            halted = times[wait.departure] > times[wait.arrival]
            times[wait.after] = times[wait.departure] + halted * wait.start_s
        return times


def path_of(line: Line, train_class: TrainClass) -> Path:
    first = Moment(0, 0, 0, True)
    arrive, depart, nodes = [first._replace(departs=False)], [first], [first]
    waits = {}
    clock_s = 0
    for step, place in enumerate(train_class.route[1:], 1):
        clock_s += train_class.run_s[step - 1]
        leaves_s = clock_s + (train_class.dwell_s[step] or 0)
        before = arrival = departure = len(nodes) - 1
        losses = _losses(line, train_class, step, place)
        if losses is not None:
            arrival = before + (losses[0] > 0)
            departure = arrival + 1
            after = departure + (losses[1] > 0)
            waits[step] = Wait(step, *losses, before, arrival, departure, after)
            if arrival != before:
                nodes.append(Moment(arrival, clock_s, step, False))
            nodes.append(Moment(departure, leaves_s, step, True))
            if after != departure:
                nodes.append(Moment(after, leaves_s + train_class.run_s[step], step + 1, False))
        arrive.append(Moment(arrival, clock_s, step, False))
        depart.append(Moment(departure, leaves_s, step, True))
        clock_s = leaves_s
    points = tuple(line.points[place].id for place in train_class.route)
    return Path(train_class, points, tuple(arrive), tuple(depart), waits, tuple(nodes))


def fits_loop(line: Line, train_class: TrainClass, place: int) -> bool:
    length_m = line.points[place].loop_length_m
    return length_m is None or train_class.length_m <= length_m


def _losses(line: Line, train_class: TrainClass, step: int, place: int) -> tuple[int, int] | None:
    """What braking and starting cost if the train waits here, or None if it cannot."""
    if not train_class.max_wait_s or step == len(train_class.route) - 1:
        return None
    point = line.points[place]
    has_room = point.loops(train_class.forward) > 0 and fits_loop(line, train_class, place)
    if not (has_room or point.hold or line.is_junction(place)):
        return None
    if train_class.dwell_s[step] is not None:
        return 0, 0
    brake_s, start_s = train_class.brake_loss_s, train_class.start_loss_s
    return (brake_s, start_s) if brake_s + start_s < train_class.max_wait_s else None
