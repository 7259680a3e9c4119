"""For a large timetable: the places where trains come close enough to need a look at all."""

import numpy as np
from numpy.typing import NDArray

from capopt.railway.instance import Instance
from capopt.railway.line import Line
from capopt.railway.timetable import Timetable

_Ints = NDArray[np.int64]


def close_places(
    instance: Instance, line: Line, timetable: Timetable
) -> tuple[list[int], list[int]]:
    """The sections and the points that may hold a conflict. All others are certainly clear."""
    routes = {each.id: each.route for each in instance.classes}
    shape = (len(line.points), len(timetable.trains))
    arrive, depart = np.zeros(shape, dtype=np.int64), np.zeros(shape, dtype=np.int64)
    for number, train in enumerate(timetable.trains):
        _, arrivals, departures = zip(*train.times, strict=True)
        route = list(routes[train.class_id])
        arrive[route, number], depart[route, number] = arrivals, departures
    first, last = (np.array([routes[t.class_id][end] for t in timetable.trains]) for end in (0, -1))
    low, high, forward = np.minimum(first, last), np.maximum(first, last), first < last
    stated_s = max(
        (gap_s for row in instance.headways_s.values() for gap_s in row.values()), default=0
    )
    cycle_s, clearing_s = timetable.cycle_s, instance.clearing_s
    sections, points = [], []
    for place, section in enumerate(line.sections):
        here = (low <= place) & (place < high)
        enter = np.where(forward, depart[place], depart[place + 1])
        leave = np.where(forward, arrive[place + 1], arrive[place])
        close = section.tracks == 1 and _head_on(
            enter[here], leave[here], forward[here], cycle_s, clearing_s
        )
        for way in (here & forward, here & ~forward):
            entering_s, leaving_s, _ = _to_next(enter[way], leave[way], cycle_s)
            close |= bool(
                (np.minimum(entering_s, leaving_s) < max(section.headway_s, stated_s)).any()
            )
        sections += [place] * close
        inside = here & (low < place)
        shared = line.sections[place - 1].tracks == section.tracks == 1
        for group in (inside,) if shared else (inside & forward, inside & ~forward):
            arriving_s, _, stands_s = _to_next(arrive[place, group], depart[place, group], cycle_s)
            if (arriving_s < np.maximum(stands_s, 0) + clearing_s).any():
                points.append(place)
                break
    return sections, points


def _to_next(begins: _Ints, ends: _Ints, cycle_s: int) -> tuple[_Ints, _Ints, _Ints]:
    """By beginning: how much later the next train begins and ends, and each one's length."""
    order = np.argsort(begins % cycle_s, kind="stable")
    phases, lengths = begins[order] % cycle_s, (ends - begins)[order]
    later = np.diff(phases, append=phases[:1] + cycle_s)
    return later, later + np.roll(lengths, -1) - lengths, lengths


def _head_on(
    enter: _Ints, leave: _Ints, forward: NDArray[np.bool_], cycle_s: int, clearing_s: int
) -> bool:
    """While each direction keeps its order, only the last train before a change counts."""
    later_s, _, takes_s = _to_next(enter, leave, cycle_s)
    ways = forward[np.argsort(enter % cycle_s, kind="stable")]
    return bool(((ways != np.roll(ways, -1)) & (later_s < takes_s + clearing_s)).any())
