"""The trains of a diagram: their lines, where they wait, and whom they meet."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from capopt.railway.instance import Instance
from capopt.railway.meetings import Meeting
from capopt.report.charts import style
from capopt.report.charts.canvas import Canvas, column, computed, encoded
from capopt.report.charts.key import Sample, line_sample
from capopt.report.charts.traffic import DrawnTrains
from capopt.report.timetable_blocks import slowed_s

IN_VIEW = "inrange(datum.t, span)"
SHOWN = "indexof(hidden, datum.pen) < 0"
_MEETING_SHAPES = {"overtakes": ("circle", "overtake"), "crosses": ("diamond", "crossing")}
_COLOUR = computed("pens[datum.ink][0]")


def draw_lines(canvas: Canvas, traffic: DrawnTrains) -> None:
    """The listed cycle's trains are drawn strongest. The page's script reads the data `runs`."""
    places = {point: place for place, point in enumerate(traffic.ys)}
    rows = [
        {
            "run": rank,
            "train": train.id,
            "offset": offset,
            "note": ("today's" if train.id in traffic.kept else "added") if traffic.kept else "",
            **traffic.look(traffic.runs[rank]),
            "places": [places[call.point] for call in train.times],
            "times": [time_s + later_s for call in train.times for time_s in call[1:]],
            "ys": [traffic.ys[call.point] for call in train.times for _ in call[1:]],
        }
        for rank, (train, offset, later_s) in enumerate(traffic.runs)
    ]
    in_view = f"{SHOWN} && datum.times[0] <= span[1] && peek(datum.times) >= span[0]"
    corners = [
        {"type": "filter", "expr": in_view},
        {"type": "flatten", "fields": ["times", "ys"], "as": ["t", "y"]},
    ]
    canvas.data += [
        {"name": "runs", "values": rows},
        {"name": "corners", "source": "runs", "transform": corners},
    ]
    look = {
        "x": column("t", "x"),
        "y": column("y"),
        "stroke": _COLOUR,
        "strokeDash": computed("pens[datum.ink][1]"),
        "strokeJoin": "round",
        "strokeWidth": computed("datum.run === hover ? 4 : datum.width"),
        "strokeOpacity": computed("datum.run === hover ? 1 : datum.strength"),
    }
    line = {"type": "line", "name": "train", "from": {"data": "run"}, "encode": encoded(look)}
    facet = {"name": "run", "data": "corners", "groupby": "run"}
    size = encoded({"width": canvas.width_px, "height": canvas.height_px})
    canvas.marks.append(
        {"type": "group", "clip": True, "from": {"facet": facet}, "encode": size, "marks": [line]}
    )


def draw_brief_stops(canvas: Canvas, instance: Instance, traffic: DrawnTrains) -> list[Sample]:
    """A stop with no dwell would look like passing. Too many dots would hide the lines."""
    dwells_s = {each.id: each.dwell_s for each in instance.classes}
    rows = [
        {"t": call.depart_s, "y": traffic.ys[call.point]} | traffic.look(run)
        for run in (() if traffic.dense else traffic.runs)
        if not run.offset and (train := run.train)
        for call, dwell_s in zip(train.times[:-1], dwells_s.get(train.class_id, ()), strict=False)
        if dwell_s == 0 and call.arrive_s == call.depart_s and call is not train.times[0]
    ]
    at = {"x": column("t", "x"), "y": column("y"), "where": f"{SHOWN} && {IN_VIEW}"}
    canvas.draw("symbol", rows, size=computed("13 * datum.width"), fill=_COLOUR, **at)
    return [Sample("stop", {"size": 26, "fill": style.MUTED})] if rows else []


def draw_waits(canvas: Canvas, instance: Instance, traffic: DrawnTrains) -> list[Sample]:
    dwells_s = {each.id: each.dwell_s for each in instance.classes}
    rows = [
        {"t": call.arrive_s + run.later_s, "until": call.depart_s + run.later_s}
        | {"y": traffic.ys[call.point], **traffic.look(run)}
        for run in traffic.runs
        for call, dwell_s in zip(
            run.train.times, dwells_s.get(run.train.class_id, ()), strict=False
        )
        if call.depart_s - call.arrive_s > (dwell_s or 0)
    ]
    canvas.draw(
        "rule",
        rows,
        name="waits",
        where=SHOWN,
        clip=True,
        x=column("t", "x"),
        x2=column("until", "x"),
        y=column("y"),
        stroke=_COLOUR,
        strokeWidth=3.5 if traffic.dense else 6,
        strokeOpacity=column("strength"),
    )
    return [line_sample("wait", style.MUTED, 6)] if rows else []


def draw_slower_running(canvas: Canvas, instance: Instance, traffic: DrawnTrains) -> list[Sample]:
    """A band along each section that takes longer than its running time and losses."""
    slowing = {each.id: each for each in instance.classes if each.max_run_s}
    rows = [
        {"t": start.depart_s + run.later_s, "until": end.arrive_s + run.later_s}
        | {"y": traffic.ys[start.point], "y2": traffic.ys[end.point], **traffic.look(run)}
        for run in traffic.runs
        if run.train.class_id in slowing
        for (start, end), more_s in zip(
            pairwise(run.train.times),
            slowed_s(run.train, slowing[run.train.class_id]),
            strict=False,
        )
        if more_s > 0
    ]
    at = {"x": column("t", "x"), "x2": column("until", "x"), "y": column("y"), "y2": column("y2")}
    look = {"strokeWidth": 5 if traffic.dense else 8, "stroke": _COLOUR}
    faint = computed("0.3 * datum.strength")
    canvas.draw(
        "rule", rows, name="slower", where=SHOWN, clip=True, strokeOpacity=faint, **at, **look
    )
    sample = line_sample(
        "running slower", style.BLUE, 7, strokeOpacity=0.35, shape="M-.7,-.5L.7,.5"
    )
    return [sample] if rows else []


def draw_meetings(
    canvas: Canvas, meetings: Sequence[Meeting], traffic: DrawnTrains
) -> list[Sample]:
    runs_of = defaultdict(list)
    for run in traffic.runs:
        runs_of[run.train.id].append(run)
    pens = {run.train.id: traffic.pens[run.train.class_id] for run in traffic.runs}
    samples = []
    for kind, (shape, word) in _MEETING_SHAPES.items():
        rows = [
            {
                "t": meeting.time_s + run.later_s,
                "y": traffic.ys[meeting.point],
                "pen": pens[meeting.standing],
                "other": pens.get(meeting.passing),
                "strength": 0.45 if run.offset and traffic.pale else 1,
            }
            for meeting in meetings
            if meeting.kind == kind
            for run in runs_of[meeting.standing]
        ]
        look = {"shape": shape, "fill": "white", "stroke": style.INK, "strokeWidth": 1.2}
        canvas.draw(
            "symbol",
            rows,
            name=kind,
            where=f"{SHOWN} && indexof(hidden, datum.other) < 0 && {IN_VIEW}",
            x=column("t", "x"),
            y=column("y"),
            size=(16 if traffic.dense else 56) * (1 if kind == "overtakes" else 1.6),
            strokeOpacity=column("strength"),
            **look,
        )
        samples += [Sample(word, look | {"size": 64})] if rows else []
    return samples
