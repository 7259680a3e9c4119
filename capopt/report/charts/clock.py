"""The time axis of a diagram, and the times at which sections are closed."""

from collections.abc import Sequence

from capopt.railway.instance import Instance
from capopt.report.charts import style
from capopt.report.charts.canvas import Canvas, column, computed
from capopt.report.charts.key import Sample, band_sample

_TICK_STEPS_S = [1, 5, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200]
_MINUTES = (
    " + ':' + pad(floor(TIME / 60) % 60, 2, '0', 'left')"
    " + (tick < 60 ? ':' + pad(TIME % 60, 2, '0', 'left') : '')"
)
_MOST_CLOSURES = 2_000


def draw_time_axis(canvas: Canvas, origin_s: int | None = None, *, titled: bool = True) -> None:
    """Ticks fall on round times at every zoom. The plot's time 0 is `origin_s` on the clock."""
    least = "(span[1] - span[0]) / 15"
    steps = "".join(f"{least} <= {step_s} ? {step_s} : " for step_s in _TICK_STEPS_S)
    ticks = "sequence(ceil((max(span[0], 0) + origin) / tick) * tick - origin, span[1], tick)"
    canvas.signals += [
        {"name": "origin", "value": origin_s or 0},
        {"name": "tick", "update": f"{steps}86400 * ceil({least} / 86400)"},
        {"name": "ticks", "update": ticks},
    ]
    canvas.scales.append({"name": "x", "domain": computed("span"), "range": "width", "zero": False})
    hours, title = "floor(TIME / 3600)", "Time (h:mm)"
    if origin_s is not None:
        hours, title = f"pad({hours} % 24, 2, '0', 'left')", "Clock time"
    text = computed((hours + _MINUTES).replace("TIME", "(datum.value + origin)"))
    axis = {"scale": "x", "orient": "bottom", "values": computed("ticks"), "grid": True}
    labels = {"labels": {"update": {"text": text}}}
    canvas.axes.append(axis | {"encode": labels} | ({"title": title} if titled else {}))


def draw_closures(
    canvas: Canvas, instance: Instance, heights: Sequence[float], origin_s: int, end_s: float
) -> list[Sample]:
    period_s = instance.period_s
    rows = [
        {"t": time_s, "until": time_s + each.end_s - each.begin_s}
        | {"y": heights[each.span[0]], "y2": heights[each.span[1]]}
        for each in instance.closures
        for time_s in range(
            (each.begin_s - origin_s) % period_s - period_s, int(1.02 * end_s), period_s
        )[:_MOST_CLOSURES]
    ]
    look = {"fillOpacity": 0.16, "stroke": style.MUTED, "strokeWidth": 1, "strokeDash": [3, 2]}
    at = {"x": column("t", "x"), "x2": column("until", "x"), "y": column("y"), "y2": column("y2")}
    canvas.draw("rect", rows, name="closures", clip=True, fill=style.INK, **at, **look)
    return [band_sample("closed", style.INK, **look)] if rows else []
