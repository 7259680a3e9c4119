"""What a planner reads off a timetable: who overtakes or crosses whom, and who waits."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import Literal, NamedTuple

from capopt.railway.instance import Instance
from capopt.railway.timetable import Call, Timetable, Train


class Meeting(NamedTuple):
    """`passing` overtakes or crosses `standing`.

    `time_s` is when it arrives, on the clock of `standing`'s own times; `laps` says how many
    cycles later than listed the passing train runs.
    """

    kind: Literal["overtakes", "crosses"]
    point: str
    standing: str
    passing: str
    time_s: int
    laps: int


def waiting_s(instance: Instance, timetable: Timetable) -> dict[str, int]:
    """How much longer than its least each train's journey is, by train id."""
    least = {each.id: each.journey_s for each in instance.classes}
    return {
        train.id: train.times[-1].arrive_s - train.start_s - least[train.class_id]
        if train.times
        else 0
        for train in timetable.trains
    }


def meetings(instance: Instance, timetable: Timetable) -> list[Meeting]:
    """Every overtake, and every crossing where single track begins or goes on, in line order."""
    line = instance.line
    if line is None:
        return []
    forward = {each.id: each.forward for each in instance.classes}
    roomy = [
        point.id
        for place, point in enumerate(line.points)
        if point.has_loops or line.is_junction(place)
    ]
    calls: dict[str, list[tuple[Train, Call]]] = {point: [] for point in roomy}
    for train in timetable.trains:
        for call in train.times[1:-1]:
            if call.point in calls:
                calls[call.point].append((train, call))
    found = []
    for place, point in enumerate(line.points):
        crossing_point = line.is_shared(place) or line.is_junction(place)
        for train, call, other, other_call, laps in _arrivals_during_stops(
            calls.get(point.id, []), timetable.cycle_s
        ):
            shift_s = laps * timetable.cycle_s
            time_s = other_call.arrive_s + shift_s
            if forward[train.class_id] == forward[other.class_id]:
                if other_call.depart_s + shift_s < call.depart_s:
                    found.append(Meeting("overtakes", point.id, train.id, other.id, time_s, laps))
            elif crossing_point and (time_s > call.arrive_s or forward[train.class_id]):
                found.append(Meeting("crosses", point.id, train.id, other.id, time_s, laps))
    return sorted(found, key=lambda each: (line.index[each.point], each.time_s))


def _arrivals_during_stops(
    calls: list[tuple[Train, Call]], cycle_s: int
) -> Iterator[tuple[Train, Call, Train, Call, int]]:
    calls.sort(key=lambda entry: entry[1].arrive_s % cycle_s)
    phases = [call.arrive_s % cycle_s for _, call in calls]
    for train, call in calls:
        if call.depart_s == call.arrive_s:
            continue
        lap, phase = divmod(call.arrive_s, cycle_s)
        place = lap * len(calls) + bisect_left(phases, phase)
        while True:
            lap, rank = divmod(place, len(calls))
            if lap * cycle_s + phases[rank] > call.depart_s:
                break
            other, other_call = calls[rank]
            if other is not train:
                yield train, call, other, other_call, lap - other_call.arrive_s // cycle_s
            place += 1
