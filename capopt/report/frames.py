"""The tables of a result as data frames."""

from importlib import import_module
from typing import Any

from capopt.formats.results.result_json import to_dict
from capopt.railway.errors import InputError, suggestion
from capopt.railway.timetable import Timetable
from capopt.railway.today import on_the_clock
from capopt.report.view import view_of
from capopt.results.answer import Answer
from capopt.results.result import Result

_CHIEF_FIRST = (
    "frontier", "profile", "sections", "findings", "conflicts", "breaches", "by_class",
    "instances", "timetable",
)  # fmt: skip
_NO_TABLE = ("trains", "warnings", "notes")
_NO_COLUMN = ("trains", "times", "chain", "instance", "timetable", "result", "kept")
_CALL = ["train", "class", "start_s", "point", "arrive_s", "depart_s"]


def to_frame(answer: Answer | Timetable, table: str | None = None) -> Any:
    """One table of a result as a pandas DataFrame, with the columns that its JSON has.

    `table` is `timetable`, which has a row for each train at each point, or any list in the JSON,
    such as `frontier`, `singles`, `profile` or `sections`. The default is the answer's chief one.
    """
    try:
        pandas = import_module("pandas")
    except ImportError:
        raise ImportError("to_frame needs pandas. Install the extra: capopt[pandas].") from None
    tables = {} if isinstance(answer, Timetable) else _tables(to_dict(answer))
    timetabled = answer if isinstance(answer, Timetable) else view_of(answer).timetabled
    if timetabled is not None:
        tables["timetable"] = _calls(timetabled)
    if table is None:
        names = [name for name in (*_CHIEF_FIRST, *tables) if name in tables]
        table = next((name for name in names if tables[name]), names[0] if names else "")
    if table not in tables:
        raise InputError(f'this result has no table "{table}". {suggestion(table, tables)}')
    if table == "timetable":
        return pandas.DataFrame(tables[table], columns=None if tables[table] else _CALL)
    frame = pandas.json_normalize(tables[table])
    # A mapping becomes a column for each key, and leaves an empty one where some row has none.
    return frame.drop(columns=[e for e in frame if any(c.startswith(f"{e}.") for c in frame)])


def _calls(source: Result | Timetable) -> list[dict[str, Any]]:
    """Under clock rules the times are those of the reports, and `kept` marks today's trains."""
    trains, kept = source.trains, {}
    if isinstance(source, Result) and source.timetable:
        trains, kept = on_the_clock(source.instance, source.timetable).trains, source.kept
    return [
        dict(zip(_CALL, (train.id, train.class_id, train.start_s, *call), strict=True))
        | ({"kept": train.id in kept} if kept else {})
        for train in trains
        for call in train.times or [(None, train.start_s, train.start_s)]
    ]


def _tables(stored: dict[str, Any]) -> dict[str, list[Any]]:
    tables = {}
    for key, rows in stored.items():
        if isinstance(rows, dict) and rows and all(isinstance(e, dict) for e in rows.values()):
            rows = [{"name": name, **row} for name, row in rows.items()]
        if (
            key not in _NO_TABLE
            and isinstance(rows, list)
            and all(isinstance(e, dict) for e in rows)
        ):
            tables[key] = [_flat(row) for row in rows]
    return tables


def _flat(row: dict[str, Any]) -> dict[str, Any]:
    """Without the timetables and instances inside it."""

    def nested(value: Any) -> bool:
        return isinstance(value, dict) or (isinstance(value, list) and dict in map(type, value))

    return {
        key: _flat(value) if isinstance(value, dict) else value
        for key, value in row.items()
        if not (key in _NO_COLUMN and nested(value))
    }
