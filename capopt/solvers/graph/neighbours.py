"""The pairs of trains that bear on each other directly in a given timetable."""

from collections import defaultdict
from collections.abc import Iterator

from capopt.railway.timetable import Timetable
from capopt.solvers.graph.traffic import Traffic


def neighbours(traffic: Traffic, timetable: Timetable) -> set[tuple[int, int]]:
    """While these pairs keep their order and their distance, every other pair does too."""
    paths = [traffic.path(train.class_id) for train in timetable.trains]
    line, cycle_s = traffic.line, timetable.cycle_s
    pairs: set[tuple[int, int]] = set()
    entries: dict[tuple[int, bool | None], list[tuple[int, int]]] = defaultdict(list)
    visits: dict[tuple[int, bool], list[tuple[int, int, int]]] = defaultdict(list)
    for number, (train, path) in enumerate(zip(timetable.trains, paths, strict=True)):
        route, forward = path.train_class.route, path.train_class.forward
        for step, (_, arrive_s, depart_s) in enumerate(train.times[:-1]):
            place, section = route[step], min(route[step : step + 2])
            for way in (forward, None) if line.sections[section].tracks == 1 else (forward,):
                entries[section, way].append((depart_s % cycle_s, number))
            if step:
                stays_s = depart_s - arrive_s + traffic.instance.clearing_s
                group = (place, forward or traffic.shared[place])
                visits[group].append((arrive_s % cycle_s, number, stays_s))
    longest_s = [
        max(traffic.instance.headways_s.get(train.class_id, {}).values(), default=0)
        for train in timetable.trains
    ]
    least_s = min(each.headway_s for each in line.sections)
    for passing in entries.values():
        order = [number for _, number in sorted(passing)]
        for rank, leader in enumerate(order):
            # A long headway between two classes can reach past the trains between them.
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
