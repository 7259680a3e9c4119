"""Labelled bars, one under another."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from capopt.report.charts import style
from capopt.report.charts.canvas import Canvas, Spec, column
from capopt.report.charts.key import band_sample, draw_key, line_sample
from capopt.report.charts.lettering import shortened


class Bar(NamedTuple):
    """`text` is written at its end."""

    name: str
    value: float
    text: str
    colour: str


class Level(NamedTuple):
    """A line across all the bars."""

    value: float
    text: str


def bars(
    each: Sequence[Bar], axis_title: str, meanings: Mapping[str, str], level: Level | None = None
) -> Spec:
    """`meanings` says what each colour stands for."""
    row_px = 28 if len(each) <= 14 else 17
    canvas = Canvas(row_px * len(each) + 8, style.WIDTH_PX - 120)
    most = max([*(bar.value for bar in each), level.value if level else 0]) or 1
    canvas.linear_axis("x", 0, 1.12 * most, axis_title, grid=True)
    rows = [
        bar._asdict() | {"name": shortened(bar.name, 330), "y": 4 + (rank + 0.5) * row_px}
        for rank, bar in enumerate(each)
    ]
    y, end = column("y"), column("value", "x")
    canvas.draw("rect", rows, x=0, x2=end, yc=y, height=0.68 * row_px, fill=column("colour"))
    canvas.draw("text", rows, x=-8, y=y, text=column("name"), align="right")
    colours = {bar.colour for bar in each}
    key = [band_sample(text, colour) for colour, text in meanings.items() if colour in colours]
    if level:
        dashed = {"stroke": style.INK, "strokeWidth": 1.5, "strokeDash": [5, 3]}
        at = {"scale": "x", "value": level.value}
        canvas.draw("rule", x=at, y=0, y2=canvas.height_px, **dashed)
        key.append(line_sample(level.text, style.INK, 1.5, strokeDash=[5, 3]))
    canvas.label(rows, x=end, dx=5, y=y)
    draw_key(canvas, 60, key)
    return canvas.spec()
