"""The time-distance diagram."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from capopt.railway.checker import Conflict
from capopt.railway.durations import DAY_S, format_clock, format_minutes
from capopt.railway.instance import Instance
from capopt.railway.line import Line
from capopt.railway.meetings import Meeting, meetings
from capopt.railway.timetable import Timetable
from capopt.railway.today import kept_trains, later, origin_s
from capopt.report.charts import clock, findings, style, trains
from capopt.report.charts.canvas import Canvas, Picture, Spec, stacked
from capopt.report.charts.key import Sample, band_sample, class_samples, draw_key, line_sample
from capopt.report.charts.lettering import width_px
from capopt.report.charts.stations import draw_stations, has_distances, station_heights
from capopt.report.charts.traffic import DrawnTrains, drawn_trains
from capopt.report.charts.train_names import draw_names, name_of
from capopt.report.charts.window import TimeRange, strips, window
from capopt.results.explanation import Chain

TITLE = "Time-distance diagram"

_INSET_PX = 8
_MARGIN = 0.015


@dataclass(frozen=True)
class _Scene:
    """What every strip of a diagram draws from. Its times count from `origin_s`, if any."""

    instance: Instance
    timetable: Timetable
    origin_s: int | None
    view: TimeRange
    traffic: DrawnTrains
    chain: Sequence[Spec]
    spots: Sequence[Spec]
    meetings: Sequence[Meeting]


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
    ys = {
        p: y + _INSET_PX for p, y in zip(line.index, station_heights(instance, line), strict=True)
    }
    listed = _drawable(timetable or Timetable(instance.period_s, ()), line)
    origin, cycle_s = origin_s(instance, listed), listed.cycle_s
    segments = findings.chain_segments(chain, listed, ys) if chain else []
    spots = findings.conflict_spots(conflicts or {}, listed, ys)
    drawn = listed
    if origin is not None:
        moved = (later(t, (t.start_s - origin) % cycle_s - t.start_s) for t in listed.trains)
        drawn = Timetable(cycle_s, tuple(moved))
        spots = findings.from_origin(spots, conflicts or {}, listed, origin)
    chain_ends_s = max((each[end] for each in segments for end in ("t", "t2")), default=0)
    needed_s = max([at_least_s, *(spot["t"] for spot in spots)])
    view = window(drawn, chain_ends_s, needed_s, on_clock=origin is not None)
    kept = kept_trains(instance, listed).keys()
    if not instance.repeats and len(kept) == len(listed.trains) and cycle_s < DAY_S:
        # Today's own peak, cut from a day: nothing is said of the hours around it.
        view = view._replace(runs=[run for run in view.runs if not run.offset])
    traffic = drawn_trains(instance, drawn, view.runs, ys, kept)
    # Who meets whom can be read only off trains that keep the rules.
    met = [] if conflicts else meetings(instance, drawn)
    scene = _Scene(instance, drawn, origin, view, traffic, segments, spots, met)

    canvas, key = _draw(scene, 0, view.shown_s, titled=True)
    draw_key(canvas, 60, *key)
    shown_s = round(view.shown_s) if drawn.trains else 0
    spans = strips(view, cycle_s)
    in_strips = _in_strips(scene, spans) if spans else None
    return Picture(TITLE, canvas.spec(), _caption(scene, spans), traffic.pens, shown_s, in_strips)


def _drawable(timetable: Timetable, line: Line) -> Timetable:
    """A timetable that somebody has edited may name points that the line does not have."""
    on_line = (
        replace(train, times=tuple(call for call in train.times if call.point in line.index))
        for train in timetable.trains
    )
    return Timetable(max(timetable.cycle_s, 1), tuple(train for train in on_line if train.times))


def _in_strips(scene: _Scene, spans: Sequence[tuple[int, int]]) -> Spec:
    canvases, key = [], list[dict[str, Sample]]([{}, {}, {}])
    for from_s, to_s in spans:
        traffic = scene.traffic.within(from_s, to_s, _MARGIN * (to_s - from_s))
        canvas, own = _draw(replace(scene, traffic=traffic), from_s, to_s, to_s == spans[-1][1])
        canvases.append(canvas)
        for row, samples in zip(key, own, strict=True):
            row |= {sample.text: sample for sample in samples}
    draw_key(canvases[-1], 60, *(list(row.values()) for row in key))
    names_px = max(width_px(name_of(run.train), 10) for run in scene.traffic.runs)
    return stacked(canvases, 40 + 0.9 * names_px)


def _draw(
    scene: _Scene, from_s: float, to_s: float, titled: bool
) -> tuple[Canvas, list[list[Sample]]]:
    """Also returns the rows of its key."""
    instance, traffic, cycle_s = scene.instance, scene.traffic, scene.timetable.cycle_s
    assert instance.line is not None
    heights, shown_s = list(traffic.ys.values()), to_s - from_s
    canvas = Canvas(heights[-1] + _INSET_PX)
    _add_signals(canvas, scene, from_s, to_s)
    key = []
    if scene.timetable.trains and cycle_s < DAY_S:
        cycle = {"x": {"scale": "x", "value": 0}, "x2": {"scale": "x", "value": cycle_s}}
        shade = {"fill": style.BLUE, "fillOpacity": 0.075}
        canvas.draw("rect", clip=True, y=0, y2=canvas.height_px, **shade, **cycle)
        one = f"one {'cycle' if scene.origin_s is None else 'period'}, {format_minutes(cycle_s)}"
        key.append(band_sample(one, style.BLUE, fillOpacity=0.12))
    clock.draw_time_axis(canvas, scene.origin_s, titled=titled)
    if scene.origin_s is not None:
        key += clock.draw_closures(canvas, instance, heights, scene.origin_s, scene.view.end_s)
    track_key = draw_stations(canvas, instance.line, heights)
    key += findings.draw_chain_band(canvas, scene.chain, traffic)
    slower_key = trains.draw_slower_running(canvas, instance, traffic)
    trains.draw_lines(canvas, traffic)
    waits_key = trains.draw_brief_stops(canvas, instance, traffic)
    waits_key += trains.draw_waits(canvas, instance, traffic) + slower_key
    key += findings.draw_chain_gaps(canvas, scene.chain) + waits_key
    key += trains.draw_meetings(canvas, scene.meetings, traffic)
    draw_names(canvas, traffic, shown_s)
    key += findings.draw_conflicts(canvas, scene.spots, shown_s)
    named = class_samples(traffic.coloured, ", added" if traffic.kept else "")
    named += [line_sample("today's trains", style.KEPT, 1.5)] if traffic.kept else []
    return canvas, [named, key, track_key]


def _add_signals(canvas: Canvas, scene: _Scene, from_s: float, to_s: float) -> None:
    """The page's script sets `span`, `hidden`, `chained` and `hover`, and reads the others."""
    margin_s = _MARGIN * (to_s - from_s)
    values = {
        "span": [from_s - margin_s, to_s + margin_s],
        "whole": [-margin_s, scene.view.end_s + margin_s],
        "hidden": [],
        "chained": True,
        "hover": None,
        "pens": scene.traffic.inks,
        "classes": scene.traffic.classes,
        "points": list(scene.traffic.ys),
    }
    canvas.signals += [{"name": name, "value": value} for name, value in values.items()]


