"""An import, and the contents of a timetable, as JSON."""

from typing import Any

from capopt.formats.results.result_json import result_fields
from capopt.results.imported import Contents, Imported, ListedBlock, ListedRoute, ListedStop


def _origin(answer: Imported | Contents) -> dict[str, Any]:
    return {
        "source": answer.source,
        "date": answer.day and answer.day.isoformat(),
        "sheet": answer.sheet,
        "notes": list(answer.notes),
    }


@result_fields.register
def _imported(imported: Imported) -> dict[str, Any]:
    instance = imported.instance
    points = [point.id for point in instance.line.points] if instance.line else []
    classes = [
        {
            "id": each.id,
            "from": points[each.route[0]],
            "to": points[each.route[-1]],
            "count": each.count,
            "journey_s": each.journey_s,
        }
        for each in instance.classes
    ]
    return _origin(imported) | {
        "name": instance.name,
        "written": list(imported.written),
        "period_s": instance.period_s,
        "train_count": instance.train_count,
        "points": points,
        "assumptions": [each._asdict() for each in imported.assumptions],
        "classes": classes,
    }


@result_fields.register
def _contents(contents: Contents) -> dict[str, Any]:
    def entry(listed: ListedBlock | ListedRoute | ListedStop) -> dict[str, Any]:
        keys = {"first": "from", "last": "to"}
        return {keys.get(key, key): value for key, value in listed._asdict().items()}

    return _origin(contents) | {
        "options": {"list": True},
        "blocks": list(map(entry, contents.blocks)),
        "routes": list(map(entry, contents.routes)),
        "stops": list(map(entry, contents.stops)),
    }
