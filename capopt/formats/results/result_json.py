"""Results as JSON: the layout, and the parts that several questions share."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import fields, is_dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from capopt.formulas.capacity import capacity
from capopt.questions import module_of
from capopt.railway.meetings import waiting_s
from capopt.railway.timetable import Train
from capopt.results.answer import RESULT_FORMAT, Answer
from capopt.results.explanation import Chain, Event
from capopt.results.result import Options, Result

KEYS = {"first": "from", "last": "to", "first_km": "from_km", "last_km": "to_km"}
"""The attributes whose key in JSON differs, since `from` cannot be a name in Python."""


def to_dict(answer: Answer) -> dict[str, Any]:
    """The result as plain data: what `--json` prints."""
    if not isinstance(answer, Answer):
        raise TypeError(f"{type(answer).__name__} is not a result of capopt")
    head = {"format": RESULT_FORMAT, "question": answer.question, "options": {}}
    return {**head, **module_of(answer.question, "as_json").fields(answer)}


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


def plain(value: Any) -> Any:
    """A value as JSON can hold it. A dataclass or a named tuple gives all its fields."""
    if is_dataclass(value) or hasattr(value, "_fields"):
        names = getattr(value, "_fields", None) or [field.name for field in fields(value)]
        return picked(value, " ".join(names))
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [plain(item) for item in value]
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
        **picked(result, "method least_waiting_proven interrupted reason"),
        "chain": result.chain and _chain(result.chain),
        "trains": train_rows(result.trains),
    }


def options_given(options: Options) -> dict[str, Any]:
    defaults = plain(Options())
    return {key: value for key, value in plain(options).items() if value != defaults[key]}


def carried(result: Result) -> dict[str, Any]:
    keys = ("trains_per_hour", "trains_per_day", "practical_per_hour", "practical_per_day")
    rates: dict[str, float | None] = dict.fromkeys(keys)
    waiting = None
    if timetable := result.timetable:
        figures = capacity(result.instance, len(timetable.trains), timetable.cycle_s)
        rates = {key: round(figure, 2) for key, figure in zip(keys, figures, strict=True)}
        waiting = sum(waiting_s(result.instance, timetable).values())
    directions = result.trains_per_hour_by_direction
    by_direction = directions and {key: round(rate, 2) for key, rate in directions.items()}
    return {
        "counts": result.counts,
        **rates,
        "trains_per_hour_by_direction": by_direction,
        "waiting_s": waiting,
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