def _caption(scene: _Scene, spans: Sequence[tuple[int, int]]) -> str:
    timetable, view, origin = scene.timetable, scene.view, scene.origin_s
    assert scene.instance.line is not None
    if not timetable.trains:
        return "There is no timetable to draw."
    if timetable.cycle_s >= DAY_S:
        sentences = ["A train that is still running at the end goes on at the beginning."]
    elif origin is None:
        sentences = ["The strong lines are the trains that start in the shaded cycle."]
    else:
        ends = (format_clock(s).removesuffix(":00") for s in (origin, origin + timetable.cycle_s))
        pale = "; the pale ones repeat them" * any(run.offset for run in view.runs)
        sentences = [f"The trains start from {' to '.join(ends)}{pale}."]
    if not has_distances(scene.instance.line):
        sentences.append("Not every point has a km, so they are spaced by running time.")
    if view.shown_s < timetable.cycle_s and not spans:
        sentences.append(f"The first {format_minutes(round(view.shown_s))} of it are shown.")
    if spans and sum(to_s - from_s for from_s, to_s in spans) < min(view.end_s, timetable.cycle_s):
        sentences.append("A strip with no train is left out.")
    if not view.complete:
        sentences.append(f"Only {len(view.runs):,} trains are drawn; the timetable has them all.")
    return " ".join(sentences)
