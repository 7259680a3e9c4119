"""Planned against actual: the trains that one late start puts out."""

from collections import defaultdict
from itertools import pairwise

from capopt.railway.durations import format_minutes
from capopt.railway.timetable import Call
from capopt.railway.today import origin_s
from capopt.report.charts import clock, style
from capopt.report.charts.canvas import Canvas, Picture, Spec, column
from capopt.report.charts.key import draw_key, line_sample
from capopt.report.charts.lettering import shortened
from capopt.report.charts.stations import draw_stations, station_heights
from capopt.results.simulation import Simulation

_INSET_PX = 8
_MOST_TRAINS = 60
_MOST_CALLS = 20_000
_NAMES_APART_PX = 12
_PLANNED = {"strokeDash": [4, 3], "strokeOpacity": 0.75}


def late_running(answer: Simulation) -> Picture:
    instance, timetable = answer.instance, answer.timetable
    assert instance.line and timetable
    cycle_s, trains = timetable.cycle_s, {train.id: train for train in timetable.trains}
    heights = [y + _INSET_PX for y in station_heights(instance, instance.line)]
    ys = dict(zip(instance.line.index, heights, strict=True))
    began_s = min(trains[name].start_s for name in answer.late)
    shown = sorted(answer.delayed, key=lambda each: each.times[0].depart_s)
    shown = shown[: 20 if answer.grows_without_end else _MOST_TRAINS]
    ends = [each.times for each in shown] + [trains[name].times for name in answer.late]
    end_s = max(times[-1].arrive_s for times in ends)
    from_s, to_s = began_s - 0.06 * (end_s - began_s), end_s + 0.04 * (end_s - began_s)

    canvas = Canvas(heights[-1] + _INSET_PX)
    canvas.signals.append({"name": "span", "value": [from_s, to_s]})
    # The clock is that on which the first late train starts.
    if (origin := origin_s(instance, timetable)) is not None:
        origin += (began_s - origin) % cycle_s - began_s
    clock.draw_time_axis(canvas, origin)
    key = [] if origin is None else clock.draw_closures(canvas, instance, heights, origin, to_s)
    track_key = draw_stations(canvas, instance.line, heights)
    late = {(each.id, each.cycle): each for each in answer.delayed}
    rows: dict[str, list[Spec]] = defaultdict(list)
    names = []
    for train in trains.values():
        first = int((from_s - train.times[-1].arrive_s) // cycle_s)
        for cycle in range(first, int((to_s - train.start_s) // cycle_s) + 1):
            if ran := late.get((train.id, cycle)):
                colour = style.VERMILION if ran.entry_delay_s else style.BLUE
                rows["planned"] += _legs(train.times, cycle * cycle_s, ys, colour)
                rows["actual"] += _legs(ran.times, 0, ys, colour)
                top = min(ran.times[0], ran.times[-1], key=lambda call: ys[call.point])
                text = f"{shortened(train.id, 110)} +{ran.exit_delay_s / 60:.1f}"
                names.append({"t": top.depart_s, "y": ys[top.point], "text": text})
            elif len(rows["on time"]) < _MOST_CALLS:
                rows["on time"] += _legs(train.times, cycle * cycle_s, ys, style.FAINT)
    at = {"x": column("t", "x"), "x2": column("until", "x"), "y": column("y"), "y2": column("y2")}
    at |= {"stroke": column("colour")}
    canvas.draw("rule", rows["on time"], clip=True, strokeWidth=1, **at)
    canvas.draw("rule", rows["planned"], clip=True, strokeWidth=1.2, **_PLANNED, **at)
    canvas.draw("rule", rows["actual"], clip=True, strokeWidth=2.2, strokeCap="round", **at)
    named = _apart(names, from_s, to_s, _NAMES_APART_PX * (to_s - from_s) / canvas.width_px)
    canvas.label(named, x=column("t", "x"), y=column("y", offset=-7), angle=-65, fontSize=10)
    key += [
        line_sample("starts late", style.VERMILION, 2.2),
        line_sample("is held up", style.BLUE, 2.2),
        line_sample("as planned", style.MUTED, 1.2, **_PLANNED),
        line_sample("on time throughout", style.FAINT, 1),
    ]
    draw_key(canvas, 60, key, track_key)
    caption = "The figure beside a name is the train's exit delay in minutes."
    if len(shown) < len(answer.delayed):
        caption += f" The first {format_minutes(end_s - began_s)} are shown."
    return Picture("Planned against actual", canvas.spec(), caption)


def _legs(times: tuple[Call, ...], later_s: int, ys: dict[str, float], colour: str) -> list[Spec]:
    corners = [(time_s + later_s, ys[call.point]) for call in times for time_s in call[1:]]
    return [
        {"t": one[0], "y": one[1], "until": other[0], "y2": other[1], "colour": colour}
        for one, other in pairwise(corners)
        if one != other
    ]


def _apart(names: list[Spec], from_s: float, to_s: float, apart_s: float) -> list[Spec]:
    kept: list[Spec] = []
    for name in sorted(names, key=lambda name: (name["y"], name["t"])):
        crowded = kept and kept[-1]["y"] == name["y"] and name["t"] - kept[-1]["t"] < apart_s
        if from_s <= name["t"] <= to_s and not crowded:
            kept.append(name)
    return kept
