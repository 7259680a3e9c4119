"""Punctuality against trains an hour."""

from capopt.formulas.uic406 import occupancy_limit
from capopt.railway.durations import HOUR_S
from capopt.report.charts import style
from capopt.report.charts.canvas import Canvas, Picture, Spec, column
from capopt.report.charts.key import Sample, draw_key, line_sample
from capopt.results.simulation import Simulation

_HEIGHT_PX = 380
_SERIES = {"even": style.ORANGE, "placed": style.BLUE}
_FOUND = {"size": 260, "fill": "transparent", "stroke": style.INK, "strokeWidth": 2}


def uic_per_hour(answer: Simulation) -> float:
    """The peak limit of UIC 406, applied to the shortest cycle found with no buffers."""
    assert answer.unbuffered_cycle_s is not None
    limit = occupancy_limit(answer.instance.line_type, peak=True)
    return limit * answer.instance.train_count * HOUR_S / answer.unbuffered_cycle_s


def punctuality_curve(answer: Simulation) -> Picture | None:
    if not answer.curve or answer.unbuffered_cycle_s is None or answer.target_percent is None:
        return None
    trains, target = answer.instance.train_count, answer.target_percent
    best: dict[tuple[str, int], Spec] = {}
    for buffers, cycle_s, share, _ in sorted(answer.curve):
        best[buffers, cycle_s] = {"x": trains * HOUR_S / cycle_s, "y": 100 * share}
    most, uic = trains * HOUR_S / answer.unbuffered_cycle_s, uic_per_hour(answer)
    rates = [most, uic, *(spot["x"] for spot in best.values())]
    low = max(min(target, *(spot["y"] for spot in best.values())) - 5, 0) // 5 * 5
    margin = 0.05 * (max(rates) - min(rates))
    canvas = Canvas(_HEIGHT_PX)
    canvas.linear_axis("x", min(rates) - margin, max(rates) + margin, "Trains an hour")
    canvas.linear_axis("y", low, 100, "Punctual trains (%)", grid=True)
    dashed = {"stroke": style.INK, "strokeDash": [5, 3]}
    canvas.draw("rule", x=0, x2=canvas.width_px, y={"scale": "y", "value": target}, **dashed)
    marks = [
        {"x": uic, "text": f"UIC 406: {uic:.2f}"},
        {"x": most, "text": f"no buffers: {most:.2f}"},
    ]
    canvas.draw("rule", marks, x=column("x", "x"), y=0, y2=_HEIGHT_PX, stroke=style.MUTED)
    canvas.label(marks, x=column("x", "x"), y=-9, align="center")
    at, key = {"x": column("x", "x"), "y": column("y", "y")}, []
    for name, colour in _SERIES.items():
        if spots := [spot for (buffers, _), spot in best.items() if buffers == name]:
            canvas.draw("line", spots, stroke=colour, strokeWidth=2, **at)
            canvas.draw("symbol", spots, size=45, fill=colour, **at)
            key.append(line_sample(f"{name} buffers", colour))
    key.append(line_sample(f"target, {target:g}%", style.INK, 1, strokeDash=[5, 3]))
    if answer.all_trains:
        found = {"x": answer.trains_per_hour, "y": 100 * answer.punctuality}
        canvas.draw("symbol", [found], **_FOUND, **at)
        text = f"found: {answer.trains_per_hour:.2f} an hour, on unseen draws"
        key.append(Sample(text, _FOUND | {"size": 140}))
    draw_key(canvas, 60, key)
    caption = "Each dot is a timetable that the search tried, measured on the search's own draws."
    return Picture("Punctuality against trains an hour", canvas.spec(), caption)
