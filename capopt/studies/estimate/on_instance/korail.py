"""Korail's four models and Krueger's formula on an instance.

Each formula is asked for the trains in a whole day; the utilisation is applied afterwards, as it
is for every other method.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from capopt import formulas
from capopt.formulas.aggregate_line import Part
from capopt.formulas.korail import handling_min
from capopt.railway.durations import DAY_S, format_minutes
from capopt.studies.estimate.on_instance.figures import (
    Figures,
    LackingError,
    Need,
    tightest,
    trains_text,
)
from capopt.studies.estimate.on_instance.layout import Lane, Layout

_HANDLING = f"c = {handling_min():g} min"
_TURNS = "the directions take turns, train for train"


def interlocked(layout: Layout) -> Figures:
    layout.require_own_tracks()
    needs = []
    for part in layout.uncut:
        steps = abs(part.last - part.first)
        starts = [abs(part.first - each.route[0]) for each in part.classes]
        runs_s = [
            each.run_s[at : at + steps] for each, at in zip(part.classes, starts, strict=True)
        ]
        means_s = np.average(runs_s, axis=0, weights=[each.count for each in part.classes])
        step = int(means_s.argmax())
        mean_s, ends = float(means_s[step]), part.classes[0].route[starts[0] + step :]
        per_day = formulas.interlocked_capacity(mean_s / 60, utilisation=1)
        taken = [trains_text(part.trains), f"t {format_minutes(mean_s)}"]
        needs.append(Need(DAY_S * part.trains / per_day, layout.line.span(*ends[:2]), taken))
    return tightest(layout.instance, needs, "one train at a time between two points", _HANDLING)


def one_kind(layout: Layout) -> Figures:
    layout.require_own_tracks()
    if any(len(set(part.times_s)) > 1 for part in (*layout.uncut, *layout.one_way)):
        raise LackingError("trains that all take the same time")
    return tightest(layout.instance, [_one_kind_need(layout, part) for part in layout.uncut])


def _one_kind_need(layout: Layout, part: Part) -> Need:
    per_day = formulas.one_kind_capacity(part.longest_headway_s / 60, utilisation=1)
    taken = [trains_text(part.trains), f"h {format_minutes(part.longest_headway_s)}"]
    return Need(DAY_S * part.trains / per_day, layout.name(part), taken)


def yamagishi(layout: Layout) -> Figures:
    layout.require_own_tracks()
    if all(len(set(part.times_s)) == 1 for part in layout.uncut):
        raise LackingError("fast and slow trains in one direction")
    needs = [
        (_mixed_need if len(set(part.times_s)) > 1 else _one_kind_need)(layout, part)
        for part in layout.uncut
    ]
    assumed = "the slowest class is the slow one, with the others spread evenly behind its trains"
    return tightest(layout.instance, needs, assumed, "r = u = h")


def _mixed_need(layout: Layout, part: Part) -> Need:
    low, high = part.span
    sections, headway_min = high - low, part.longest_headway_s / 60
    passing = 1 + sum(
        low < other.first < high and layout.line.points[other.first].loops(forward) > 0
        for other in layout.one_way
        if (forward := other.first < other.last) == (part.first < part.last)
    )
    counts = np.array([each.count for each in part.classes])
    dwells_s = np.array([sum(filter(None, stops)) for stops in inner_dwells_s(part)])
    runs_min = (np.array(part.times_s) - dwells_s) / (60 * sections)
    dwells_min = dwells_s / (60 * max(sections - 1, 1))
    slow = np.array(part.times_s) == max(part.times_s)
    slow_share = float(counts[slow].sum() / part.trains)
    slow_run_min, slow_dwell_min = (
        float(np.average(times[slow], weights=counts[slow])) for times in (runs_min, dwells_min)
    )
    # d is linear in a class's times, so the fast classes may be taken together, at their means.
    fast_run_min, fast_dwell_min = (
        float(np.average(times[~slow], weights=counts[~slow])) for times in (runs_min, dwells_min)
    )
    delay_min = formulas.yamagishi_delay_min(
        sections=sections,
        passing_sections=passing,
        slow_run_min=slow_run_min,
        fast_run_min=fast_run_min,
        arrival_gap_min=headway_min,
        departure_gap_min=headway_min,
        slow_dwell_min=slow_dwell_min,
        fast_dwell_min=fast_dwell_min,
    )
    fast = formulas.FastClass(1 - slow_share, min(slow_share, 1 - slow_share), delay_min)
    per_day = formulas.yamagishi_capacity(
        [fast], slow_share=slow_share, headway_min=headway_min, utilisation=1
    )
    taken = [
        f"h {headway_min:.3g} min, v′ {slow_share:.2f}, p {sections}, q {passing}",
        f"t′ {slow_run_min:.2f}, t {fast_run_min:.2f}, s′ {slow_dwell_min:.2f}, "
        f"s {fast_dwell_min:.2f}, so d {delay_min:.2f} min",
    ]
    return Need(DAY_S * part.trains / per_day, layout.name(part), taken)


def inner_dwells_s(part: Part) -> Iterable[Sequence[int | None]]:
    """Each class's planned stops between the part's ends."""
    for each in part.classes:
        yield each.dwell_s[abs(part.first - each.route[0]) + 1 : abs(part.last - each.route[0])]


def single_track(layout: Layout) -> Figures:
    needs = []
    for lane in _crossings(layout):
        trains = sum(part.trains for part in lane)
        mean_s = sum(part.trains * _mean(part, part.times_s) for part in lane) / trains
        per_day = 2 * formulas.single_track_capacity(mean_s / 60, utilisation=1)
        taken = [trains_text(trains), f"t {format_minutes(mean_s)}"]
        needs.append(Need(DAY_S * trains / per_day, layout.name(lane[0]), taken))
    return tightest(layout.instance, needs, _TURNS, _HANDLING)


def krueger(layout: Layout) -> Figures:
    needs = []
    for lane in _crossings(layout):
        trains = sum(part.trains for part in lane)
        east_s, west_s = (_mean(part, part.times_s) for part in lane)
        loss_s = sum(
            each.count * (each.brake_loss_s + each.start_loss_s) / trains
            for part in lane
            for each in part.classes
        )
        per_day = formulas.krueger_capacity(
            eastbound_min=east_s / 60, westbound_min=west_s / 60, loss_min=loss_s / 60
        )
        times = zip("EWV", (east_s, west_s, loss_s), strict=True)
        taken = [trains_text(trains), *(f"{name} {format_minutes(s)}" for name, s in times)]
        needs.append(Need(DAY_S * trains / per_day, layout.name(lane[0]), taken))
    return tightest(layout.instance, needs, _TURNS, "one train of each pair stops")


def _crossings(layout: Layout) -> list[Lane]:
    if not layout.crossings:
        raise LackingError("single track with trains both ways")
    return layout.crossings


def _mean(part: Part, values: Sequence[int]) -> float:
    return sum(each.count * x for each, x in zip(part.classes, values, strict=True)) / part.trains
