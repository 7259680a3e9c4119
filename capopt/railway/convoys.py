"""Whether a timetable runs its single track one way at a time, in convoys."""

from collections import defaultdict
from itertools import groupby, pairwise
from typing import NamedTuple

from capopt.railway.instance import Instance
from capopt.railway.timetable import Timetable

_MORE_THAN_NEEDED = 3


class Convoy(NamedTuple):
    """So many `trains` run in a row over the section from point `low`, towards the point
    `towards`. Meanwhile no train enters it the other way for `closed_s`."""

    trains: int
    low: int
    towards: str
    closed_s: int


def longest_convoy(instance: Instance, timetable: Timetable) -> Convoy | None:
    """The most trains in a row on single track, if that is three more than need be: the busier
    direction must run some in a row however well the two alternate."""
    line, cycle_s = instance.line, timetable.cycle_s
    entries: dict[int, list[tuple[int, bool]]] = defaultdict(list)
    routes = {each.id: each.route for each in instance.classes}
    for train in timetable.trains if line else ():
        for (here, there), call in zip(pairwise(routes[train.class_id]), train.times, strict=False):
            if line and line.sections[min(here, there)].tracks == 1:
                entries[min(here, there)].append((call.depart_s % cycle_s, here < there))
    found = []
    for low, passing in sorted(entries.items()):
        forward = sum(way for _, way in passing)
        counts = {True: forward, False: len(passing) - forward}
        twice = [
            (time_s + later_s, way) for later_s in (0, cycle_s) for time_s, way in sorted(passing)
        ]
        rows = [list(row) for _, row in groupby(twice, key=lambda entry: entry[1])]
        for before, row, after in zip(rows, rows[1:], rows[2:], strict=False):
            way = row[0][1]
            if line and len(row) >= -(-counts[way] // counts[not way]) + _MORE_THAN_NEEDED:
                towards = line.points[low + way].id
                found.append(Convoy(len(row), low, towards, after[0][0] - before[-1][0]))
    return max(found, key=lambda each: (each.trains, each.closed_s), default=None)
