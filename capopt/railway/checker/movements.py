"""A timetable as the checks read it: by train, by section and by point."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from typing import NamedTuple

from capopt.railway.checker.conflict import Conflict
from capopt.railway.instance import Instance
from capopt.railway.timetable import Timetable, Train
from capopt.railway.train_class import TrainClass

_CALLS_WORTH_SCREENING = 20_000


class Passage(NamedTuple):
    """A train on a section, which it enters after the call `step` of its route."""

    phase_s: int
    takes_s: int
    enter_s: int
    forward: bool
    train: Train
    step: int


class Visit(NamedTuple):
    """A train at a point inside its route."""

    phase_s: int
    stands_s: int
    arrive_s: int
    forward: bool
    train: Train


class Movements:
    def __init__(self, instance: Instance, timetable: Timetable) -> None:
        assert instance.line is not None
        self.instance, self.line, self.timetable = instance, instance.line, timetable
        self.cycle_s = timetable.cycle_s
        self.classes = {each.id: each for each in instance.classes}
        self.journeys = [(train, self.classes[train.class_id]) for train in timetable.trains]
        self.passages, self.visits = cache(self._passages), cache(self._visits)

    @cached_property
    def fixed(self) -> set[str]:
        """The trains that are today's own: each starts at one of its `departs`, and never waits."""
        open_s = Counter(
            (each.id, time_s % self.cycle_s)
            for each in self.instance.classes
            if each.keep_within_s == 0
            for time_s in each.departs_s
        )
        found = set()
        for train, each in self.journeys if open_s else ():
            if open_s[each.id, train.start_s] and not waited_s(train, each):
                open_s[each.id, train.start_s] -= 1
                found.add(train.id)
        return found

    @cached_property
    def close_places(self) -> tuple[Sequence[int], Sequence[int]]:
        """The sections and the points at which rules 4 to 7 could be broken."""
        sections = len(self.line.sections)
        if len(self.journeys) * sections < _CALLS_WORTH_SCREENING:
            return range(sections), range(1, sections)
        from capopt.railway.checker.screening import close_places

        return close_places(self.instance, self.line, self.timetable)

    def ends(self, section: int, forward: bool) -> tuple[str, ...]:
        """A section's two points, in running order."""
        ids = (self.line.points[section].id, self.line.points[section + 1].id)
        return ids if forward else ids[::-1]

    def one_way(self, section: int) -> Iterator[list[Passage]]:
        for forward in (True, False):
            yield [each for each in self.passages(section) if each.forward == forward]

    def followers(
        self, passages: Sequence[Passage], rank: int, within_s: int
    ) -> Iterator[tuple[Passage, int]]:
        """The next copy of each train that enters less than `within_s` later, and how much later.

        Later copies are further behind still, so they break no rule that this one keeps.
        """
        count = len(passages)
        for place in range(rank + 1, rank + count + 1):
            follower = passages[place % count]
            later_s = follower.phase_s + place // count * self.cycle_s - passages[rank].phase_s
            if later_s >= within_s:
                return
            yield follower, later_s

    def not_yet_cleared(self, rule: int, section: int, *, opposing: bool) -> Iterator[Conflict]:
        """Trains that enter before an opposing train, or else one ahead, has cleared."""
        passages = self.passages(section)
        for rank, first in enumerate(passages):
            free_s = first.takes_s + self.instance.clearing_s
            for second, later_s in self.followers(passages, rank, free_s):
                if (second.forward != first.forward) == opposing:
                    message = f"the second enters {free_s - later_s} s before the first has cleared"
                    trains, ends = (
                        (first.train.id, second.train.id),
                        self.ends(section, first.forward),
                    )
                    yield Conflict(rule, trains, ends, first.enter_s + later_s, message)

    def _passages(self, section: int) -> list[Passage]:
        """In the order of entering."""
        found = []
        for train, each in self.journeys:
            forward = each.route[1] > each.route[0]
            step = section - each.route[0] if forward else each.route[0] - section - 1
            if 0 <= step < len(each.route) - 1:
                enter_s = train.times[step].depart_s
                takes_s = train.times[step + 1].arrive_s - enter_s
                found.append(
                    Passage(enter_s % self.cycle_s, takes_s, enter_s, forward, train, step)
                )
        return sorted(found, key=lambda passage: passage.phase_s)

    def _visits(self, place: int) -> list[Visit]:
        """In the order of arriving."""
        found = []
        for train, each in self.journeys:
            forward = each.route[1] > each.route[0]
            step = place - each.route[0] if forward else each.route[0] - place
            if 0 < step < len(each.route) - 1:
                _, arrive_s, depart_s = train.times[step]
                stands_s = max(depart_s - arrive_s, 0)
                found.append(Visit(arrive_s % self.cycle_s, stands_s, arrive_s, forward, train))
        return sorted(found, key=lambda visit: visit.phase_s)


def waited_s(train: Train, train_class: TrainClass) -> int:
    return train.times[-1].arrive_s - train.times[0].depart_s - train_class.journey_s


def halts(train: Train, train_class: TrainClass, step: int) -> bool:
    """It stands inside its route where it has no planned stop."""
    _, arrive_s, depart_s = train.times[step]
    inside = 0 < step < len(train.times) - 1
    return depart_s > arrive_s and inside and train_class.dwell_s[step] is None


def lost_s(train: Train, train_class: TrainClass, step: int) -> int:
    """What halts add to the section after the call `step`."""
    starts, brakes = halts(train, train_class, step), halts(train, train_class, step + 1)
    return starts * train_class.start_loss_s + brakes * train_class.brake_loss_s
