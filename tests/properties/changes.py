"""Other ways to write the same problem. Each takes an instance file's mapping, and copies it."""

import json
import re
from copy import deepcopy
from dataclasses import replace
from decimal import Decimal

from capopt.railway.timetable import Call, Timetable
from tests.properties.instances import clock

_REVERSED_EVENTS = {"depart": "arrive", "arrive": "depart", "pass": "pass"}


def renamed(mapping, chance):
    """The new names sort in another order, and some look like numbers."""
    names = ["007", "NO", "천안", "z z", "Å", "1", "b-1", "b", "10", "a.b", "x", "Y", "é", "2", "q"]
    chance.shuffle(names)
    old = [each["id"] for key in ("points", "trains", "projects") for each in mapping.get(key, ())]
    new = dict(zip(old, names, strict=False))
    text = re.sub(r'"([^"]*)"', lambda name: f'"{new.get(name[1], name[1])}"', json.dumps(mapping))
    return json.loads(text)


def reordered(mapping, chance):
    mapping = deepcopy(mapping)
    for key in ("trains", "projects", "sections", "closures"):
        chance.shuffle(mapping.get(key, []))
    for train in mapping["trains"]:
        chance.shuffle(train.get("departs", []))
    return mapping


def mirrored(mapping, chance):
    """The points listed from the other end.

    Doubling gives a point's spare loops to the forward direction, so it has no mirror image.
    """
    if "points" not in mapping or any("tracks" in each for each in mapping.get("projects", ())):
        return reordered(mapping, chance)
    mapping = deepcopy(mapping)
    mapping["points"].reverse()
    _swap_loops(mapping)
    return mapping


def run_backwards(mapping, chance):
    """Time reversed: each train runs the other way, and each follower leads.

    Even spacing and clock times bind departures, which would become arrivals.
    """
    text = json.dumps(mapping)
    if re.search('"(even_within|departs|between|closures|projects|km)"', text):
        return mirrored(mapping, chance)
    mapping = deepcopy(mapping)
    for train in mapping["trains"] if "points" in mapping else ():
        train["from"], train["to"] = train["to"], train["from"]
        losses = [train.get(key, 0) for key in ("brake_loss", "start_loss")]
        train["start_loss"], train["brake_loss"] = losses
        for key in train.keys() & {"run", "max_run"}:
            train[key].reverse()
    _swap_loops(mapping)
    rows = mapping.pop("headways", {})
    for leader, row in rows.items():
        for follower, gap in row.items():
            mapping.setdefault("headways", {}).setdefault(follower, {})[leader] = gap
    if pairs := mapping.get("station_headways"):
        mapping["station_headways"] = {
            "-".join(_REVERSED_EVENTS[event] for event in key.split("-")[::-1]): gap
            for key, gap in pairs.items()
        }
    return mapping


def _swap_loops(mapping):
    for point in mapping.get("points", ()):
        if isinstance(loops := point.get("loops"), dict):
            loops["forward"], loops["backward"] = loops["backward"], loops["forward"]


def in_other_money(mapping, factor):
    """Every cost and every value times `factor`."""
    mapping = deepcopy(mapping)
    for kind, key in (("projects", "cost"), ("trains", "value")):
        for each in mapping.get(kind, ()):
            each[key] = f"{Decimal(each.get(key, 1)) * factor:f}"
    return mapping


def slowed(mapping, factor):
    """Every duration and every clock time times a whole `factor`."""

    def later(time):
        hours, minutes, seconds = map(int, time.groups())
        return f'"{clock(factor * (3600 * hours + 60 * minutes + seconds))}"'

    text = re.sub(r'"(\d+)s"', lambda time: f'"{factor * int(time[1])}s"', json.dumps(mapping))
    return json.loads(re.sub(r'"(\d+):(\d\d):(\d\d)"', later, text))


def stretched(timetable, factor):
    """The timetable of the instance that is `slowed` by this factor."""

    def later(train):
        calls = (Call(point, factor * one, factor * other) for point, one, other in train.times)
        return replace(train, start_s=factor * train.start_s, times=tuple(calls))

    return Timetable(factor * timetable.cycle_s, tuple(map(later, timetable.trains)))
