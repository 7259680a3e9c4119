"""A Vega specification, built mark by mark.

Users' text goes only into data and plain values, and never into an expression.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from capopt.report.charts import style

Spec = dict[str, Any]

_AXIS = {
    "labelFont": style.FONT,
    "labelFontSize": style.FONT_PX,
    "labelColor": style.MUTED,
    "labelOverlap": True,
    "labelSeparation": 8,
    "titleFont": style.FONT,
    "titleFontSize": style.FONT_PX + 1,
    "titleFontWeight": "normal",
    "titleColor": style.INK,
    "titlePadding": 8,
    "domainColor": style.FAINT,
    "tickColor": style.FAINT,
    "gridColor": style.GRID,
}
_TEXT = {"font": style.FONT, "fontSize": style.FONT_PX, "fill": style.INK, "baseline": "middle"}


@dataclass(frozen=True)
class Picture:
    """A diagram with trains has each class's pen in `pens`, and opens on `shown_s` of time.

    One too long to read without zooming is also drawn `in_strips`, one under another.
    """

    title: str
    spec: Spec
    caption: str = ""
    pens: Mapping[str, int] = field(default_factory=dict)
    shown_s: int = 0
    in_strips: Spec | None = None

    @property
    def still(self) -> Spec:
        """For wherever nobody can zoom."""
        return self.in_strips or self.spec


def column(name: str, scale: str | None = None, **more: Any) -> Spec:
    """A channel that each row fills, in pixels unless it goes through a scale."""
    return {"field": name, **({"scale": scale} if scale else {}), **more}


def computed(expression: str) -> Spec:
    return {"signal": expression}


def encoded(channels: Mapping[str, Any]) -> Spec:
    update = {
        name: value if isinstance(value, dict) else {"value": value}
        for name, value in channels.items()
    }
    return {"update": update}


@dataclass
class Canvas:
    height_px: float
    width_px: float = style.WIDTH_PX
    signals: list[Spec] = field(default_factory=list)
    data: list[Spec] = field(default_factory=list)
    scales: list[Spec] = field(default_factory=list)
    axes: list[Spec] = field(default_factory=list)
    marks: list[Spec] = field(default_factory=list)

    def draw(self, kind: str, rows: Sequence[Spec] | None = None, /, **channels: Any) -> None:
        """One mark for each row, or a single mark if there are no rows.

        Three keywords are not channels: `name` names the rows, `where` is an expression that
        filters them, and `clip` cuts the marks off at the plot's edge.
        """
        name, where = channels.pop("name", None), channels.pop("where", None)
        clip = channels.pop("clip", False)
        mark: Spec = {"type": kind, "clip": clip, "encode": encoded(channels)}
        if rows is not None:
            source = name or f"rows{len(self.data)}"
            transform = [{"type": "filter", "expr": where}] if where else []
            self.data.append({"name": source, "values": list(rows), "transform": transform})
            mark["from"] = {"data": source}
        self.marks.append(mark | ({"name": f"{name}_marks"} if name else {}))

    def label(self, rows: Sequence[Spec], /, **channels: Any) -> None:
        """Each row's `text`, on a white edge that keeps it legible over lines."""
        self.draw("text", rows, text=column("text"), stroke="white", strokeWidth=3, **channels)
        self.draw("text", rows, text=column("text"), **channels)

    def linear_axis(self, name: str, low: float, high: float, title: str, **axis: Any) -> None:
        """The scale `x` or `y`, with its axis."""
        across = name == "x"
        extent = [0, self.width_px] if across else [self.height_px, 0]
        self.scales.append({"name": name, "domain": [low, high], "range": extent, "zero": False})
        side = {"orient": "bottom", "tickCount": 10} if across else {"orient": "left"}
        self.axes.append({"scale": name, "title": title, "tickCount": 6} | side | axis)

    def spec(self) -> Spec:
        return {
            "width": self.width_px,
            "height": self.height_px,
            "padding": 12,
            "background": "white",
            "config": {"axis": _AXIS | {"aria": False}, "text": _TEXT, "mark": {"aria": False}},
            "signals": self.signals,
            "data": self.data,
            "scales": self.scales,
            "axes": self.axes,
            "marks": self.marks,
        }


def stacked(canvases: Sequence[Canvas], apart_px: float) -> Spec:
    """One under another, each with its own signals, data and scales."""
    whole = Canvas(-apart_px, canvases[0].width_px)
    for each in canvases:
        top_px = whole.height_px + apart_px
        place = encoded({"y": top_px, "width": each.width_px, "height": each.height_px})
        parts = {key: getattr(each, key) for key in ("signals", "data", "scales", "axes", "marks")}
        parts["signals"] = [{"name": "height", "value": each.height_px}, *each.signals]
        whole.marks.append({"type": "group", "encode": place, **parts})
        whole.height_px = top_px + each.height_px
    return whole.spec()
