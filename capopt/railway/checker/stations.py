"""Rules 6 and 7: trains at the same point."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from capopt.railway.checker.conflict import Conflict
from capopt.railway.instance import Instance
from capopt.railway.line import Line
from capopt.railway.timetable import Timetable, Train


class _Visit(NamedTuple):
    phase_s: int
    stands_s: int
    arrive_s: int
    forward: bool
    too_long: bool
    train: Train


_Copy = tuple[int, int]
"""A visit's rank in order of arrival, and the cycle in which this copy of it arrives."""


def station_conflicts(
    instance: Instance, line: Line, timetable: Timetable, places: Iterable[int]
) -> Iterator[Conflict]:
    cycle_s = timetable.cycle_s
    classes = {each.id: each for each in instance.classes}
    for place in places:
        point = line.points[place]
        visits = []
        for train in timetable.trains:
            each = classes[train.class_id]
            forward = each.route[1] > each.route[0]
            step = place - each.route[0] if forward else each.route[0] - place
            if 0 < step < len(each.route) - 1:
                _, arrive_s, depart_s = train.times[step]
                too_long = point.loop_length_m is not None and each.length_m > point.loop_length_m
                stands_s = max(depart_s - arrive_s, 0)
                visits.append(
                    _Visit(arrive_s % cycle_s, stands_s, arrive_s, forward, too_long, train)
                )
        visits.sort(key=lambda visit: visit.phase_s)
        down = [visit for visit in visits if visit.forward]
        up = [visit for visit in visits if not visit.forward]
        groups = [(down, point.loops_forward), (up, point.loops_backward)]
        if line.sections[place - 1].tracks == line.sections[place].tracks == 1:
            groups = [(visits, point.loops_forward)]
        for group, loops in groups:
            yield from _overfull(group, loops, instance.clearing_s, cycle_s, point.id)
        for group in (down, up):
            yield from _overtakes(group, instance.max_overtakes, cycle_s, point.id)


def _crowds(visits: list[_Visit], clearing_s: int, cycle_s: int, most: int) -> list[list[_Copy]]:
    """Who is at the point as each train arrives, itself last; old copies past `most` are cut."""

    def free_at(copy: _Copy) -> int:
        visit = visits[copy[0]]
        return visit.phase_s + copy[1] * cycle_s + visit.stands_s + clearing_s

    present = [
        (rank, -back)
        for rank, visit in enumerate(visits)
        for back in range(1, min((free_at((rank, 0)) - 1) // cycle_s, most + 1) + 1)
    ]
    crowds = []
    for rank, visit in enumerate(visits):
        present = [copy for copy in present if free_at(copy) > visit.phase_s] + [(rank, 0)]
        crowds.append(present)
    return crowds


def _overfull(
    visits: list[_Visit], loops: int, clearing_s: int, cycle_s: int, point: str
) -> Iterator[Conflict]:
    def conflict(crowd: list[_Copy], message: str) -> Conflict:
        trains = tuple(visits[rank].train.id for rank, _ in reversed(crowd))
        return Conflict(6, trains, (point,), visits[crowd[-1][0]].arrive_s, message)

    crowds = _crowds(visits, clearing_s, cycle_s, 1 + loops)
    overfull = [crowd for crowd in crowds if len(crowd) > 1 + loops]
    for crowd in overfull:
        yield conflict(crowd, f"{len(crowd)} trains are here at once; it holds {1 + loops}")
    if not overfull and loops and any(visit.too_long for visit in visits):
        stuck = _no_main_track_plan(visits, crowds, loops)
        if stuck is not None:
            yield conflict(stuck, "no use of main track and loops suits the over-length trains")


def _no_main_track_plan(
    visits: list[_Visit], crowds: list[list[_Copy]], loops: int
) -> list[_Copy] | None:
    """The crowd at which every plan for the main track fails, or None if one plan works.

    A plan says who holds the main track, if anyone, at each arrival. It must come round to
    its own beginning, since each train uses the same track in every cycle.
    """
    furthest = 0
    for opening in [None, *((rank, lap - 1) for rank, lap in crowds[-1])]:
        holders: set[_Copy | None] = {opening}
        for rank, crowd in enumerate(crowds):
            staying = {holder if holder in crowd else None for holder in holders}
            holders = {(rank, 0)} if None in staying else set()
            if not visits[rank].too_long:
                holders |= staying - {None} if len(crowd) > loops else staying
            if not holders:
                furthest = max(furthest, rank)
                break
        if (opening and (opening[0], opening[1] + 1)) in holders:
            return None
    return crowds[furthest]


def _overtakes(
    visits: list[_Visit], most: int | None, cycle_s: int, point: str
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
