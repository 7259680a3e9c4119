"""Today's trains, from their classes' `departs`, and the tracks that they share."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import groupby
from typing import NamedTuple

from capopt.railway.durations import format_clock
from capopt.railway.instance import Instance
from capopt.railway.line import Line
from capopt.railway.train_class import TrainClass
from capopt.results.compression import Direction


@dataclass(frozen=True, eq=False)
class ClassTimes:
    """A class's times after its start: at each point, and on each section, by place.

    A closure takes the track as a train does, and so has such times too, but only on sections.
    """

    class_id: str
    forward: bool
    arrive_s: dict[int, int]
    depart_s: dict[int, int]
    enter_s: dict[int, int]
    leave_s: dict[int, int]
    stops: frozenset[int] = frozenset()
    is_closure: bool = False


class Departure(NamedTuple):
    """`laps` counts the periods by which this copy of a train runs later than it is listed."""

    path: ClassTimes
    start_s: int
    laps: int = 0

    @property
    def name(self) -> str:
        return f"{self.path.class_id} {format_clock(self.start_s).removesuffix(':00')}"

    def enters_s(self, section: int, period_s: int) -> int:
        return self.start_s + self.laps * period_s + self.path.enter_s[section]

    def later(self, laps: int) -> "Departure":
        return Departure(self.path, self.start_s, self.laps + laps)


class SharedTrack(NamedTuple):
    """Neighbouring sections, in running order, that carry the very same trains."""

    direction: Direction
    sections: Sequence[int]
    trains: Sequence[Departure]

    @property
    def closed_s(self) -> int:
        closures = (each.path for each in self.trains if each.path.is_closure)
        return sum(each.leave_s[self.sections[0]] for each in closures)

    def ends(self, line: Line) -> tuple[str, str]:
        low, high = line.points[min(self.sections)].id, line.points[max(self.sections) + 1].id
        return (high, low) if self.direction == "backward" else (low, high)


def departures(instance: Instance) -> list[Departure]:
    paths = [(_path(each), each.departs_s) for each in instance.classes if each.departs_s]
    return [Departure(path, start_s) for path, starts_s in paths for start_s in starts_s]


def _path(train_class: TrainClass) -> ClassTimes:
    route, dwells_s = train_class.route, train_class.dwell_s
    planned = (place for place, dwell_s in zip(route, dwells_s, strict=True) if dwell_s is not None)
    stops = frozenset((*route[:1], *planned, *route[-1:]))
    path = ClassTimes(train_class.id, train_class.forward, {}, {}, {}, {}, stops)
    clock_s = 0
    for step, place in enumerate(train_class.route):
        path.arrive_s[place] = clock_s
        clock_s += train_class.dwell_s[step] or 0
        path.depart_s[place] = clock_s
        if step < len(train_class.run_s):
            section = place if path.forward else place - 1
            path.enter_s[section] = clock_s
            clock_s += train_class.run_s[step]
            path.leave_s[section] = clock_s
    return path


def stretches(instance: Instance, line: Line, trains: Sequence[Departure]) -> Iterator[SharedTrack]:
    """The line, split wherever a train joins or leaves, and where a closure begins or ends."""
    places = range(len(line.sections))

    @cache
    def closure(begin_s: int, lasts_s: int) -> Departure:
        enter_s, leave_s = dict.fromkeys(places, 0), dict.fromkeys(places, lasts_s)
        return Departure(
            ClassTimes("closure", True, {}, {}, enter_s, leave_s, is_closure=True), begin_s
        )

    users = [
        {
            direction: [*sharing, *(closure(*each) for each in _closed(instance, place))]
            for direction, sharing in _users(line, place, trains).items()
            if sharing
        }
        for place in places
    ]
    directions: tuple[Direction, ...] = ("both", "forward", "backward")
    for direction in directions:
        along = places[:: -1 if direction == "backward" else 1]
        for sharing, group in groupby(along, [each.get(direction) for each in users].__getitem__):
            if sharing:
                yield SharedTrack(direction, list(group), sharing)


def _closed(instance: Instance, section: int) -> list[tuple[int, int]]:
    """When each closure of a section begins, and how long it lasts. Any that overlap are one."""
    period_s, joined = instance.period_s, list[list[int]]()
    own = [each for each in instance.closures if section in range(*each.span)]
    copies = (
        (each.begin_s % period_s + lap * period_s, each.end_s - each.begin_s)
        for each in own
        for lap in (-1, 0, 1)
    )
    for begin_s, lasts_s in sorted(copies):
        if joined and begin_s <= joined[-1][1]:
            joined[-1][1] = max(joined[-1][1], begin_s + lasts_s)
        else:
            joined.append([begin_s, begin_s + lasts_s])
    once = [(begin_s, end_s - begin_s) for begin_s, end_s in joined if 0 <= begin_s < period_s]
    return once or [(0, period_s)] * bool(own)


def _users(line: Line, place: int, trains: Sequence[Departure]) -> dict[Direction, list[Departure]]:
    here = [train for train in trains if place in train.path.enter_s]
    forward = [train for train in here if train.path.forward]
    backward = [train for train in here if not train.path.forward]
    if forward and backward and line.sections[place].tracks == 1:
        return {"both": here}
    return {"forward": forward, "backward": backward}


def in_order(
    trains: Sequence[Departure], sections: Sequence[int], period_s: int
) -> list[Departure]:
    """The copy of each train that enters the first section within one period, in that order.

    Of trains that enter together, the one that is ahead soonest afterwards comes first.
    """
    first = sections[0]
    copies = [train.later(-(train.enters_s(first, period_s) // period_s)) for train in trains]
    copies.sort(key=lambda train: train.enters_s(first, period_s))
    ordered = []
    for _, group in groupby(copies, lambda train: train.enters_s(first, period_s)):
        together = list(group)
        if len(together) > 1:
            together.sort(key=lambda train: _progress(train.path, sections))
        ordered += together
    return ordered


def _progress(path: ClassTimes, sections: Sequence[int]) -> list[int]:
    start_s = path.enter_s[sections[0]]
    return [times[at] - start_s for at in sections for times in (path.enter_s, path.leave_s)]
