"""Results as JSON: the layout, and the parts that several questions share."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import is_dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Any

from capopt.formats.results.attributes import KEYS, changed, field_names
from capopt.questions import module_of
from capopt.railway.instance import Instance
from capopt.railway.timetable import Timetable, Train
from capopt.results.answer import RESULT_FORMAT, Answer
from capopt.results.explanation import Chain, Event
from capopt.results.result import Options, Result

INLINE = ("result", "best")
"""A Result under such a name shares its holder's keys, unless it has a key of its own."""

_MOST_INSTANCE_ENTRIES = 100_000


def to_dict(answer: Answer | Instance) -> dict[str, Any]:
    """The result as plain data: what `--json` prints. An instance gives the keys of its file."""
    if isinstance(answer, Instance):
        from capopt.formats.instance.mapping import as_mapping

        return as_mapping(answer)
    if not isinstance(answer, Answer):
        raise TypeError(f"{type(answer).__name__} is not a result of capopt")
    module = module_of(answer.question, "as_json")
    head = {"format": RESULT_FORMAT, "question": answer.question, "options": {}}
    stored = {**head, "warnings": list(answer.warnings), **module.fields(answer)}
    return stored if hasattr(module, "attributes") else _with_the_rest(answer, stored)


def _with_the_rest(answer: Any, stored: dict[str, Any]) -> dict[str, Any]:
    """Adds each field that has no key yet, the instance last, so that `load_result` gets all."""
    given = stored.keys() | stored.get("options", {}).keys()
    given |= {"instance", "timetable", *INLINE} if "trains" in stored else {"instance"}
    stored |= picked(answer, " ".join(n for n in changed(answer) if KEYS.get(n, n) not in given))
    if hasattr(answer, "instance") and _entries(answer.instance) <= _MOST_INSTANCE_ENTRIES:
        stored["instance"] = plain(answer.instance)
    return stored


def _entries(instance: Instance | None) -> int:
    if instance is None:
        return 0
    routes = (each.route for each in instance.classes)
    return sum(map(len, routes)) + sum(map(len, instance.headways_s.values()))


def to_json(answer: Answer) -> str:
    """One key a line and one train a line, so that a person can edit it."""
    return _layout(to_dict(answer), "") + "\n"


def _layout(value: Any, indent: str) -> str:
    inner = indent + " "
    if isinstance(value, list) and value and isinstance(value[0], dict):
        lines = [inner + _layout(item, inner) for item in value]
        return "[\n" + ",\n".join(lines) + f"\n{indent}]"
    if isinstance(value, dict) and (
        not indent or any(_holds_trains(v) for v in [value, *value.values()])
    ):
        lines = [f"{inner}{_compact(k)}: {_layout(item, inner)}" for k, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    return _compact(value)


def _holds_trains(value: Any) -> bool:
    return isinstance(value, dict) and ("status" in value or "links" in value) and len(value) > 2


def _compact(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def plain(value: Any, *, sparse: bool = False) -> Any:
    """A value as JSON can hold it. With `sparse`, a dataclass leaves out its defaults."""
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, Result):
        return _with_the_rest(value, {"question": value.question} | result_fields(value))
    if isinstance(value, Timetable):
        return {"cycle_s": value.cycle_s, "trains": train_rows(value.trains)}
    if isinstance(value, Instance):
        value, sparse = replace(value, source=None), True
    if (names := field_names(value)) is not None:
        names = list(changed(value)) if sparse and is_dataclass(value) else names
        return {KEYS.get(name, name): plain(getattr(value, name), sparse=sparse) for name in names}
    if isinstance(value, Mapping):
        return {key: plain(item, sparse=sparse) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [plain(item, sparse=sparse) for item in value]
    if isinstance(value, Decimal):
        return int(value) if value == value.to_integral_value() else float(value)
    return value.isoformat() if isinstance(value, date) else value


def picked(holder: object, names: str) -> dict[str, Any]:
    """The attributes that `names` lists, with spaces between them, as plain data."""
    return {KEYS.get(name, name): plain(getattr(holder, name)) for name in names.split()}


def result_fields(result: Result, **more: Any) -> dict[str, Any]:
    return {
        "options": options_given(result.options),
        "name": result.instance.name,
        **picked(result, "status cycle_s bound_s"),
        **more,
        **carried(result),
        **picked(result, "interrupted reason"),
        "trains": train_rows(result.trains),
    }


def options_given(options: Options) -> dict[str, Any]:
    return picked(options, " ".join(changed(options)))


def carried(result: Result) -> dict[str, Any]:
    """What a timetable carries, and how it was found."""
    rates = picked(result, "trains_per_hour trains_per_day practical_per_hour practical_per_day")
    directions = result.trains_per_hour_by_direction
    by_direction = directions and {key: round(rate, 2) for key, rate in directions.items()}
    return {
        "counts": result.counts,
        **{key: rate and round(rate, 2) for key, rate in rates.items()},
        "trains_per_hour_by_direction": by_direction,
        **picked(result, "waiting_s method least_waiting_proven origin_s kept"),
        "chain": result.chain and _chain(result.chain),
    }


def train_rows(trains: Iterable[Train]) -> list[dict[str, Any]]:
    rows = []
    for train in trains:
        row: dict[str, Any] = {"id": train.id, "class": train.class_id, "start_s": train.start_s}
        if train.times:
            row["times"] = [
                {"point": point, "arrive_s": arrive_s, "depart_s": depart_s}
                for point, arrive_s, depart_s in train.times
            ]
        rows.append(row)
    return rows


def _chain(chain: Chain) -> dict[str, Any]:
    def event(at: Event) -> dict[str, Any]:
        return {"train": at.train, "point": at.point, "event": "depart" if at.departs else "arrive"}

    links = [
        {
            "kind": link.kind,
            "from": event(link.start),
            "to": event(link.end),
            "seconds": float(link.seconds),
            "cycles": float(link.cycles),
        }
        for link in chain.links
    ]
    return {
        "stretch": chain.stretch and list(chain.stretch),
        "seconds": float(chain.seconds),
        "cycles": float(chain.cycles),
        "links": links,
    }
