"""A gap table's trains in order, with the gap from each start to the next."""

from collections.abc import Mapping
from statistics import median

from capopt.railway.checker import Conflict
from capopt.railway.durations import format_clock, format_minutes
from capopt.railway.gap_table import gap_s
from capopt.railway.instance import Instance
from capopt.railway.timetable import Timetable
from capopt.report.charts import style
from capopt.report.charts.canvas import Canvas, Picture, Spec, column
from capopt.report.charts.key import draw_key, line_sample
from capopt.report.charts.lettering import shortened, width_px

TITLE = "Order and gaps"

_MOST_TRAINS = 160
_ROW_PX = 48
_HALF_PX = 10


def gap_strip(
    instance: Instance,
    timetable: Timetable | None,
    *,
    conflicts: Mapping[int, Conflict] | None = None,
) -> Picture:
    if timetable is None or not timetable.trains:
        return Picture(TITLE, Canvas(1).spec(), "There is no timetable to draw.")
    cells = _cells(instance, timetable, conflicts or {})
    canvas = Canvas(_lay_out(cells))
    y = column("y")
    gaps = [cell for cell in cells if "gap" in cell]
    line = {"stroke": column("gap_colour"), "strokeWidth": 1.5, "strokeDash": column("dash")}
    canvas.draw("rule", gaps, x=column("x2"), x2=column("x3"), y=y, **line)
    gap_at = {"x": column("gap_x"), "y": column("y", offset=-8), "align": "center"}
    canvas.draw("text", gaps, name="gaps", text=column("gap"), fill=column("gap_colour"), **gap_at)
    box = {"x": column("x"), "x2": column("x2"), "yc": y, "height": 2 * _HALF_PX, "cornerRadius": 4}
    colour = column("colour")
    canvas.draw("rect", cells, fill=colour, fillOpacity=column("tint"), stroke=colour, **box)
    middle = {"x": column("middle"), "align": "center"}
    canvas.draw("text", cells, name="order", y=y, text=column("name"), **middle)
    below = column("y", offset=_HALF_PX + 9)
    canvas.draw(
        "text", cells, y=below, text=column("start"), fill=style.MUTED, fontSize=9, **middle
    )
    key = [line_sample("least gap (min)", style.INK, 1.5)]
    if any(cell["dash"] for cell in gaps):
        key.append(line_sample("longer than needed", style.INK, 1.5, strokeDash=[3, 3]))
    if any(cell["gap_colour"] == style.ALARM for cell in gaps):
        key.append(line_sample("conflict, numbered as listed", style.ALARM, 1.5))
    draw_key(canvas, 12, key)
    caption = f"The order repeats every {format_minutes(timetable.cycle_s)}."
    if len(timetable.trains) > _MOST_TRAINS:
        caption += f" {_MOST_TRAINS} of its {len(timetable.trains):,} trains are shown."
    return Picture(TITLE, canvas.spec(), f"{caption} Under each train is its start.")


def _cells(
    instance: Instance, timetable: Timetable, conflicts: Mapping[int, Conflict]
) -> list[Spec]:
    """The trains, from the first conflict if that is far on, and then the one that follows."""
    cycle_s = max(timetable.cycle_s, 1)
    trains = sorted(timetable.trains, key=lambda train: train.start_s % cycle_s)
    numbers = {each.trains[0]: n for n, each in conflicts.items() if each.rule == 4}
    trouble = next((rank for rank, train in enumerate(trains) if train.id in numbers), 0)
    first = 0 if trouble < _MOST_TRAINS else min(trouble - 1, len(trains) - _MOST_TRAINS)
    pens = {class_id: rank for rank, class_id in enumerate(instance.counts | timetable.counts)}
    places = range(first, first + min(len(trains), _MOST_TRAINS) + 1)
    shown = [trains[place % len(trains)] for place in places]
    starts_s = [
        train.start_s % cycle_s + place // len(trains) * cycle_s
        for place, train in zip(places, shown, strict=True)
    ]
    cells: list[Spec] = [
        {
            "name": shortened(train.class_id, 160),
            "start": format_clock(start_s),
            "colour": style.pen(pens[train.class_id]).colour,
            "tint": 0.22 if place < len(trains) else 0,
        }
        for place, train, start_s in zip(places, shown, starts_s, strict=True)
    ]
    for rank, (cell, leader) in enumerate(zip(cells[:-1], shown, strict=False)):
        apart_s = starts_s[rank + 1] - starts_s[rank]
        least_s = gap_s(instance, leader.class_id, shown[rank + 1].class_id) or 0
        text, number = format_minutes(apart_s).removesuffix(" min"), numbers.get(leader.id)
        cell["apart_s"] = apart_s
        cell["gap"] = text if number is None else f"{text} (× {number})"
        cell["gap_colour"] = style.INK if number is None else style.ALARM
        cell["dash"] = [3, 3] if number is None and apart_s > least_s else []
    return cells


def _lay_out(cells: list[Spec]) -> float:
    """Flow the cells into rows, a longer gap taking more room. Returns the height."""
    usual_s = max(median(cell["apart_s"] for cell in cells[:-1]), 1)
    usual_px = 90 if len(cells) <= 12 else 36
    x, y = 0.0, _ROW_PX / 2
    for cell in cells:
        box_px = max(width_px(cell["name"]) + 10, 42)
        gap_px = 0.0
        if "gap" in cell:
            gap_px = max(min(usual_px * cell["apart_s"] / usual_s, 240), width_px(cell["gap"]) + 8)
        if x + box_px + gap_px > style.WIDTH_PX:
            x, y = 0.0, y + _ROW_PX
        cell |= {"x": x, "middle": x + box_px / 2, "x2": x + box_px, "y": y}
        cell |= {"gap_x": x + box_px + gap_px / 2, "x3": x + box_px + gap_px}
        x += box_px + gap_px
    return y + _ROW_PX / 2
