"""Figures with their intervals, one under another."""

from collections.abc import Sequence
from typing import NamedTuple

from capopt.report.charts import style
from capopt.report.charts.canvas import Canvas, Spec, column
from capopt.report.charts.key import Sample, draw_key
from capopt.report.charts.lettering import shortened


class IntervalRow(NamedTuple):
    name: str
    mean: float
    ci: float
    marked: bool


def intervals(
    each: Sequence[IntervalRow], axis_title: str, meanings: tuple[str, str], from_zero: bool
) -> Spec:
    """`meanings` say what the marked rows stand for, and what the others do."""
    row_px = 26 if len(each) <= 14 else 18
    canvas = Canvas(row_px * len(each) + 8, style.WIDTH_PX - 200)
    ends = [row.mean + side * row.ci for row in each for side in (-1, 1)] + [0] * from_zero
    margin = 0.05 * (max(ends) - min(ends)) or 1
    canvas.linear_axis("x", min(ends) - margin, max(ends) + margin, axis_title, grid=True)
    if from_zero:
        canvas.draw(
            "rule", x={"scale": "x", "value": 0}, y=0, y2=canvas.height_px, stroke=style.INK
        )
    colours = {True: style.BLUE, False: style.FAINT}
    rows = [
        {"name": shortened(name, 380), "y": 4 + (rank + 0.5) * row_px, "colour": colours[marked]}
        | {"mean": mean, "low": mean - ci, "high": mean + ci}
        for rank, (name, mean, ci, marked) in enumerate(each)
    ]
    y, colour = column("y"), column("colour")
    ends_at = {"x": column("low", "x"), "x2": column("high", "x")}
    canvas.draw("rule", rows, y=y, stroke=colour, strokeWidth=3, **ends_at)
    canvas.draw("symbol", rows, x=column("mean", "x"), y=y, size=70, fill=colour)
    canvas.draw("text", rows, x=-8, y=y, text=column("name"), align="right")
    used = {row.marked for row in each}
    key = zip(meanings, colours.items(), strict=True)
    draw_key(
        canvas, 60, [Sample(text, {"size": 70, "fill": c}) for text, (m, c) in key if m in used]
    )
    return canvas.spec()
