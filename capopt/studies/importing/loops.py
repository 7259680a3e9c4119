"""Where today's trains overtake or cross, and so where there must be a loop."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from capopt.railway.durations import DAY_S
from capopt.studies.importing.journeys import Journey, Shape


class _Run(NamedTuple):
    start_s: int
    shape: Shape
    times_s: list[int]

    def at(self, place: int) -> tuple[int, int]:
        step = self.shape.route.index(place)
        return self.start_s + self.times_s[2 * step], self.start_s + self.times_s[2 * step + 1]

    def runs_through(self, place: int) -> bool:
        return place in self.shape.route[1:-1]

    def stops_at(self, place: int) -> bool:
        return self.shape.dwell_s[self.shape.route.index(place)] is not None


@dataclass
class Meetings:
    """`overtakes` counts by place and direction, and `crossings` by place.

    `yields` holds the most times that one train of a shape is overtaken or crossed.
    `unplaced` counts the meetings with no point near them at which a train could wait.
    """

    overtakes: Counter[tuple[int, bool]] = field(default_factory=Counter)
    crossings: Counter[int] = field(default_factory=Counter)
    yields: dict[Shape, int] = field(default_factory=dict)
    unplaced: int = 0


def find_meetings(journeys: Sequence[Journey], single: Sequence[bool]) -> Meetings:
    """`single` says for each section whether it is single track."""
    times_s = {shape: shape.times_s for shape in {journey.shape for journey in journeys}}
    starts = dict.fromkeys((each.start_s, each.shape) for each in journeys)
    if not any(any(each.piece.trip.days or ()) for each in journeys):
        # The day's last trains meet the first of the next.
        end_s = max((start_s + times_s[shape][-1] for start_s, shape in starts), default=0)
        starts |= {(s + DAY_S, shape): None for s, shape in starts if s + DAY_S < end_s}
    runs = sorted((_Run(*each, times_s[each[1]]) for each in starts), key=lambda run: run.start_s)
    found, yields = Meetings(), Counter[tuple[int, Shape]]()
    for one, other in _under_way_together(runs):
        common = [place for place in one.shape.route if place in other.shape.route]
        if len(common) < 2:
            continue
        if one.shape.route.step == other.shape.route.step:
            for slow, place in _overtakes(one, other, common):
                found.unplaced += place is None
                if place is not None:
                    found.overtakes[place, one.shape.route.step > 0] += 1
                    yields[slow.start_s, slow.shape] += 1
        elif any(single):
            for place in _crossings(one, other, common, single):
                found.unplaced += place is None
                if place is not None:
                    found.crossings[place] += 1
                    yields.update([(one.start_s, one.shape), (other.start_s, other.shape)])
    for (_, shape), count in yields.items():
        found.yields[shape] = max(count, found.yields.get(shape, 0))
    return found


def _under_way_together(runs: Sequence[_Run]) -> Iterator[tuple[_Run, _Run]]:
    under_way: list[_Run] = []
    for run in runs:
        under_way = [each for each in under_way if each.start_s + each.times_s[-1] > run.start_s]
        yield from ((each, run) for each in under_way if each.shape is not run.shape)
        under_way.append(run)


def _overtakes(one: _Run, other: _Run, common: list[int]) -> Iterator[tuple[_Run, int | None]]:
    """The overtaken train, and where it most likely stands."""
    ahead = None
    for step, place in enumerate(common):
        # At the last point that they share, only the order of arrival says anything.
        event = 0 if place == common[-1] else 1
        lead_s = other.at(place)[event] - one.at(place)[event]
        now = ahead if lead_s == 0 else one if lead_s > 0 else other
        if ahead is not None and now is not ahead:
            near = [at for at in (place, common[step - 1]) if ahead.runs_through(at)]
            yield ahead, next(filter(ahead.stops_at, near), near[0] if near else None)
        ahead = now


def _crossings(
    one: _Run, other: _Run, common: list[int], single: Sequence[bool]
) -> Iterator[int | None]:
    """The point nearest to where two opposing trains meet, if they do so on single track."""
    if other.at(common[0])[0] <= one.at(common[0])[1]:
        return
    if one.at(common[-1])[0] <= other.at(common[-1])[1]:
        return

    def apart_s(place: int) -> int:
        (arrive_s, depart_s), (other_arrive_s, other_depart_s) = one.at(place), other.at(place)
        return max(arrive_s - other_depart_s, other_arrive_s - depart_s)

    met = next(step for step, at in enumerate(common) if one.at(at)[1] >= other.at(at)[0])
    near = [
        at for at in common[met - 1 : met + 1] if one.runs_through(at) or other.runs_through(at)
    ]
    place = min(near, key=apart_s, default=None)
    if single[min(common[met - 1 : met + 1])] and (
        place is None or all(single[place - 1 : place + 1])
    ):
        yield place
