"""Rule 0: the timetable holds the instance's trains, each on its own route."""

from collections import Counter
from collections.abc import Iterator

from capopt.railway.checker.conflict import Conflict
from capopt.railway.instance import Instance
from capopt.railway.timetable import Timetable


def route_conflicts(instance: Instance, timetable: Timetable) -> Iterator[Conflict]:
    if timetable.cycle_s < 1:
        yield Conflict(0, (), (), None, "the cycle must be at least one second")
    points = instance.line.points if instance.line else ()
    routes = {each.id: [points[place].id for place in each.route] for each in instance.classes}
    for train in timetable.trains:
        route = routes.get(train.class_id)
        if route is None:
            message = f'its class "{train.class_id}" is not in the instance'
            yield Conflict(0, (train.id,), (), train.start_s, message)
        elif [call.point for call in train.times] != route:
            message = f"its times must list exactly these points: {', '.join(route) or 'none'}"
            yield Conflict(0, (train.id,), (), train.start_s, message)


def roster_conflicts(instance: Instance, timetable: Timetable) -> Iterator[Conflict]:
    counts = timetable.counts
    for each in instance.classes:
        if (found := counts.get(each.id, 0)) != each.count:
            message = f'class "{each.id}" has {found} trains, where {each.count} are asked for'
            yield Conflict(0, (), (), None, message)
    for train_id, uses in Counter(train.id for train in timetable.trains).items():
        if uses > 1:
            yield Conflict(0, (train_id,), (), None, f"{uses} trains have this id")
    for train in timetable.trains:
        if not 0 <= train.start_s < timetable.cycle_s:
            message = f"start_s must lie from 0 to below the cycle, {timetable.cycle_s} s"
            yield Conflict(0, (train.id,), (), train.start_s, message)
        if train.times and train.times[0].depart_s != train.start_s:
            first = train.times[0]
            message = f"start_s is {train.start_s}, but it departs at {first.depart_s}"
            yield Conflict(0, (train.id,), (first.point,), first.depart_s, message)
