"""Trains that arrive after another and leave before it."""

from bisect import bisect_right
from collections.abc import Iterator

from capopt.railway.checker.conflict import Conflict
from capopt.railway.checker.movements import Movements, Visit


def check(movements: Movements) -> Iterator[Conflict]:
    most, cycle_s = movements.instance.max_overtakes, movements.cycle_s
    for place in movements.close_places[1]:
        for forward in (True, False):
            visits = [visit for visit in movements.visits(place) if visit.forward == forward]
            yield from _overtakes(visits, most, cycle_s, movements.line.points[place].id)


def _overtakes(
    visits: list[Visit], most: int | None, cycle_s: int, point: str
) -> Iterator[Conflict]:
    phases = [visit.phase_s for visit in visits]
    count = len(visits)
    for standing in visits:
        if not standing.stands_s:
            continue
        passers, passes = [], 0
        first = bisect_right(phases, standing.phase_s)
        for place in range(first, first + count):
            other = visits[place % count]
            later_s = other.phase_s + place // count * cycle_s - standing.phase_s
            if later_s >= standing.stands_s:
                break
            ahead_s = standing.stands_s - later_s - other.stands_s
            if ahead_s > 0:
                passers.append(other.train.id)
                passes += -(-ahead_s // cycle_s)
                if other.train.class_id == standing.train.class_id:
                    pair = (standing.train.id, other.train.id)
                    message = "the second overtakes a train of its own class"
                    yield Conflict(7, pair, (point,), standing.arrive_s + later_s, message)
        if most is not None and passes > most:
            message = f"{passes} trains overtake the first; max_overtakes is {most}"
            yield Conflict(7, (standing.train.id, *passers), (point,), standing.arrive_s, message)
