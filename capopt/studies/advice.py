"""Warnings about what is legal but probably unintended, each with its remedy."""

import logging
from collections.abc import Iterator
from dataclasses import replace

from capopt.railway.checker import conflicts_and_warnings
from capopt.railway.durations import format_minutes
from capopt.railway.errors import listing
from capopt.railway.instance import Instance
from capopt.railway.line import Line
from capopt.railway.today import today_instance, today_timetable
from capopt.railway.train_class import TrainClass
from capopt.rules.standing.graph import steps_to_wait

_LONG_HEADWAY_S = 3600


def warn_about(instance: Instance, *, loops_planned: bool = False) -> list[str]:
    """Log and return the warnings. With `loops_planned`, trains need no place to wait yet."""
    warnings = [*_warnings(instance, loops_planned), *_breaches_today(instance)]
    for warning in warnings:
        _log(instance, warning)
    return warnings


def warn_about_today(instance: Instance) -> None:
    """Only the breaches among fixed trains."""
    for warning in _breaches_today(instance):
        _log(instance, warning)


def _breaches_today(instance: Instance) -> Iterator[str]:
    fixed = tuple(each for each in instance.classes if each.keep_within_s == 0)
    if not fixed or instance.line is None:
        return
    today = today_instance(replace(instance, classes=fixed))
    _, breaches = conflicts_and_warnings(today, today_timetable(today))
    if breaches:
        first, kinds = breaches[0], listing(dict.fromkeys(each.rule_name for each in breaches))
        times = "once" if len(breaches) == 1 else f"{len(breaches)} times"
        yield (
            f"today's fixed trains break the stated rules {times} ({kinds}), such as "
            f"{listing(dict.fromkeys(first.trains))} at {first.place}: {first.message}. They are "
            "kept as they are, and every other train keeps the rules. If the railway really runs "
            "so, the file understates what it can carry. `capopt verify` lists them all."
        )


def warn_about_short_loops(instance: Instance) -> None:
    """A point's loops have one length, so a new loop beside a short one is short too."""
    assert instance.line is not None
    longest_m = max(each.length_m for each in instance.classes)
    if short := [
        p.id for p in instance.line.points[1:-1] if (p.loop_length_m or longest_m) < longest_m
    ]:
        _log(
            instance,
            f"a new loop at {listing(short)} gets the loop_length there, which not every train "
            "fits; elsewhere it takes any train. To weigh a longer loop, use `capopt invest`.",
        )


def _log(instance: Instance, warning: str) -> None:
    logging.getLogger("capopt").warning("%s: %s", instance.source or instance.name, warning)


def _warnings(instance: Instance, loops_planned: bool) -> Iterator[str]:
    line = instance.line
    if line is None:
        return
    classes = [each for each in instance.classes if each.count or each.max_count != 0]
    has_loops = any(point.has_loops for point in line.points[1:-1])
    free = [
        each
        for each in instance.classes
        if each.keep_within_s != 0 or each.max_count != len(each.kept_s)
    ]
    if free and (has_loops or loops_planned) and not any(each.max_wait_s for each in free):
        yield "no train may wait, so loops help only within planned stops. Give classes a max_wait."
    if instance.max_overtakes == 0 and has_loops and all(s.tracks == 2 for s in line.sections):
        yield "max_overtakes is 0, so no train can be overtaken in the loops. Raise or remove it."
    for place in (0, -1):
        point = line.points[place]
        if point.has_loops or point.hold:
            yield f'loops and hold do nothing at "{point.id}", an end of the line. Remove them.'
    if max(section.headway_s for section in line.sections) >= _LONG_HEADWAY_S:
        yield "a headway is an hour or more. Numbers are minutes; write seconds as 180s."
    if not (loops_planned or instance.projects):
        yield from _idle_settings(line, classes)
    for each in classes:
        if each.max_run_s and each.max_run_s != each.run_s and not each.max_wait_s:
            yield (
                f'train "{each.id}" may run slower, but that counts as waiting, and it has no '
                "max_wait. Give it one."
            )
        if each.departs_s and each.count and len(each.departs_s) != each.count and not each.kept_s:
            yield (
                f'train "{each.id}" has count {each.count} but {len(each.departs_s)} departs; '
                "compress uses departs, the rest use count. Make them agree."
            )
    yield from _ends_without_a_track(line, classes)


def _idle_settings(line: Line, classes: list[TrainClass]) -> Iterator[str]:
    idle = [p.id for p in line.points if p.loop_length_m and not p.has_loops]
    if idle:
        yield f"loop_length does nothing at {listing(idle)}, which has no loop. Add `loops: 1`."
    waiting = [each for each in classes if each.max_wait_s]
    if stuck := [
        each.id for each in waiting if not (each.max_run_s or any(steps_to_wait(line, each)))
    ]:
        yield (
            f"max_wait does nothing for {listing(stuck)}: no point inside the route has a loop "
            "that fits, or hold. Add one, or check length and loop_length."
        )
    for each in waiting:
        losses_s = each.brake_loss_s + each.start_loss_s
        if losses_s >= each.max_wait_s:
            yield (
                f'train "{each.id}" loses {format_minutes(losses_s)} by halting, which uses up its '
                "max_wait, so it can wait only at planned stops. Raise max_wait."
            )


def _ends_without_a_track(line: Line, classes: list[TrainClass]) -> Iterator[str]:
    places, class_ids = set(), []
    for each in classes:
        ends = [end for end in (each.route[0], each.route[-1]) if 0 < end < len(line.points) - 1]
        if bare := [end for end in ends if not line.points[end].loops(each.forward)]:
            places.update(bare)
            class_ids.append(each.id)
    if places:
        points = listing(f'"{line.points[place].id}"' for place in sorted(places))
        yield (
            f"trains ({listing(class_ids, 4)}) start or end in mid-line at {points}, where there "
            "is no loop, and are taken to have a track of their own. Add a loop if there is such "
            "a track; if not, capacity is overstated."
        )
