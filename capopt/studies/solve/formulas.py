"""The published formulas beside a timetable, for its page."""

import logging
from collections.abc import Sequence
from dataclasses import replace

import capopt
from capopt.formulas.capacity import capacity
from capopt.railway.errors import InputError
from capopt.report.charts.canvas import Picture
from capopt.report.charts.methods import methods
from capopt.report.pictures import pictures
from capopt.report.view import Block
from capopt.results.estimate import MethodRow
from capopt.results.result import Result
from capopt.studies.estimate.view import methods_table

_LEADING = (
    "Capacity",
    "Less waiting",
    "Bottleneck",
    "Binding chain",
    "Trains",
    "What is in the way",
    "Added trains",
)


def page_parts(result: Result, blocks: Sequence[Block]) -> list[Block | Picture]:
    """The formulas follow what the view says of the bottleneck."""
    first = [block for block in blocks if block.title in _LEADING]
    rest = [block for block in blocks if block.title not in _LEADING]
    return [*pictures(result), *first, *_formulas(result), *rest]


def _formulas(result: Result) -> list[Block | Picture]:
    if not result.instance.train_count:
        return []
    try:
        figures = capopt.estimate(result.instance)
    except InputError as error:
        logging.getLogger("capopt").warning("the report has no formulas: %s", error.message)
        return []
    chart = methods(figures, result)
    table = methods_table(replace(figures, methods=(*_own_row(result), *figures.methods)))
    table = replace(table, title="The formulas beside this timetable") if result.trains else table
    return [table, *([replace(chart, title="")] if chart else [])] if table.rows else []


def _own_row(result: Result) -> list[MethodRow]:
    if result.timetable is None or not result.trains:
        return []
    cycle_s = result.timetable.cycle_s
    rates = capacity(result.instance, len(result.trains), cycle_s)
    return [MethodRow("result", "This timetable", "timetable", *rates, cycle_s=cycle_s)]
