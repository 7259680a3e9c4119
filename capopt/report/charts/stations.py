"""The distance axis of a diagram: the stations' names, their tracks and their km."""

from collections import defaultdict
from itertools import accumulate, pairwise
from statistics import fmean

from capopt.railway.instance import Instance
from capopt.railway.line import Line
from capopt.report.charts import style
from capopt.report.charts.canvas import Canvas, column
from capopt.report.charts.key import SAMPLE_SIZE, Sample, line_sample
from capopt.report.charts.lettering import shortened, spread

_LABEL_PX = 12.5
_TRACK_X = -20
_GAUGE_PX = 2.5
_HOLD = {"shape": "square", "size": 36, "fill": "white", "stroke": style.INK, "strokeWidth": 1.2}


def has_distances(line: Line) -> bool:
    kms = [point.km for point in line.points]
    return None not in kms and kms[0] != kms[-1]


def distances(instance: Instance, line: Line) -> list[float]:
    """From the first point: in km, or in mean running time where a point has no km."""
    if has_distances(line):
        return [abs((point.km or 0) - (line.points[0].km or 0)) for point in line.points]
    runs_s = defaultdict(list)
    for each in instance.classes:
        for ends, run_s in zip(pairwise(each.route), each.run_s, strict=True):
            runs_s[min(ends)].append(max(run_s, 1))
    means_s = {section: fmean(times_s) for section, times_s in runs_s.items()}
    usual_s = fmean(means_s.values()) if means_s else 1.0
    return [0.0, *accumulate(means_s.get(place, usual_s) for place in range(len(line.sections)))]


def station_heights(instance: Instance, line: Line) -> list[float]:
    """Each point's y. The plot grows, within reason, until the closest two names fit."""
    along = distances(instance, line)
    closest = min(far - near for near, far in pairwise(along) if far > near)
    most_px = max(600, 20 * len(along))
    height_px = min(max(340, _LABEL_PX * along[-1] / closest), most_px)
    return [round(height_px * each / along[-1], 1) for each in along]


def draw_stations(canvas: Canvas, line: Line, ys: list[float]) -> list[Sample]:
    """Returns what the key must explain."""
    rows = []
    for point, y, label_y in zip(line.points, ys, spread(ys, _LABEL_PX), strict=True):
        looped = point.has_loops
        rows.append(
            {
                "y": y,
                "label_y": label_y,
                "name": shortened(point.id),
                "km": "" if point.km is None else f"{point.km:,.1f}",
                "weight": "bold" if looped else "normal",
                "colour": style.FAINT if looped else style.GRID,
            }
        )
    y_at, label_at, right = column("y"), column("label_y"), canvas.width_px
    canvas.draw("rule", rows, x=_TRACK_X - 12, x2=right, y=y_at, stroke=column("colour"))
    for near, far in ((_TRACK_X - 12, _TRACK_X - 20), (right, right + 8)):
        canvas.draw("rule", rows, x=near, x2=far, y=y_at, y2=label_at, stroke=style.FAINT)
    name = {"text": column("name"), "fontWeight": column("weight"), "align": "right"}
    canvas.draw("text", rows, x=_TRACK_X - 23, y=label_at, **name)
    canvas.draw("text", rows, x=right + 11, y=label_at, text=column("km"), fill=style.MUTED)
    if any(row["km"] for row in rows):
        top_px = spread(ys, _LABEL_PX)[0]
        canvas.draw("text", x=right + 11, y=top_px - 14, text="km", fill=style.MUTED)
    return _draw_tracks(canvas, line, ys) + _draw_loops(canvas, line, ys)


def _draw_tracks(canvas: Canvas, line: Line, ys: list[float]) -> list[Sample]:
    blocks = [
        {"y": top + 1.5, "y2": bottom - 1.5}
        for section, (top, bottom) in zip(line.sections, pairwise(ys), strict=True)
        if section.absolute_block
    ]
    block = {"stroke": style.ORANGE, "strokeWidth": 9, "strokeOpacity": 0.4}
    canvas.draw("rule", blocks, name="blocks", x=_TRACK_X, y=column("y"), y2=column("y2"), **block)
    rails = [
        {"x": _TRACK_X + side, "y": top, "y2": bottom}
        for section, (top, bottom) in zip(line.sections, pairwise(ys), strict=True)
        for side in ((0,) if section.tracks == 1 else (-_GAUGE_PX, _GAUGE_PX))
    ]
    at = {name: column(name) for name in ("x", "y", "y2")}
    canvas.draw("rule", rails, stroke=style.INK, strokeWidth=1.5, **at)
    samples = {
        1: line_sample("single track", style.INK, 1.5, shape="M0,-.7V.7"),
        2: line_sample("double track", style.INK, 1.5, shape="M-.25,-.7V.7M.25,-.7V.7"),
    }
    key = [samples[tracks] for tracks in sorted({section.tracks for section in line.sections})]
    return key + [Sample("absolute block", block | {"shape": "M0,-1.8V1.8"})] * bool(blocks)


def _draw_loops(canvas: Canvas, line: Line, ys: list[float]) -> list[Sample]:
    loops, holds = [], []
    for place, point in enumerate(line.points):
        shared = line.is_shared(place)
        sides = {1: point.loops_forward, -1: 0 if shared else point.loops_backward}
        for side, count in sides.items():
            x = _TRACK_X + (0 if shared else side * _GAUGE_PX)
            for rank in range(min(count, 3)):
                shape = f"M0,-.8L{side * (0.5 + 0.3 * rank):.1f},-.35V.35L0,.8"
                loops.append({"x": x, "y": ys[place], "shape": shape})
        if point.hold and not any(sides.values()):
            holds.append({"y": ys[place]})
    look = {"size": SAMPLE_SIZE, "fill": "transparent", "stroke": style.INK, "strokeWidth": 1.3}
    canvas.draw("symbol", loops, x=column("x"), y=column("y"), shape=column("shape"), **look)
    canvas.draw("symbol", holds, x=_TRACK_X, y=column("y"), **_HOLD)
    samples = [Sample("loop", look | {"shape": "M0,-.8V.8M0,-.7L.5,-.3V.3L0,.7"})] if loops else []
    return samples + ([Sample("holding point", _HOLD)] if holds else [])
