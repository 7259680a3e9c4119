"""Results as JSON. Each question's fields are registered with `result_fields`."""

import json
from collections.abc import Iterable
from decimal import Decimal
from functools import singledispatch
from typing import Any

from capopt.formulas.capacity import capacity
from capopt.railway.meetings import waiting_s
from capopt.railway.timetable import Train
from capopt.results.answer import RESULT_FORMAT, Answer
from capopt.results.explanation import Chain, Event, Reason
from capopt.results.investment import Entry, Investment, Siting
from capopt.results.result import Options, Result
from capopt.results.verification import Verification


def to_dict(answer: Answer) -> dict[str, Any]:
    """The result as plain data: what `--json` prints."""
    head = {"format": RESULT_FORMAT, "question": answer.question, "options": {}}
    return head | result_fields(answer)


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


def plain_number(number: Decimal | None) -> int | float | None:
    if number is None:
        return None
    return int(number) if number == number.to_integral_value() else float(number)


@singledispatch
def result_fields(answer: Answer) -> dict[str, Any]:
    raise TypeError(f"{type(answer).__name__} is not a result of capopt")


@result_fields.register
def _result(result: Result) -> dict[str, Any]:
    fields: dict[str, Any] = {
        "options": _options(result.options),
        "name": result.instance.name,
        "status": result.status,
        "cycle_s": result.cycle_s,
        "bound_s": result.bound_s,
    }
    if result.question == "maximize":
        fields["value"] = plain_number(result.value)
        fields["value_bound"] = plain_number(result.value_bound)
    return fields | {
        **_carried(result),
        "method": result.method,
        "least_waiting_proven": result.least_waiting_proven,
        "interrupted": result.interrupted,
        "reason": result.reason and _reason(result.reason),
        "chain": result.chain and _chain(result.chain),
        "trains": _trains(result.trains),
    }


def _options(options: Options) -> dict[str, Any]:
    given = {key: value for key, value in vars(options).items() if value}
    return {key: list(value) if isinstance(value, tuple) else value for key, value in given.items()}


def _carried(result: Result) -> dict[str, Any]:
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


def _trains(trains: Iterable[Train]) -> list[dict[str, Any]]:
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


def _reason(reason: Reason) -> dict[str, Any]:
    return {
        "classes": list(reason.classes),
        "stretch": reason.stretch and list(reason.stretch),
        "needs_s": reason.needs_s,
        "needs_proven": reason.needs_proven,
    }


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


@result_fields.register
def _verification(verification: Verification) -> dict[str, Any]:
    conflicts = [
        {
            "timetable": checked.label,
            "rule": conflict.rule,
            "rule_name": conflict.rule_name,
            "trains": list(conflict.trains),
            "place": conflict.place or None,
            "time_s": conflict.time_s,
            "message": conflict.message,
        }
        for checked in verification.checked
        for conflict in checked.conflicts
    ]
    return {
        "name": verification.instance.name,
        "valid": verification.valid,
        "timetables": len(verification.checked),
        "warnings": list(verification.warnings),
        "conflicts": conflicts,
    }


def _entry(entry: Entry) -> dict[str, Any]:
    result = entry.result
    return {
        "projects": list(entry.projects),
        "cost": plain_number(entry.cost),
        "status": result.status,
        "cycle_s": result.cycle_s,
        "bound_s": result.bound_s,
        "value": plain_number(result.value),
        "value_bound": plain_number(result.value_bound),
        "estimate_s": entry.estimate_s,
        **_carried(result),
        "trains": _trains(result.trains),
    }


@result_fields.register
def _investment(study: Investment) -> dict[str, Any]:
    def brief(entry: Entry | None) -> dict[str, Any] | None:
        keys = ("projects", "cost", "status", "cycle_s", "value")
        if entry is None:
            return None
        return {key: value for key, value in _entry(entry).items() if key in keys}

    options = _options(Options(grow=study.today.result.options.grow))
    if study.budget is not None:
        options["budget"] = plain_number(study.budget)
    if study.objective != "cycle":
        options["objective"] = study.objective
    sensitivity = [
        {
            "change": each.change,
            "survives": each.survives,
            "recommended": brief(each.recommended),
            "best": brief(each.best),
        }
        for each in study.sensitivity
    ]
    return {
        "options": options,
        "name": study.instance.name,
        "status": study.status,
        "interrupted": study.interrupted,
        "sensitivity": sensitivity,
        "best": _entry(study.best),
        "today": _entry(study.today),
        "frontier": [_entry(entry) for entry in study.frontier],
        "alternatives": {name: _entry(entry) for name, entry in study.alternatives.items()},
        "singles": {name: _entry(entry) for name, entry in study.singles.items()},
    }


@result_fields.register
def _siting(study: Siting) -> dict[str, Any]:
    options = {"loops": study.loops, "step_km": study.step_km, **_options(study.best.options)}
    if study.objective != "cycle":
        options["objective"] = study.objective
    profile = [{**vars(each), "value": plain_number(each.value)} for each in study.profile]
    return {
        "options": options,
        "name": study.instance.name,
        "status": study.status,
        "positions_km": list(study.positions_km),
        "cycle_s": study.cycle_s,
        "bound_s": study.bound_s,
        "value": plain_number(study.best.value),
        "today_cycle_s": study.today.cycle_s,
        **_carried(study.best),
        "interrupted": study.interrupted,
        "profile": profile,
        "trains": _trains(study.best.trains),
    }
