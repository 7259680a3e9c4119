"""The pairs of trains that bear on each other directly in a given timetable."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from capopt.railway.timetable import Timetable
from capopt.solvers.graph.path import Path
from capopt.solvers.graph.traffic import Traffic


def neighbours(
    traffic: Traffic, timetable: Timetable, paths: Sequence[Path]
) -> set[tuple[int, int]]:
    """While these pairs keep their order and their distance, every other pair does too.

    Fixed trains need not keep clear of each other, so each is a neighbour of all that are free.
    """
    line, cycle_s = traffic.line, timetable.cycle_s
    fixed = {number for number, path in enumerate(paths) if path.leeway.fixed}
    pairs = {(one, other) for one in fixed for other in range(len(paths)) if other not in fixed}
    entries: dict[tuple[int, bool | None], list[tuple[int, int]]] = defaultdict(list)
    visits: dict[tuple[int, bool], list[tuple[int, int, int]]] = defaultdict(list)
    for number, (train, path) in enumerate(zip(timetable.trains, paths, strict=True)):
        route, forward = path.train_class.route, path.train_class.forward
        for step, (_, arrive_s, depart_s) in enumerate(() if number in fixed else train.times[:-1]):
            place, section = route[step], min(route[step : step + 2])
            for way in (forward, None) if traffic.spacings(section, False) else (forward,):
                entries[section, way].append((depart_s % cycle_s, number))
            if step:
                stays_s = depart_s - arrive_s + traffic.instance.clearing_s
                group = (place, forward or traffic.shared[place])
                visits[group].append((arrive_s % cycle_s, number, stays_s))
    uneven = [each for s in range(len(line.sections)) for each in traffic.spacings(s, True)]
    tables = {id(each.by_class): each.by_class for each in uneven if each.by_class}.values()
    by_event_s = max((each.seconds for each in uneven if not each.additive), default=0)
    longest_s = [
        max([by_event_s, *(s for table in tables for s in table.get(train.class_id, {}).values())])
        for train in timetable.trains
    ]
    least_s = min(each.headway_s for each in line.sections)
    for passing in entries.values():
        order = [number for _, number in sorted(passing)]
        for rank, leader in enumerate(order):
            # A spacing that binds only some followers can reach past the trains between.
            reach = min(max(-(-longest_s[leader] // least_s), 1), len(order))
            pairs.update((leader, order[(rank + k) % len(order)]) for k in range(1, reach + 1))
    for calling in visits.values():
        pairs.update(_until_cleared(sorted(calling), cycle_s))
    return {(min(pair), max(pair)) for pair in pairs if pair[0] != pair[1]}


def _until_cleared(visits: list[tuple[int, int, int]], cycle_s: int) -> Iterator[tuple[int, int]]:
    """Each train with all who arrive while it is there, and the first who arrives after."""
    for rank, (arrive_s, train, stays_s) in enumerate(visits):
        for place in range(rank + 1, rank + len(visits)):
            later_s, other, _ = visits[place % len(visits)]
            yield train, other
            if later_s + place // len(visits) * cycle_s >= arrive_s + stays_s:
                break
