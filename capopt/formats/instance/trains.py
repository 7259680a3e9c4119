"""The `trains` of an instance file."""

from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from capopt.formats.files.document import Document, Where
from capopt.formats.instance.line import find_point, find_span
from capopt.formats.instance.spec import UNLIMITED, InstanceSpec, TrainSpec
from capopt.railway.durations import HOUR_S, rounded_ratio
from capopt.railway.errors import suggestion
from capopt.railway.limits import MAX_DURATION_S, MAX_GAP_TABLE_TRAINS, MAX_LINE_TRAINS
from capopt.railway.line import Line
from capopt.railway.rulebook import from_each_rule
from capopt.railway.train_class import Delay, TrainClass

_GAP_TABLE_FIELDS = {
    "id",
    "count",
    "max_count",
    "value",
    "departs",
    "pairs_with",
    "delay",
    "recovery",
}


def read_classes(
    document: Document, spec: InstanceSpec, line: Line | None
) -> tuple[TrainClass, ...]:
    if not spec.trains:
        raise document.error(["trains"], "trains is empty. Add at least one train class.")
    classes = [_counted(document, ["trains", n], train) for n, train in enumerate(spec.trains)]
    _check_pairs(document, classes)
    total = sum(each.count for each in classes)
    most, kind = (
        (MAX_LINE_TRAINS, "on a line") if line else (MAX_GAP_TABLE_TRAINS, "in a gap table")
    )
    if total > most:
        message = f"there are {total:,} trains; the limit {kind} is {most:,}. Lower the counts."
        raise document.error(["trains"], message)
    if line is None:
        for number, train in enumerate(spec.trains):
            _check_has_no_route(document, ["trains", number], train)
        return tuple(classes)
    positions = [None if point.km is None else Fraction(point.km) for point in spec.points or ()]
    lengths_km = [None if a is None or b is None else abs(b - a) for a, b in pairwise(positions)]
    return tuple(
        _routed(document, ["trains", number], train, classes[number], line, lengths_km)
        for number, train in enumerate(spec.trains)
    )


def _counted(document: Document, where: Where, spec: TrainSpec) -> TrainClass:
    count = (len(spec.departs) or 1) if spec.count is None else spec.count
    max_count = count if spec.max_count is None else spec.max_count
    if max_count != UNLIMITED and max_count < count:
        message = f'train "{spec.id}" has max_count {max_count}, below its count of {count}.'
        raise document.error([*where, "max_count"], f"{message} Raise it, or lower count.")
    return TrainClass(
        id=spec.id,
        count=count,
        max_count=None if max_count == UNLIMITED else max_count,
        value=spec.value,
        departs_s=tuple(spec.departs),
        pairs_with=spec.pairs_with,
        delay=None if spec.delay is None else Delay(float(spec.delay.chance), spec.delay.mean),
        recovery=spec.recovery,
    )


def _check_pairs(document: Document, classes: list[TrainClass]) -> None:
    ids = {each.id for each in classes}
    for number, each in enumerate(classes):
        if each.pairs_with and (each.pairs_with == each.id or each.pairs_with not in ids):
            hint = suggestion(each.pairs_with or "", (c.id for c in classes if c is not each))
            cause = f'pairs with "{each.pairs_with}", which is not another train class.'
            raise document.error(
                ["trains", number, "pairs_with"], f'train "{each.id}" {cause} {hint}'
            )


def _check_has_no_route(document: Document, where: Where, spec: TrainSpec) -> None:
    for name in sorted(spec.model_fields_set - _GAP_TABLE_FIELDS):
        key = type(spec).model_fields[name].alias or name
        message = f'train "{spec.id}" has {key}, which needs a line, and this file has no points.'
        raise document.error([*where, key], f"{message} Add them, or remove {key}.")


def _routed(
    document: Document,
    where: Where,
    spec: TrainSpec,
    counted: TrainClass,
    line: Line,
    lengths_km: list[Fraction | None],
) -> TrainClass:
    subject = f'train "{spec.id}"'
    first, last = spec.first or line.points[0].id, spec.last or line.points[-1].id
    low, high = find_span(document, line, where, subject, first, last)
    route = tuple(range(low, high + 1))[:: 1 if line.index[first] == low else -1]
    for point_id in spec.stops:
        at = [*where, "stops", point_id]
        if not low < find_point(document, line, at, f"{subject} stops at", point_id) < high:
            message = (
                f'{subject} stops at "{point_id}", which is not between "{first}" and "{last}".'
            )
            raise document.error(at, f"{message} List only stops inside its route.")
    dwell_s = tuple(spec.stops.get(line.points[place].id) for place in route)
    if (spec.run is None) == (spec.speed is None):
        given = "neither run nor speed" if spec.run is None else "both run and speed"
        raise document.error(where, f"{subject} has {given}. Give exactly one of them.")
    if spec.run is None:
        run_s = _run_from_speed(document, where, spec, line, route, lengths_km)
    elif len(run_s := spec.run) != len(route) - 1:
        message = (
            f'{subject} has {len(run_s)} running times, but its route from "{first}" to "{last}" '
            f"has {len(route) - 1} sections. Give one time for each."
        )
        raise document.error([*where, "run"], message)
    routed = replace(
        counted,
        route=route,
        run_s=tuple(run_s),
        dwell_s=dwell_s,
        brake_loss_s=spec.brake_loss,
        start_loss_s=spec.start_loss,
        length_m=float(spec.length),
        speed_kmh=None if spec.speed is None else float(spec.speed),
    )
    for read in from_each_rule("keys", "read_train"):
        routed = read(document, where, spec, routed)
    return routed


def _run_from_speed(
    document: Document,
    where: Where,
    spec: TrainSpec,
    line: Line,
    route: tuple[int, ...],
    lengths_km: list[Fraction | None],
) -> list[int]:
    pace_s, per_km = (HOUR_S / Fraction(spec.speed or 1)).as_integer_ratio()
    run_s = []
    for one, other in pairwise(route):
        if (km := lengths_km[min(one, other)]) is None:
            lacking = line.points[one if line.points[one].km is None else other].id
            message = f'train "{spec.id}" has a speed, but point "{lacking}" has no km.'
            raise document.error([*where, "speed"], f"{message} Add km, or give run.")
        seconds = rounded_ratio(km.numerator * pace_s, km.denominator * per_km)
        if not 0 < seconds <= MAX_DURATION_S:
            message = f'train "{spec.id}" would take {seconds:,} s on {line.span(one, other)}.'
            raise document.error([*where, "speed"], f"{message} Check its speed and the km.")
        seconds += spec.start_loss * (line.points[one].id in spec.stops)
        run_s.append(seconds + spec.brake_loss * (line.points[other].id in spec.stops))
    return run_s


def run_at_speed_s(line: Line, train: TrainClass) -> tuple[int, ...] | None:
    """The running times that a file with this class's speed would give on this line."""
    positions = [line.points[place].km for place in train.route]
    if None in positions:
        return None
    pace_s = HOUR_S / Fraction(str(train.speed_kmh))
    takes_s = (abs(Fraction(str(b)) - Fraction(str(a))) * pace_s for a, b in pairwise(positions))
    return tuple(
        rounded_ratio(*each.as_integer_ratio())
        + train.start_loss_s * (before is not None)
        + train.brake_loss_s * (after is not None)
        for each, (before, after) in zip(takes_s, pairwise(train.dwell_s), strict=True)
    )
