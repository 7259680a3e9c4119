"""Korail's four models and Krueger's formula on an instance.

Each formula is asked for the trains in a whole day; the utilisation is applied afterwards, as it
is for every other method.
"""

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
from capopt.studies.estimate.on_instance.layout import Layout

_HANDLING = f"c = {handling_min():g} min"
_TURNS = "the directions take turns, train for train"


def interlocked(layout: Layout) -> Figures:
    layout.require_own_tracks()
    needs = []
    for part in layout.uncut:
        low, high = part.span
        near, far = slice(low, high), slice(low + 1, high + 1)
        leave, reach = (near, far) if part.forward else (far, near)
        runs_s = (layout.times.arrive_s[reach] - layout.times.depart_s[leave])[:, part.members]
        means_s = runs_s @ part.counts / part.trains
        mean_s, place = float(means_s.max()), low + int(means_s.argmax())
        ends = (place, place + 1) if part.forward else (place + 1, place)
        per_day = formulas.interlocked_capacity(mean_s / 60, utilisation=1)
        taken = [trains_text(part.trains), f"t {format_minutes(mean_s)}"]
        needs.append(Need(DAY_S * part.trains / per_day, layout.line.span(*ends), taken))
    return tightest(layout.instance, needs, "one train at a time between two points", _HANDLING)


def one_kind(layout: Layout) -> Figures:
    layout.require_automatic_block()
    if any(part.is_mixed for part in (*layout.uncut, *layout.one_way)):
        raise LackingError("trains that all take the same time")
    return tightest(layout.instance, [_one_kind_need(layout, part) for part in layout.uncut])


def _one_kind_need(layout: Layout, part: Part) -> Need:
    per_day = formulas.one_kind_capacity(part.headway_s / 60, utilisation=1)
    taken = [trains_text(part.trains), f"h {format_minutes(part.headway_s)}"]
    return Need(DAY_S * part.trains / per_day, layout.name(part), taken)


def yamagishi(layout: Layout) -> Figures:
    layout.require_automatic_block()
    if not any(part.is_mixed for part in layout.uncut):
        raise LackingError("fast and slow trains in one direction")
    needs = [
        (_mixed_need if part.is_mixed else _one_kind_need)(layout, part) for part in layout.uncut
    ]
    assumed = "the slowest class is the slow one, with the others spread evenly behind its trains"
    return tightest(layout.instance, needs, assumed, "r = u = h")


def _mixed_need(layout: Layout, part: Part) -> Need:
    low, high = part.span
    sections, headway_min = high - low, part.headway_s / 60
    passing = 1 + sum(low < place < high for place in layout.passing_places[part.forward])
    dwells_s = layout.inner_dwell_s(part)
    runs_min = (part.times_s - dwells_s) / (60 * sections)
    dwells_min = dwells_s / (60 * max(sections - 1, 1))
    slow = part.times_s == part.times_s.max()
    slow_share = float(part.counts[slow].sum() / part.trains)
    # d is linear in a class's times, so the fast classes may be taken together, at their means.
    slow_run_min, slow_dwell_min, fast_run_min, fast_dwell_min = (
        float(np.average(minutes[which], weights=part.counts[which]))
        for which in (slow, ~slow)
        for minutes in (runs_min, dwells_min)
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


def single_track(layout: Layout) -> Figures:
    needs = []
    for lane in layout.require_crossings():
        trains = sum(part.trains for part in lane)
        mean_s = sum(map(_total_s, lane)) / trains
        per_day = 2 * formulas.single_track_capacity(mean_s / 60, utilisation=1)
        taken = [trains_text(trains), f"t {format_minutes(mean_s)}"]
        needs.append(Need(DAY_S * trains / per_day, layout.name(lane[0]), taken))
    return tightest(layout.instance, needs, _TURNS, _HANDLING)


def krueger(layout: Layout) -> Figures:
    losses_s = layout.times.brake_loss_s + layout.times.start_loss_s
    needs = []
    for lane in layout.require_crossings():
        trains = sum(part.trains for part in lane)
        east_s, west_s = (_total_s(part) / part.trains for part in lane)
        loss_s = sum(int(part.counts @ losses_s[part.members]) for part in lane) / trains
        per_day = formulas.krueger_capacity(
            eastbound_min=east_s / 60, westbound_min=west_s / 60, loss_min=loss_s / 60
        )
        times = zip("EWV", (east_s, west_s, loss_s), strict=True)
        taken = [trains_text(trains), *(f"{name} {format_minutes(s)}" for name, s in times)]
        needs.append(Need(DAY_S * trains / per_day, layout.name(lane[0]), taken))
    return tightest(layout.instance, needs, _TURNS, "one train of each pair stops")


def _total_s(part: Part) -> int:
    return int(part.counts @ part.times_s)
