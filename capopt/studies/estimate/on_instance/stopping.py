"""The two methods in which stops, not speeds, set the capacity."""

import numpy as np

from capopt import formulas
from capopt.formulas.aggregate_line import Part
from capopt.railway.durations import DAY_S, format_minutes
from capopt.studies.estimate.on_instance.figures import (
    Figures,
    LackingError,
    Need,
    tightest,
    trains_text,
)
from capopt.studies.estimate.on_instance.korail import inner_dwells_s
from capopt.studies.estimate.on_instance.layout import Layout


def headway_and_dwell(layout: Layout) -> Figures:
    layout.require_own_tracks()
    line = layout.line
    needs = []
    for part in layout.uncut:
        # A stop where other trains join or leave lies at a part's end, and still holds the track.
        steps = abs(part.last - part.first)
        stops_s = [
            each.dwell_s[abs(part.first - each.route[0]) :][: steps + 1] for each in part.classes
        ]
        counts = [each.count for each in part.classes]
        means_s = np.average(np.nan_to_num(np.array(stops_s, float)), axis=0, weights=counts)
        step = int(means_s.argmax())
        dwell_s = float(means_s[step])
        per_day = formulas.theoretical_capacity(part.longest_headway_s / 60, dwell_min=dwell_s / 60)
        point = line.points[part.first + (step if part.first < part.last else -step)]
        taken = [
            trains_text(part.trains),
            f"headway {format_minutes(part.longest_headway_s)}",
            f"mean dwell {format_minutes(dwell_s)} at {point.id}" if dwell_s else "no dwell",
        ]
        needs.append(Need(DAY_S * part.trains / per_day, layout.name(part), taken))
    assumed = ("speed differences cost nothing", "dispatching efficiency is the utilisation")
    return tightest(layout.instance, needs, *assumed)


def alternating(layout: Layout) -> Figures:
    layout.require_own_tracks()
    differ = any(len(set(part.times_s)) > 1 for part in layout.uncut)
    if not differ or not all(map(_calls_or_passes, layout.uncut)):
        raise LackingError("calling and passing trains that otherwise run alike")
    needs = []
    for part in layout.uncut:
        passing_s = min(part.times_s)
        dwell_s = max(part.times_s) - passing_s
        times = zip(part.classes, part.times_s, strict=True)
        calling = sum(each.count for each, time_s in times if time_s > passing_s)
        pairs = min(calling, part.trains - calling)
        calls = [True, False] * pairs + [calling > pairs] * (part.trains - 2 * pairs)
        gaps_min = formulas.stop_pattern_gaps_min(
            calls, headway_min=part.longest_headway_s / 60, dwell_min=dwell_s / 60
        )
        taken = [
            f"{calling} of {trains_text(part.trains)} call for {format_minutes(dwell_s)}",
            f"mean gap {format_minutes(60 * sum(gaps_min) / part.trains)}",
        ]
        cycle_s = 60 * part.trains * formulas.pattern_headway_min(gaps_min)
        needs.append(Need(cycle_s, layout.name(part), taken))
    assumed = ("calling and passing trains alternate", "the mean is rounded up to the half minute")
    return tightest(layout.instance, needs, *assumed)


def _calls_or_passes(part: Part) -> bool:
    dwells_s = (sum(filter(None, stops)) for stops in inner_dwells_s(part))
    running_s = {time_s - dwell_s for time_s, dwell_s in zip(part.times_s, dwells_s, strict=True)}
    return len(set(part.times_s)) <= 2 and len(running_s) == 1
