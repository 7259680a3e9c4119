"""The key under a picture."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from capopt.report.charts import style
from capopt.report.charts.canvas import Canvas, Spec
from capopt.report.charts.lettering import shortened, width_px

LINE = "M-1,0L1,0"
BAND = "M-1,-.45H1V.45H-1Z"
SAMPLE_SIZE = 400

_MOST_CLASSES = 28
_SAMPLE_PX = 26
_ROW_PX = 19


class Sample(NamedTuple):
    """`look` holds the channels of a symbol."""

    text: str
    look: Spec


def line_sample(text: str, colour: str, thick_px: float = 2, **look: Any) -> Sample:
    return Sample(
        text, {"shape": LINE, "size": SAMPLE_SIZE, "stroke": colour, "strokeWidth": thick_px} | look
    )


def band_sample(text: str, colour: str, **look: Any) -> Sample:
    return Sample(text, {"shape": BAND, "size": SAMPLE_SIZE, "fill": colour} | look)


def class_samples(pens: Mapping[str, int], suffix: str = "") -> list[Sample]:
    samples = []
    for class_id, rank in list(pens.items())[:_MOST_CLASSES]:
        colour, dash = style.pen(rank)
        samples.append(
            line_sample(shortened(class_id) + suffix, colour, 2.5, strokeDash=list(dash))
        )
    if len(pens) > _MOST_CLASSES:
        samples.append(line_sample(f"and {len(pens) - _MOST_CLASSES:,} more classes", "white"))
    return samples


def draw_key(canvas: Canvas, below_px: float, *groups: Sequence[Sample]) -> None:
    """Each group begins a row, the first of them `below_px` under the plot."""
    y = canvas.height_px + below_px
    for samples in filter(None, groups):
        x = 0.0
        for text, look in samples:
            needs_px = _SAMPLE_PX + width_px(text)
            if x and x + needs_px > canvas.width_px:
                x, y = 0.0, y + _ROW_PX
            canvas.draw("symbol", x=x + 10, y=y, **{"fill": "transparent"} | look)
            canvas.draw("text", x=x + _SAMPLE_PX, y=y, text=text)
            x += needs_px + 16
        y += _ROW_PX
