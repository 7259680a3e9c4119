"""Successive departures of a class, at its first point and at each planned stop."""

from collections.abc import Iterator

from capopt.railway.checker.conflict import Conflict
from capopt.railway.checker.movements import Movements
from capopt.railway.timetable import Train


def check(movements: Movements) -> Iterator[Conflict]:
    for each in movements.instance.classes:
        if each.even_within_s is not None:
            trains = [train for train, other in movements.journeys if other is each]
            for step, dwell_s in enumerate(each.dwell_s if len(trains) > 1 else ()):
                if step == 0 or dwell_s is not None:
                    yield from _uneven(trains, step, each.even_within_s, movements.cycle_s)


def _uneven(trains: list[Train], step: int, within_s: int, cycle_s: int) -> Iterator[Conflict]:
    count = len(trains)
    ordered = sorted(trains, key=lambda train: train.times[step].depart_s % cycle_s)
    phases = [train.times[step].depart_s % cycle_s for train in ordered]
    phases.append(phases[0] + cycle_s)
    for rank, train in enumerate(ordered):
        apart_s = phases[rank + 1] - phases[rank]
        if abs(apart_s * count - cycle_s) >= (within_s + 1) * count:
            message = (
                f"they depart {apart_s} s apart; even spacing is {cycle_s / count:.1f} s, "
                f"to within {within_s} s"
            )
            pair = (train.id, ordered[(rank + 1) % count].id)
            call = train.times[step]
            yield Conflict(8, pair, (call.point,), call.depart_s, message)
