"""The names of the trains in a diagram, as far as there is room."""

from collections import defaultdict

from capopt.railway.limits import MAX_DURATION_S
from capopt.railway.timetable import Train
from capopt.report.charts import style
from capopt.report.charts.canvas import Canvas, Spec, column, computed
from capopt.report.charts.lettering import shortened
from capopt.report.charts.traffic import DrawnTrains
from capopt.report.charts.trains import IN_VIEW, SHOWN

_NAMES_APART_PX = 10
_NAME_COLOURS = f"'{style.KEPT}' : '{style.INK}'"


def draw_names(canvas: Canvas, traffic: DrawnTrains, shown_s: float) -> None:
    """At each listed train's upper end. A name with no room appears on zooming in."""
    levels: dict[float, list[Spec]] = defaultdict(list)
    for train, offset, later_s in traffic.runs:
        if not (offset and traffic.pale):
            call = min(train.times[0], train.times[-1], key=lambda end: traffic.ys[end.point])
            y, pen = traffic.ys[call.point], traffic.pens[train.class_id]
            name = {"text": name_of(train), "kept": train.id in traffic.kept}
            levels[y].append({"t": call.depart_s + later_s, "y": y, "pen": pen} | name)
    apart_s = 1.05 * _NAMES_APART_PX * shown_s / canvas.width_px
    rows = [row for level in levels.values() for row in _with_room(level, apart_s)]
    fits = f"datum.room * width / (span[1] - span[0]) >= {_NAMES_APART_PX}"
    at = {"x": column("t", "x"), "y": column("y", offset=-7)}
    look = {"angle": -65, "fontSize": 10, "fill": computed(f"datum.kept ? {_NAME_COLOURS}")}
    canvas.label(rows, where=f"{SHOWN} && {IN_VIEW} && {fits}", **look, **at)


def name_of(train: Train) -> str:
    """A long name is cut in the middle, since its number is at the end."""
    stem = train.id.rstrip("0123456789").rstrip("-#")
    return shortened(stem, 115) + shortened(train.id[len(stem) :], 45 if stem else 130)


def _with_room(names: list[Spec], apart_s: float) -> list[Spec]:
    """The seconds that each name has to itself. In a crowd, the first of each class has more."""
    names.sort(key=lambda name: name["t"])
    far_s = MAX_DURATION_S
    times_s = [-far_s, *(name["t"] for name in names), 2 * far_s]
    shown_s, shown_pen = -far_s, None
    for before_s, name, after_s in zip(times_s, names, times_s[2:], strict=False):
        alone = name["t"] - before_s >= apart_s
        if name["t"] - shown_s >= apart_s and (alone or name["pen"] != shown_pen):
            name["room"] = name["t"] - shown_s
            shown_s, shown_pen = name["t"], name["pen"]
        else:
            name["room"] = min(name["t"] - before_s, after_s - name["t"])
    return names
