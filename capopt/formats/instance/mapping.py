"""An instance as the keys of a file again, and as that file's text."""

from collections import Counter
from decimal import Decimal
from itertools import groupby
from typing import Any

from capopt.formats.instance.spec import INSTANCE_FORMAT
from capopt.formats.instance.trains import run_at_speed_s
from capopt.formats.instance.writer import as_clock, as_minutes, instance_json, instance_yaml
from capopt.railway.errors import InputError
from capopt.railway.instance import Instance, Project
from capopt.railway.line import Line, Point, Section
from capopt.railway.rulebook import from_each_rule
from capopt.railway.train_class import TrainClass

_Keys = dict[str, Any]


def instance_text(instance: Instance, suffix: str) -> str:
    if suffix == ".json":
        return instance_json(as_mapping(instance))
    if suffix not in (".yaml", ".yml"):
        raise InputError("an instance is written as .yaml or .json.")
    return instance_yaml(as_mapping(instance), ())


def as_mapping(instance: Instance) -> _Keys:
    """What `load` reads as this instance. Keys that have their default are left out."""
    line = instance.line
    keys = {
        "format": INSTANCE_FORMAT,
        "name": instance.name,
        "period": _unless(as_minutes(instance.period_s), 60),
        "repeats": _unless(instance.repeats, True),
        "headway": instance.headway_s and as_minutes(instance.headway_s),
        "headways": {
            leader: {follower: as_minutes(gap_s) for follower, gap_s in row.items()}
            for leader, row in instance.headways_s.items()
        }
        or None,
        "line_type": _unless(instance.line_type, "mixed"),
        "utilisation": instance.utilisation,
    }
    if line:
        keys |= {"clearing": _unless(as_minutes(instance.clearing_s), 1), **_track(instance, line)}
        keys |= _of_rules("write_instance", instance)
        keys["points"] = [_point(each) for each in line.points]
    keys["trains"] = [_train(each, line) for each in instance.classes]
    if line and instance.projects:
        keys["projects"] = [_project(each, line) for each in instance.projects]
        keys["alternatives"] = {
            key: list(ids) for key, ids in instance.alternatives.items()
        } or None
    return _given(keys)


def _unless(value: Any, default: Any) -> Any:
    return None if value == default else value


def _given(keys: _Keys) -> _Keys:
    return {key: _number(value) for key, value in keys.items() if value is not None}


def _number(value: Any) -> Any:
    """Whole numbers without a point; as text, a decimal that a float would change."""
    if not isinstance(value, Decimal | float):
        return value
    if value == int(value):
        return int(value)
    return float(value) if Decimal(str(float(value))) == Decimal(str(value)) else str(value)


def _of_rules(hook: str, part: object) -> _Keys:
    return {k: v for write in from_each_rule("keys", hook) for k, v in write(part).items()}


def _track(instance: Instance, line: Line) -> _Keys:
    """The commonest kind of section is the line's own, and the others override it."""

    def stated(section: Section) -> _Keys:
        return {"tracks": section.tracks, **_of_rules("write_section", section)}

    def overrides(place: int) -> _Keys:
        section = line.sections[place]
        keys = {key: value for key, value in stated(section).items() if value != usual[key]}
        own = section.own_headway or section.headway_s != instance.headway_s
        return keys | ({"headway": as_minutes(section.headway_s)} if own else {})

    default, each = stated(Section(2, 1)), [stated(section) for section in line.sections]
    usual = {key: Counter(keys[key] for keys in each).most_common(1)[0][0] for key in default}
    sections = []
    for keys, run in groupby(range(len(line.sections)), overrides):
        first, *rest = run
        if keys:
            sections.append(_span(line, first, first + len(rest) + 1) | keys)
    return {key: _unless(usual[key], default[key]) for key in usual} | {
        "sections": sections or None
    }


def _span(line: Line, first: int, last: int) -> _Keys:
    return {"from": line.points[first].id, "to": line.points[last].id}


def _loops(place: Point | Project) -> _Keys:
    forward, backward = place.loops_forward, place.loops_backward
    loops = forward if forward == backward else {"forward": forward, "backward": backward}
    return {"loops": loops or None, "loop_length": place.loop_length_m}


def _point(point: Point) -> _Keys:
    return _given({"id": point.id, "km": point.km, **_loops(point), "hold": point.hold or None})


def _train(train: TrainClass, line: Line | None) -> _Keys:
    keys: _Keys = {"id": train.id, "count": _unless(train.count, len(train.departs_s) or 1)}
    if line:
        route = train.route
        if route != tuple(range(len(line.points))):
            keys |= _span(line, route[0], route[-1])
        by_speed = train.speed_kmh and run_at_speed_s(line, train) == train.run_s
        stops = zip(route, train.dwell_s, strict=True)
        keys |= {
            "speed": train.speed_kmh if by_speed else None,
            "run": None if by_speed else [as_minutes(each) for each in train.run_s],
            "stops": {line.points[p].id: as_minutes(s) for p, s in stops if s is not None} or None,
            "brake_loss": as_minutes(train.brake_loss_s) or None,
            "start_loss": as_minutes(train.start_loss_s) or None,
            "length": train.length_m or None,
        }
    delay = train.delay
    keys |= {
        "max_count": _unless(
            "unlimited" if train.max_count is None else train.max_count, train.count
        ),
        "value": _unless(train.value, 1),
        "pairs_with": train.pairs_with,
        "departs": [as_clock(each) for each in train.departs_s] or None,
        "delay": delay and {"chance": delay.chance, "mean": as_minutes(delay.mean_s)},
        "recovery": train.recovery or None,
    }
    return _given(keys | (_of_rules("write_train", train) if line else {}))


def _project(project: Project, line: Line) -> _Keys:
    keys: _Keys = {"id": project.id, "cost": project.cost}
    if project.point is not None:
        keys |= {"point": line.points[project.point].id, **_loops(project)}
    if project.span:
        keys |= _span(line, *project.span)
    keys |= {
        "tracks": 2 if project.doubles else None,
        "headway": project.headway_s and as_minutes(project.headway_s),
        **_of_rules("write_project", project),
        "excludes": list(project.excludes) or None,
        "requires": list(project.requires) or None,
    }
    return _given(keys)
