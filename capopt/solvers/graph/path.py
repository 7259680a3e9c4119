"""How one train's times hang on a few unknowns, its nodes.

A node holds the train's start plus all that it has waited so far. Every arrival and departure
is one node plus a constant, so a train that cannot wait has a single node.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from capopt.railway.line import Line
from capopt.railway.timetable import Call
from capopt.railway.train_class import TrainClass
from capopt.solvers.graph.rule import Leeway


class Moment(NamedTuple):
    """An arrival or departure: at `offset_s` after the value of `node`."""

    node: int
    offset_s: int
    step: int
    departs: bool


class Wait(NamedTuple):
    """A point where the train may stand longer, with the nodes that hold its times there.

    The losses are 0 at a planned stop. `before` and `arrival` are one node unless braking costs
    time, and so are `departure` and `after` unless starting does. `most_s` is the most that it
    stands beyond its dwell. If `halt_matters`, standing at all is a choice of its own.
    """

    step: int
    brake_s: int
    start_s: int
    before: int
    arrival: int
    departure: int
    after: int
    most_s: int
    halt_matters: bool


@dataclass(frozen=True, eq=False)
class Path:
    """Trains of one class that have one leeway. `train_class.count` says how many."""

    train_class: TrainClass
    leeway: Leeway
    points: tuple[str, ...]
    arrive: tuple[Moment, ...]
    depart: tuple[Moment, ...]
    waits: dict[int, Wait]
    slows: dict[int, int]
    """For each node that running slower adds, the most that it lies after the one before it."""
    nodes: tuple[Moment, ...]
    """For each node, the first moment that hangs on it."""
    gains_s: tuple[int, ...]
    """For each node, the sum of all that each wait and slowing before it could add by itself."""

    @cached_property
    def max_wait_s(self) -> int:
        return self.late_s(-1)

    def late_s(self, node: int) -> int:
        """The most that a node lies after the start."""
        return min(self.gains_s[node], self.leeway.wait_s)

    @cached_property
    def low(self) -> int:
        return min(self.train_class.route[0], self.train_class.route[-1])

    @cached_property
    def high(self) -> int:
        return max(self.train_class.route[0], self.train_class.route[-1])

    def step(self, place: int) -> int:
        return abs(place - self.train_class.route[0])

    def passes(self, place: int) -> bool:
        """The point lies inside the route, so the train occupies a track there."""
        return self.low < place < self.high

    def enter_and_leave(self, section: int) -> tuple[Moment, Moment]:
        step = section - self.low if self.train_class.forward else self.high - section - 1
        return self.depart[step], self.arrive[step + 1]

    def least_stand_s(self, place: int) -> int:
        return self.train_class.dwell_s[self.step(place)] or 0

    def most_stand_s(self, place: int) -> int:
        wait = self.waits.get(self.step(place))
        return self.least_stand_s(place) + (wait.most_s if wait else 0)

    def fixed_arrival_s(self, place: int) -> int:
        assert self.leeway.fixed and self.leeway.window_s
        return self.leeway.window_s[0] + self.arrive[self.step(place)].offset_s

    def stops(self, step: int) -> bool | None:
        """Whether it starts, ends or stands at this step. None if that is up to the search."""
        if not 0 < step < len(self.points) - 1 or self.train_class.dwell_s[step] is not None:
            return True
        return None if step in self.waits else False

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
        # A node that lies between a halt and a section has no moment of its own.
        for wait in self.waits.values():
            halted = times[wait.departure] > times[wait.arrival]
            times[wait.before] = times[wait.arrival] - halted * wait.brake_s
            times[wait.after] = times[wait.departure] + halted * wait.start_s
        return times


def path_of(line: Line, leeway: Leeway) -> Path:
    train_class, first = leeway.train_class, Moment(0, 0, 0, True)
    arrive, depart, nodes, gains_s = [first._replace(departs=False)], [first], [first], [0]
    waits, slows = {}, {}

    def node(gain_s: int, offset_s: int, step: int, departs: bool) -> int:
        """A new node if time can be gained here, else the last."""
        if gain_s:
            nodes.append(Moment(len(nodes), offset_s, step, departs))
            gains_s.append(gains_s[-1] + gain_s)
        return len(nodes) - 1

    clock_s = 0
    for step in range(1, len(train_class.route)):
        clock_s += train_class.run_s[step - 1]
        dwell_s = train_class.dwell_s[step]
        leaves_s = clock_s + (dwell_s or 0)
        slow_s = min(leeway.slow_s.get(step - 1, 0), leeway.wait_s)
        before = arrival = departure = node(slow_s, clock_s, step, False)
        if slow_s:
            slows[before] = slow_s
        brake_s, start_s = leeway.losses_s if dwell_s is None else (0, 0)
        if (most_s := min(leeway.stand_s.get(step, 0), leeway.wait_s - brake_s - start_s)) > 0:
            arrival = node(brake_s, clock_s, step, False)
            departure = node(most_s, leaves_s, step, True)
            after = node(start_s, leaves_s + train_class.run_s[step], step + 1, False)
            matters = dwell_s is None and (leeway.halts_matter or brake_s + start_s > 0)
            waits[step] = Wait(
                step, brake_s, start_s, before, arrival, departure, after, most_s, matters
            )
        arrive.append(Moment(arrival, clock_s, step, False))
        depart.append(Moment(departure, leaves_s, step, True))
        clock_s = leaves_s
    points = tuple(line.points[place].id for place in train_class.route)
    moments = tuple(arrive), tuple(depart)
    return Path(train_class, leeway, points, *moments, waits, slows, tuple(nodes), tuple(gains_s))
