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
from capopt.studies.estimate.on_instance.layout import Layout


def headway_and_dwell(layout: Layout) -> Figures:
    layout.require_automatic_block()
    line = layout.line
    needs = []
    for part in layout.uncut:
        # A stop where other trains join or leave lies at a part's end, and still holds the track.
        low, high = part.span
        means_s = layout.times.dwell_s[low : high + 1, part.members] @ part.counts / part.trains
        dwell_s, point = float(means_s.max()), line.points[low + int(means_s.argmax())]
        per_day = formulas.theoretical_capacity(part.headway_s / 60, dwell_min=dwell_s / 60)
        taken = [
            trains_text(part.trains),
            f"headway {format_minutes(part.headway_s)}",
            f"mean dwell {format_minutes(dwell_s)} at {point.id}" if dwell_s else "no dwell",
        ]
        needs.append(Need(DAY_S * part.trains / per_day, layout.name(part), taken))
    assumed = ("speed differences cost nothing", "dispatching efficiency is the utilisation")
    return tightest(layout.instance, needs, *assumed)


def alternating(layout: Layout) -> Figures:
    layout.require_automatic_block()
    differ = any(part.is_mixed for part in layout.uncut)
    if not differ or not all(_calls_or_passes(layout, part) for part in layout.uncut):
        raise LackingError("calling and passing trains that otherwise run alike")
    needs = []
    for part in layout.uncut:
        dwell_s = int(np.ptp(part.times_s))
        calling = int(part.counts[part.times_s > part.times_s.min()].sum())
        pairs = min(calling, part.trains - calling)
        calls = [True, False] * pairs + [calling > pairs] * (part.trains - 2 * pairs)
        gaps_min = formulas.stop_pattern_gaps_min(
            calls, headway_min=part.headway_s / 60, dwell_min=dwell_s / 60
        )
        taken = [
            f"{calling} of {trains_text(part.trains)} call for {format_minutes(dwell_s)}",
            f"mean gap {format_minutes(60 * sum(gaps_min) / part.trains)}",
        ]
        cycle_s = 60 * part.trains * formulas.pattern_headway_min(gaps_min)
        needs.append(Need(cycle_s, layout.name(part), taken))
    assumed = ("calling and passing trains alternate", "the mean is rounded up to the half minute")
    return tightest(layout.instance, needs, *assumed)


def _calls_or_passes(layout: Layout, part: Part) -> bool:
    running_s = part.times_s - layout.inner_dwell_s(part)
    return len(np.unique(part.times_s)) <= 2 and not np.ptp(running_s)
