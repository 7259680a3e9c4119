"""The time-distance diagram."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from capopt.railway.checker import Conflict
from capopt.railway.durations import format_minutes
from capopt.railway.instance import Instance
from capopt.railway.line import Line
from capopt.railway.meetings import meetings
from capopt.railway.timetable import Timetable
from capopt.report.charts import findings, style, trains
from capopt.report.charts.canvas import Canvas, Picture, computed
from capopt.report.charts.key import band_sample, class_samples, draw_key
from capopt.report.charts.stations import draw_stations, has_distances, station_heights
from capopt.report.charts.window import TimeRange, window
from capopt.results.explanation import Chain

TITLE = "Time-distance diagram"

_INSET_PX = 8
_TICK_STEPS_S = [1, 5, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200]
_CLOCK = (
    "floor(datum.value / 3600) + ':' + pad(floor(datum.value / 60) % 60, 2, '0', 'left')"
    " + (tick < 60 ? ':' + pad(datum.value % 60, 2, '0', 'left') : '')"
)


def time_distance(
    instance: Instance,
    timetable: Timetable | None,
    *,
    chain: Chain | None = None,
    conflicts: Mapping[int, Conflict] | None = None,
    at_least_s: int = 0,
) -> Picture:
    """With no timetable it shows the empty line. `at_least_s` lets two diagrams share a scale."""
    line = instance.line
    assert line is not None
    heights = [y + _INSET_PX for y in station_heights(instance, line)]
    ys = dict(zip(line.index, heights, strict=True))
    drawn = _drawable(timetable or Timetable(instance.period_s, ()), line)
    segments = findings.chain_segments(chain, drawn, ys) if chain else []
    spots = findings.conflict_spots(conflicts or {}, drawn, ys)
    chain_ends_s = max((each[end] for each in segments for end in ("t", "t2")), default=0)
    view = window(drawn, chain_ends_s, max([at_least_s, *(spot["t"] for spot in spots)]))
    present = drawn.counts
    # A class with no trains keeps its pen, so that all diagrams of one file agree.
    classes = list(instance.counts | present)
    pens = {name: rank for rank, name in enumerate(classes) if name in present}
    traffic = trains.DrawnTrains(view.runs, pens, ys)

    canvas = Canvas(heights[-1] + _INSET_PX)
    _add_signals(canvas, view, classes, line)
    key = []
    if drawn.trains:
        cycle = {"x": {"scale": "x", "value": 0}, "x2": {"scale": "x", "value": drawn.cycle_s}}
        shade = {"fill": style.BLUE, "fillOpacity": 0.075}
        canvas.draw("rect", clip=True, y=0, y2=canvas.height_px, **shade, **cycle)
        one_cycle = f"one cycle, {format_minutes(drawn.cycle_s)}"
        key.append(band_sample(one_cycle, style.BLUE, fillOpacity=0.12))
    _draw_time_axis(canvas)
    track_key = draw_stations(canvas, line, heights)
    key += findings.draw_chain_band(canvas, segments, traffic)
    trains.draw_lines(canvas, traffic)
    waits_key = trains.draw_brief_stops(canvas, instance, traffic)
    waits_key += trains.draw_waits(canvas, instance, traffic)
    key += findings.draw_chain_gaps(canvas, segments) + waits_key
    # Who meets whom can be read only off trains that keep the rules.
    key += trains.draw_meetings(canvas, [] if conflicts else meetings(instance, drawn), traffic)
    trains.draw_names(canvas, traffic, view.shown_s)
    key += findings.draw_conflicts(canvas, spots, view.shown_s)
    draw_key(canvas, 60, class_samples(pens), key, track_key)
    shown_s = round(view.shown_s) if drawn.trains else 0
    return Picture(TITLE, canvas.spec(), _caption(line, drawn, view), pens, shown_s)


def _drawable(timetable: Timetable, line: Line) -> Timetable:
    """A timetable that somebody has edited may name points that the line does not have."""
    on_line = (
        replace(train, times=tuple(call for call in train.times if call.point in line.index))
        for train in timetable.trains
    )
    return Timetable(max(timetable.cycle_s, 1), tuple(train for train in on_line if train.times))


def _add_signals(canvas: Canvas, view: TimeRange, classes: Sequence[str], line: Line) -> None:
    """The page's script sets `span`, `hidden`, `chained` and `hover`, and reads the others."""
    values = {
        "span": [-0.015 * view.shown_s, 1.015 * view.shown_s],
        "whole": [-0.015 * view.shown_s, view.end_s + 0.015 * view.shown_s],
        "hidden": [],
        "chained": True,
        "hover": None,
        "pens": [style.pen(rank) for rank in range(len(classes))],
        "classes": list(classes),
        "points": list(line.index),
    }
    canvas.signals += [{"name": name, "value": value} for name, value in values.items()]


def _draw_time_axis(canvas: Canvas) -> None:
    """Ticks fall on round clock times at every zoom."""
    least = "(span[1] - span[0]) / 15"
    steps = "".join(f"{least} <= {step_s} ? {step_s} : " for step_s in _TICK_STEPS_S)
    ticks = "sequence(ceil(max(span[0], 0) / tick) * tick, span[1], tick)"
    canvas.signals += [
        {"name": "tick", "update": f"{steps}86400 * ceil({least} / 86400)"},
        {"name": "ticks", "update": ticks},
    ]
    canvas.scales.append({"name": "x", "domain": computed("span"), "range": "width", "zero": False})
    axis = {"scale": "x", "orient": "bottom", "values": computed("ticks"), "title": "Time (h:mm)"}
    labels = {"labels": {"update": {"text": computed(_CLOCK)}}}
    canvas.axes.append(axis | {"grid": True, "encode": labels})


def _caption(line: Line, timetable: Timetable, view: TimeRange) -> str:
    if not timetable.trains:
        return "There is no timetable to draw."
    sentences = ["The strong lines are the trains that start in the shaded cycle."]
    if not has_distances(line):
        sentences.append("Not every point has a km, so they are spaced by running time.")
    if view.shown_s < timetable.cycle_s:
        sentences.append(f"The first {format_minutes(round(view.shown_s))} of it are shown.")
    if not view.complete:
        sentences.append(f"Only {len(view.runs):,} trains are drawn; the timetable has them all.")
    return " ".join(sentences)
