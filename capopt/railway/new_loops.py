"""New loops at given positions, at today's points or between them."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Literal, NamedTuple

from capopt.railway.durations import whole_seconds
from capopt.railway.errors import InputError
from capopt.railway.instance import Instance
from capopt.railway.line import Line, Point, Section
from capopt.railway.train_class import TrainClass

_UNUSED_SECTION_S = 60


class Chainage(NamedTuple):
    """Where each point of a line lies: in km, or in minutes of running time from the first."""

    unit: Literal["km", "min"]
    points: list[Fraction]

    def exact(self, position: float) -> Fraction:
        """The decimal km that was typed, or the nearest whole second."""
        typed = Fraction(repr(float(position)))
        return typed if self.unit == "km" else Fraction(whole_seconds(60 * typed), 60)

    def typed(self, position: Fraction) -> float:
        """Two decimals of a minute tell whole seconds apart."""
        return float(position if self.unit == "km" else round(position, 2))

    def name(self, position: float) -> str:
        """`km 12.5`, or `minute 12.5`."""
        return f"{'km' if self.unit == 'km' else 'minute'} {position:.10g}"


def chainage(instance: Instance) -> Chainage:
    """In km if every point has one. Else a section is as long as its classes take on average."""
    line = instance.line
    if line is None:
        raise InputError("a gap table has no line to put loops on. Add points.", instance.source)
    if all(point.km is not None for point in line.points):
        return Chainage("km", [Fraction(repr(float(point.km or 0))) for point in line.points])
    runs_s: list[list[int]] = [[] for _ in line.sections]
    for each in instance.classes:
        for ends, run_s in zip(pairwise(each.route), each.run_s, strict=True):
            runs_s[min(ends)].append(run_s)
    means_s = (max(sum(each) // len(each), 1) if each else _UNUSED_SECTION_S for each in runs_s)
    return Chainage("min", [Fraction(each, 60) for each in accumulate(means_s, initial=0)])


def with_new_loops(
    instance: Instance, positions_km: Sequence[float], positions_min: Sequence[float] = ()
) -> Instance:
    """One more loop, for each direction that has its own track, at each position.

    A new point parts a section's running times in proportion, so journeys stay exactly as long.
    Projects refer to today's points, and are dropped.
    """
    if not (positions_km or positions_min):
        return instance
    line, along = instance.line, chainage(instance)
    assert line is not None
    if positions_min if along.unit == "km" else positions_km:
        has = "has" if along.unit == "km" else "lacks"
        message = f"the line {has} the km of every point, so new loops are placed in {along.unit}."
        raise InputError(message, instance.source)
    wanted, old = [along.exact(each) for each in positions_km or positions_min], along.points
    for at in wanted:
        if not min(old) < at < max(old):
            message = f"{along.name(along.typed(at))} is not inside the line."
            raise InputError(message, instance.source)
    new = sorted({*old, *wanted}, reverse=old[0] > old[-1])
    old_points = dict(zip(old, line.points, strict=True))
    points, sections, places = [], list[Section](), list[int]()
    for place, at in enumerate(new):
        point = old_points.get(at) or _new_point(line, along, at)
        added = wanted.count(at)
        forward, backward = point.loops_forward + added, point.loops_backward + added
        points.append(replace(point, loops_forward=forward, loops_backward=backward))
        places += [place] * (at in old_points)
        sections += line.sections[len(places) - 1 : len(places)]
    return replace(
        instance,
        line=Line(tuple(points), tuple(sections)),
        classes=tuple(_rerouted(each, places, new) for each in instance.classes),
        closures=tuple(
            replace(each, span=(places[each.span[0]], places[each.span[1]]))
            for each in instance.closures
        ),
        projects=(),
        alternatives={},
    )


def _new_point(line: Line, along: Chainage, at: Fraction) -> Point:
    name = along.name(along.typed(at))
    while name in line.index:
        name += " (new)"
    return Point(name, float(at) if along.unit == "km" else None)


def _rerouted(each: TrainClass, places: list[int], at: list[Fraction]) -> TrainClass:
    turn = 1 if each.forward else -1
    old_route = [places[place] for place in each.route]
    run_s: list[int] = []
    slowing_s: list[int] = []
    for step, (first, last) in enumerate(pairwise(old_route)):
        shares = [(at[p] - at[first]) / (at[last] - at[first]) for p in range(first, last, turn)]
        # Times that come from a speed hold the losses at planned stops, which belong at the ends.
        by_speed = each.speed_kmh is not None
        start_s = each.start_loss_s * (by_speed and each.dwell_s[step] is not None)
        brake_s = each.brake_loss_s * (by_speed and each.dwell_s[step + 1] is not None)
        parts_s = _parted(each.run_s[step] - start_s - brake_s, shares)
        parts_s[0] += start_s
        parts_s[-1] += brake_s
        run_s += parts_s
        slowing_s += _parted((each.max_run_s or each.run_s)[step] - each.run_s[step], shares)
    route = tuple(range(old_route[0], old_route[-1] + turn, turn))
    dwells = dict(zip(old_route, each.dwell_s, strict=True))
    return replace(
        each,
        route=route,
        run_s=tuple(run_s),
        max_run_s=each.max_run_s and tuple(map(sum, zip(run_s, slowing_s, strict=True))),
        dwell_s=tuple(map(dwells.get, route)),
    )


def _parted(total_s: int, shares: list[Fraction]) -> list[int]:
    """`shares` say where each part begins."""
    marks_s = [*(whole_seconds(share * total_s) for share in shares), total_s]
    return [later - earlier for earlier, later in pairwise(marks_s)]
