"""Rules 4 and 5: trains on the same section."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from capopt.railway.checker.conflict import Conflict
from capopt.railway.instance import Instance
from capopt.railway.line import Line
from capopt.railway.timetable import Timetable, Train


class _Passage(NamedTuple):
    phase_s: int
    takes_s: int
    enter_s: int
    forward: bool
    train: Train


def section_conflicts(
    instance: Instance, line: Line, timetable: Timetable, places: Iterable[int]
) -> Iterator[Conflict]:
    cycle_s = timetable.cycle_s
    routes = {each.id: each.route for each in instance.classes}
    longest_s = {key: max(row.values(), default=0) for key, row in instance.headways_s.items()}
    for place in places:
        section = line.sections[place]
        passages = []
        for train in timetable.trains:
            route = routes[train.class_id]
            forward = route[1] > route[0]
            step = place - route[0] if forward else route[0] - place - 1
            if 0 <= step < len(route) - 1:
                enter_s = train.times[step].depart_s
                takes_s = train.times[step + 1].arrive_s - enter_s
                passages.append(_Passage(enter_s % cycle_s, takes_s, enter_s, forward, train))
        passages.sort(key=lambda passage: passage.phase_s)
        ends = (line.points[place].id, line.points[place + 1].id)
        for forward in (True, False):
            one_way = [passage for passage in passages if passage.forward == forward]
            yield from _too_close(instance, longest_s, section.headway_s, one_way, cycle_s, ends)
        if section.tracks == 1:
            yield from _head_on(instance.clearing_s, passages, cycle_s, ends)


def _followers(
    passages: list[_Passage], rank: int, cycle_s: int, within_s: int
) -> Iterator[tuple[_Passage, int]]:
    """The next copy of each train that enters less than `within_s` later, and how much later.

    Later copies are further behind still, so they break no rule that this one keeps.
    """
    count = len(passages)
    for place in range(rank + 1, rank + count + 1):
        follower = passages[place % count]
        later_s = follower.phase_s + place // count * cycle_s - passages[rank].phase_s
        if later_s >= within_s:
            return
        yield follower, later_s


def _too_close(
    instance: Instance,
    longest_s: dict[str, int],
    section_headway_s: int,
    passages: list[_Passage],
    cycle_s: int,
    ends: tuple[str, str],
) -> Iterator[Conflict]:
    fastest_s = min((passage.takes_s for passage in passages), default=0)
    for rank, leader in enumerate(passages):
        row = instance.headways_s.get(leader.train.class_id, {})
        reach_s = max(section_headway_s, longest_s.get(leader.train.class_id, 0))
        reach_s += leader.takes_s - fastest_s
        for follower, entering_s in _followers(passages, rank, cycle_s, reach_s):
            headway_s = max(section_headway_s, row.get(follower.train.class_id, 0))
            leaving_s = entering_s + follower.takes_s - leader.takes_s
            if entering_s < headway_s:
                message = f"they enter {entering_s} s apart; the headway is {headway_s} s"
            elif leaving_s < 0:
                message = "the second passes the first between two points"
            elif leaving_s < headway_s:
                end = ends[leader.forward]
                message = f"they reach {end} {leaving_s} s apart; the headway is {headway_s} s"
            else:
                continue
            time_s = leader.enter_s + (0 if entering_s < headway_s else leader.takes_s)
            points = ends if leader.forward else ends[::-1]
            yield Conflict(4, (leader.train.id, follower.train.id), points, time_s, message)


def _head_on(
    clearing_s: int, passages: list[_Passage], cycle_s: int, ends: tuple[str, str]
) -> Iterator[Conflict]:
    if len({passage.forward for passage in passages}) < 2:
        return
    for rank, first in enumerate(passages):
        free_s = first.takes_s + clearing_s
        for second, later_s in _followers(passages, rank, cycle_s, free_s):
            if second.forward != first.forward:
                message = f"the second enters {free_s - later_s} s before the first has cleared"
                points = ends if first.forward else ends[::-1]
                trains = (first.train.id, second.train.id)
                yield Conflict(5, trains, points, first.enter_s + later_s, message)
