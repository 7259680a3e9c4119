"""An import, and the contents of a timetable, as JSON."""

from typing import Any

from capopt.formats.results.result_json import picked, plain
from capopt.results.imported import Contents, Imported


def fields(answer: Imported | Contents) -> dict[str, Any]:
    origin = {"date": plain(answer.day), **picked(answer, "source sheet notes")}
    if isinstance(answer, Contents):
        return origin | {"options": {"list": True}, **picked(answer, "blocks routes stops")}
    instance, points = answer.instance, answer.points
    classes = [
        picked(each, "id count journey_s")
        | {"from": points[each.route[0]], "to": points[each.route[-1]]}
        for each in instance.classes
    ]
    return origin | {
        **picked(instance, "name period_s train_count"),
        **picked(answer, "written assumptions"),
        "points": points,
        "classes": classes,
    }
