"""New loops at given positions, at today's points or between them."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from capopt.railway.durations import whole_seconds
from capopt.railway.errors import InputError
from capopt.railway.instance import Instance
from capopt.railway.line import Line, Point, Section
from capopt.railway.train_class import TrainClass


def with_new_loops(instance: Instance, positions_km: Sequence[float]) -> Instance:
    """One more loop, for each direction that has its own track, at each position.

    A new point parts a section's running time by distance, so journeys stay exactly as long.
    Projects refer to today's points, and are dropped.
    """
    if not positions_km:
        return instance
    line, old_km = instance.line, positions_of(instance)
    assert line is not None
    wanted = [exact_km(km) for km in positions_km]
    for km in wanted:
        if not min(old_km) < km < max(old_km):
            raise InputError(f"km {float(km):g} is not inside the line.", instance.source)
    new_km = sorted({*old_km, *wanted}, reverse=old_km[0] > old_km[-1])
    old_points = dict(zip(old_km, line.points, strict=True))
    points, sections, places = [], list[Section](), list[int]()
    for place, km in enumerate(new_km):
        point = old_points.get(km) or Point(_new_id(line, km), float(km))
        added = wanted.count(km)
        forward, backward = point.loops_forward + added, point.loops_backward + added
        points.append(replace(point, loops_forward=forward, loops_backward=backward))
        places += [place] * (km in old_points)
        sections += line.sections[len(places) - 1 : len(places)]
    classes = tuple(_rerouted(each, places, new_km) for each in instance.classes)
    line = Line(tuple(points), tuple(sections))
    return replace(instance, line=line, classes=classes, projects=(), alternatives={})


def exact_km(km: float) -> Fraction:
    """The decimal number that was typed."""
    return Fraction(repr(float(km)))


def positions_of(instance: Instance) -> list[Fraction]:
    if instance.line is None:
        raise InputError("a gap table has no line to put loops on. Add points.", instance.source)
    for point in instance.line.points:
        if point.km is None:
            message = (
                f'placing loops needs the km of every point, and "{point.id}" has none. Add it.'
            )
            raise InputError(message, instance.source)
    return [exact_km(point.km or 0) for point in instance.line.points]


def _new_id(line: Line, km: Fraction) -> str:
    name = f"km {float(km):.10g}"
    while name in line.index:
        name += " (new)"
    return name


def _rerouted(train_class: TrainClass, places: list[int], km: list[Fraction]) -> TrainClass:
    turn = 1 if train_class.forward else -1
    old_route = [places[place] for place in train_class.route]
    run_s: list[int] = []
    for step, total_s in enumerate(train_class.run_s):
        first, last = old_route[step : step + 2]
        # Times that come from a speed hold the losses at planned stops, which belong at the ends.
        by_speed = train_class.speed_kmh is not None
        start_s = train_class.start_loss_s * (by_speed and train_class.dwell_s[step] is not None)
        brake_s = train_class.brake_loss_s * (
            by_speed and train_class.dwell_s[step + 1] is not None
        )
        pace = (total_s - start_s - brake_s) / (km[last] - km[first])
        inner = range(first + turn, last, turn)
        marks_s = [
            0,
            *(start_s + whole_seconds((km[p] - km[first]) * pace) for p in inner),
            total_s,
        ]
        run_s += [later - earlier for earlier, later in pairwise(marks_s)]
    route = tuple(range(old_route[0], old_route[-1] + turn, turn))
    dwells = dict(zip(old_route, train_class.dwell_s, strict=True))
    return replace(
        train_class, route=route, run_s=tuple(run_s), dwell_s=tuple(map(dwells.get, route))
    )
