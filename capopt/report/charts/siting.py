"""What the line carries against the position of a new loop."""

from decimal import Decimal

from capopt.railway.new_loops import Chainage, chainage
from capopt.report.charts import style
from capopt.report.charts.canvas import Canvas, Picture, Spec, column
from capopt.report.charts.key import Sample, draw_key, line_sample
from capopt.report.charts.lettering import shortened, spread
from capopt.results.investment import Siting

_HEIGHT_PX = 320
_AXES = {
    "cycle": ("Cycle", "Cycle (min)"),
    "fit": ("Fit", "Cycle that the trains fit (min)"),
    "trains": ("Trains", "Value of the trains in the period"),
    "waiting": ("Waiting", "Waiting in one cycle (min)"),
}
_CHOSEN = {"size": 130, "fill": style.HIGHLIGHT, "stroke": style.INK, "strokeWidth": 1.5}
_UNPROVEN = {"size": 36, "fill": "white", "stroke": style.BLUE, "strokeWidth": 1.2}
_NOTHING = {"shape": style.CROSS, "size": 40, "fill": style.MUTED}


def siting(study: Siting) -> Picture:
    what, unit = _AXES[study.objective]

    def height(cycle_s: int | None, value: Decimal | None, waited_s: int | None) -> float | None:
        if study.objective == "trains":
            return None if value is None else float(value)
        seconds = waited_s if study.objective == "waiting" else cycle_s
        return None if seconds is None else seconds / 60

    profile: list[Spec] = [
        {
            "at": each.at,
            "y": height(each.cycle_s, each.value, each.waiting_s),
            "proven": each.status == "optimal",
        }
        for each in sorted(study.profile, key=lambda each: each.at)
    ]
    today, best = (
        height(each.cycle_s, each.value, each.waiting_s) for each in (study.today, study.best)
    )
    top = 1.15 * max(y or 0 for y in (today, best, *(each["y"] for each in profile))) or 1
    canvas, along = Canvas(_HEIGHT_PX), chainage(study.instance)
    canvas.linear_axis("y", 0, top, unit, grid=True)
    _draw_line(canvas, study, along)
    suffix = " min" * (study.objective != "trains")
    key = []
    if today is not None:
        dashed = {"stroke": style.INK, "strokeDash": [5, 3]}
        canvas.draw("rule", x=0, x2=canvas.width_px, y={"scale": "y", "value": today}, **dashed)
        key.append(line_sample(f"today, {_short(today)}{suffix}", style.INK, 1, strokeDash=[5, 3]))
    at = {"x": column("at", "x"), "y": column("y", "y")}
    if profile:
        found = {"signal": "isValid(datum.y)"}
        canvas.draw("line", profile, defined=found, stroke=style.BLUE, strokeWidth=2, **at)
        key.append(line_sample("with a new loop here", style.BLUE))
    placed = [each for each in profile if each["y"] is not None]
    canvas.draw("symbol", placed, size=14, fill=style.BLUE, **at)
    # With no gain established, no position is marked as the one to build.
    marked = study.positions if study.gain and study.gain.established else ()
    word = "chosen" if study.best_proven else "best found"
    chosen = [{"at": each, "y": best, "text": along.name(each)} for each in marked]
    for text, look, rows in (
        ("not proven", _UNPROVEN, [each for each in placed if not each["proven"]]),
        ("no timetable", _NOTHING, [each | {"y": top} for each in profile if each["y"] is None]),
        (f"{word}, {_short(best or 0)}{suffix}", _CHOSEN, chosen),
    ):
        canvas.draw("symbol", rows, **at, **look)
        key += [Sample(text, look)] if rows else []
    stagger = [each | {"dy": -17 if rank % 2 else 17} for rank, each in enumerate(chosen)]
    canvas.label(stagger, dy=column("dy"), align="center", fontWeight="bold", **at)
    draw_key(canvas, 60, key)
    caption = "Points in bold have a loop today."
    caption += "" if profile else " With several loops, only the chosen positions are drawn."
    return Picture(f"{what} against position", canvas.spec(), caption)


def _short(number: float) -> str:
    return f"{number:,.2f}".rstrip("0").rstrip(".")


def _draw_line(canvas: Canvas, study: Siting, along: Chainage) -> None:
    """The axis of positions, with today's points named along the top; those with loops are bold."""
    line = study.instance.line
    assert line is not None
    points = line.points[:: 1 if along.points[0] < along.points[-1] else -1]
    low, *_, high = positions = sorted(map(float, along.points))
    unit = "km" if along.unit == "km" else "minutes of running time"
    canvas.linear_axis("x", low, high, f"Position ({unit})")
    xs = [canvas.width_px * (each - low) / (high - low or 1) for each in positions]
    apart_px = min(15, canvas.width_px / len(points))
    rows = [
        {
            "x": x,
            "label_x": label_x,
            "text": shortened(point.id, 190) if rank % (15 // apart_px) < 1 else "",
            "weight": "bold" if point.has_loops else "normal",
        }
        for rank, (point, x, label_x) in enumerate(
            zip(points, xs, spread(xs, apart_px), strict=True)
        )
    ]
    canvas.draw("rule", rows, x=column("x"), y=0, y2=canvas.height_px, stroke=style.GRID)
    canvas.draw("rule", rows, x=column("x"), x2=column("label_x"), y=0, y2=-6, stroke=style.FAINT)
    name = {"text": column("text"), "fontWeight": column("weight")}
    canvas.draw("text", rows, x=column("label_x"), y=-10, angle=-50, **name)
