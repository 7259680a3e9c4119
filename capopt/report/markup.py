"""The templates, which escape all that they are given."""

from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined

from capopt.formats.files.sheet import Clock
from capopt.railway.durations import format_clock
from capopt.report.view import Cell, Figure, Table, cell_text


@cache
def templates() -> Environment:
    environment = Environment(
        loader=PackageLoader("capopt.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters |= {"cell_text": cell_text, "number": _number, "clock": _clock}
    environment.tests["table"] = lambda block: isinstance(block, Table)
    return environment


def _number(cell: Cell) -> float | None:
    if isinstance(cell, Figure):
        return cell.value
    return cell if isinstance(cell, int) else None


def _clock(value: object) -> object:
    if isinstance(value, Clock):
        return format_clock(value.seconds)
    return "" if value is None else value
