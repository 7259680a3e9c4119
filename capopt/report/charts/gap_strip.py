"""A gap table's trains in order, with the gap from each start to the next."""

from collections.abc import Mapping, Sequence
from statistics import median
from typing import NamedTuple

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

_MOST_BOXES = 160
_LEAST_FLIGHT = 4
_ROW_PX = 48
_HALF_PX = 10


class _Start(NamedTuple):
    """A train and the gap behind it, which is `loose` if longer than the table asks."""

    class_id: str
    start_s: int
    apart_s: int
    loose: bool
    conflict: int | None


def gap_strip(
    instance: Instance,
    timetable: Timetable | None,
    *,
    conflicts: Mapping[int, Conflict] | None = None,
) -> Picture:
    if timetable is None or not timetable.trains:
        return Picture(TITLE, Canvas(1).spec(), "There is no timetable to draw.")
    flights = _flights(_steps(instance, timetable, conflicts or {}))
    trouble = next((rank for rank, flight in enumerate(flights) if flight[-1].conflict), 0)
    first = 0 if trouble < _MOST_BOXES else trouble - 1
    shown = flights[first : first + _MOST_BOXES]
    pens = {class_id: rank for rank, class_id in enumerate(instance.counts | timetable.counts)}
    last, follower = shown[-1][-1], flights[(first + len(shown)) % len(flights)][0]
    cells = [_cell(flight, pens) for flight in shown]
    cells.append(_box(follower.class_id, last.start_s + last.apart_s, pens))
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
    _draw_key(canvas, gaps)
    caption = f"The order repeats every {format_minutes(timetable.cycle_s)}."
    if len(shown) < len(flights):
        caption += f" {sum(map(len, shown)):,} of its {len(timetable.trains):,} trains are shown."
    return Picture(
        TITLE, canvas.spec(), f"{caption} Under each box is its start; the white one comes next."
    )


def _draw_key(canvas: Canvas, gaps: Sequence[Spec]) -> None:
    key = [line_sample("least gap (min)", style.INK, 1.5)]
    if any(cell["dash"] for cell in gaps):
        key.append(line_sample("longer than needed", style.INK, 1.5, strokeDash=[3, 3]))
    if any(cell["gap_colour"] == style.ALARM for cell in gaps):
        key.append(line_sample("conflict, numbered as listed", style.ALARM, 1.5))
    draw_key(canvas, 12, key)


def _steps(
    instance: Instance, timetable: Timetable, conflicts: Mapping[int, Conflict]
) -> list[_Start]:
    cycle_s = max(timetable.cycle_s, 1)
    trains = sorted(timetable.trains, key=lambda train: train.start_s % cycle_s)
    starts_s = [train.start_s % cycle_s for train in trains]
    numbers = {each.trains[0]: number for number, each in conflicts.items() if each.rule == 4}
    steps = []
    for rank, train in enumerate(trains):
        lap, behind = divmod(rank + 1, len(trains))
        apart_s = starts_s[behind] + lap * cycle_s - starts_s[rank]
        loose = apart_s > (gap_s(instance, train.class_id, trains[behind].class_id) or 0)
        steps.append(_Start(train.class_id, starts_s[rank], apart_s, loose, numbers.get(train.id)))
    return steps


def _flights(steps: Sequence[_Start]) -> list[list[_Start]]:
    """Several trains of one class at one gap go together; any other train goes alone."""
    flights: list[list[_Start]] = []
    for step in steps:
        flight = flights[-1] if flights else []
        if (
            flight
            and (last := flight[-1]).class_id == step.class_id
            and (last.apart_s, last.loose, last.conflict) == (flight[0].apart_s, False, None)
        ):
            flight.append(step)
        else:
            flights.append([step])
    return [
        part
        for flight in flights
        for part in ([flight] if len(flight) >= _LEAST_FLIGHT else [[step] for step in flight])
    ]


def _box(class_id: str, start_s: int, pens: Mapping[str, int]) -> Spec:
    colour = style.pen(pens[class_id]).colour
    name = shortened(class_id, 160)
    return {"name": name, "start": format_clock(start_s), "colour": colour, "tint": 0}


def _cell(flight: Sequence[_Start], pens: Mapping[str, int]) -> Spec:
    first, last = flight[0], flight[-1]
    cell = _box(first.class_id, first.start_s, pens)
    if len(flight) > 1:
        cell["name"] = f"{len(flight):,} × {cell['name']}, every {format_minutes(first.apart_s)}"
    gap = format_minutes(last.apart_s).removesuffix(" min")
    return cell | {
        "tint": 0.22,
        "apart_s": last.apart_s,
        "gap": gap if last.conflict is None else f"{gap} (× {last.conflict})",
        "gap_colour": style.INK if last.conflict is None else style.ALARM,
        "dash": [3, 3] if last.loose else [],
    }


def _lay_out(cells: list[Spec]) -> float:
    """Flow the cells into rows, a longer gap taking more room. Returns the height."""
    usual_s = max(median(cell["apart_s"] for cell in cells[:-1]), 1)
    usual_px = 70 if len(cells) <= 6 else 36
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
