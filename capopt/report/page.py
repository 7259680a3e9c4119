"""The report: one HTML file that needs no network."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import vl_convert

import capopt
from capopt.formats.results.roll_out import Span
from capopt.formats.results.timetable_table import blocks, order_rows
from capopt.formulas.capacity import capacity
from capopt.railway.durations import format_clock, format_minutes
from capopt.railway.errors import InputError
from capopt.report import inputs
from capopt.report.charts.canvas import Picture
from capopt.report.charts.images import svg_of
from capopt.report.charts.methods import methods
from capopt.report.charts.style import Pen, pen
from capopt.report.listed import listed
from capopt.report.markup import templates
from capopt.report.pictures import pictures
from capopt.report.view import Block, Table, view_of
from capopt.report.views.estimate import methods_table
from capopt.results.answer import Answer
from capopt.results.estimate import MethodRow
from capopt.results.result import Result
from capopt.results.verification import Verification
from capopt.studies.estimate.study import estimate

_TRAINS_ACROSS = 10
_MOST_TIMES = 60_000
_MOST_ORDER_ROWS = 2_000

_BADGES = {
    "optimal": ("good", "Proven"),
    "feasible": ("open", "Not proven"),
    "infeasible": ("bad", "Proven impossible"),
    "unknown": ("open", "No answer in time"),
}


class Drawn(NamedTuple):
    """`svg` shows without scripts; a picture with `pens` then comes alive."""

    picture: Picture
    svg: str
    pens: Sequence[tuple[str, int, Pen]]
    has_chain: bool


def page(answer: Answer, span: Span | None = None) -> str:
    view = view_of(answer)
    drawn = [_drawn(picture) for picture in pictures(answer)]
    instance = inputs.instance_of(answer)
    rules: Sequence[str] = ()
    if instance is not None and answer.question not in ("estimate", "compress"):
        rules = inputs.GAP_TABLE_RULES if instance.line is None else inputs.LINE_RULES
    # A study's tables come between its chart and its diagrams before and after.
    lead = 1 if answer.question in ("invest", "site") else len(drawn)
    return (
        templates()
        .get_template("page.html")
        .render(
            view=view,
            question=answer.question,
            badge=_badge(answer),
            parts=[*drawn[:lead], *_findings(answer, view.blocks), *drawn[lead:]],
            timetable=_timetable(answer, span),
            inputs=inputs.input_tables(answer),
            rules=rules,
            library=_library() if any(each.pens for each in drawn) else None,
            version=capopt.__version__,
        )
    )


def _drawn(picture: Picture) -> Drawn:
    pens = [(name, rank, pen(rank)) for name, rank in picture.pens.items()]
    has_chain = any(data["name"] == "chain" and data["values"] for data in picture.spec["data"])
    return Drawn(picture, svg_of(picture.spec), pens, has_chain)


@cache
def _library() -> str:
    """Vega, from the copy inside vl-convert."""
    return vl_convert.javascript_bundle("window.vegaEmbed = vegaEmbed;")


def _badge(answer: Answer) -> tuple[str, str] | None:
    if (valid := getattr(answer, "valid", None)) is not None:
        return ("good", "Valid") if valid else ("bad", "Breaks the rules")
    return _BADGES.get(getattr(answer, "status", ""))


def _findings(answer: Answer, said: Sequence[Block]) -> list[Block | Drawn]:
    """The view's blocks, with the formulas after what it says of the bottleneck."""
    if isinstance(answer, Verification):
        return [_numbered(block) if block.title == "Conflicts" else block for block in said]
    if not isinstance(answer, Result):
        return list(said)
    leading = ("Capacity", "Bottleneck", "Binding chain")
    first = [block for block in said if block.title in leading]
    return [*first, *_formulas(answer), *(block for block in said if block.title not in leading)]


def _numbered(block: Block) -> Block:
    """The diagram refers to the rows by these numbers."""
    if not isinstance(block, Table):
        return block
    rows = [[number, *row] for number, row in enumerate(block.rows, 1)]
    return replace(block, columns=["No.", *block.columns], rows=rows)


def _formulas(result: Result) -> list[Block | Drawn]:
    if not result.instance.train_count:
        return []
    try:
        figures = estimate(result.instance)
    except InputError as error:
        logging.getLogger("capopt").warning("the report has no formulas: %s", error.message)
        return []
    chart = methods(figures, result)
    table = methods_table(replace(figures, methods=(*_own_row(result), *figures.methods)))
    table = replace(table, title="The formulas beside this timetable") if result.trains else table
    return [table, *([_drawn(replace(chart, title=""))] if chart else [])] if table.rows else []


def _own_row(result: Result) -> list[MethodRow]:
    if result.timetable is None or not result.trains:
        return []
    cycle_s = result.timetable.cycle_s
    rates = capacity(result.instance, len(result.trains), cycle_s)
    return [MethodRow("result", "This timetable", "timetable", *rates, cycle_s=cycle_s)]


def _timetable(answer: Answer, span: Span | None) -> dict[str, Any] | None:
    found = listed(answer, span)
    if found is None:
        return None
    instance, timetable, trains = found
    note = f"It repeats every {format_minutes(timetable.cycle_s)}."
    if span:
        note += f" These trains start from {format_clock(span[0])} to {format_clock(span[1])}."
    content: dict[str, Any]
    if instance.line is None:
        shown = trains[:_MOST_ORDER_ROWS]
        heading, *rows = order_rows(timetable, shown)
        content = {"heading": heading.cells, "rows": [row.cells for row in rows], "blocks": []}
    else:
        shown = trains[: _MOST_TIMES // (2 * len(instance.line.points))]
        content = {"rows": [], "blocks": list(blocks(instance, shown, _TRAINS_ACROSS))}
        note += " A time in italics is that of a train that passes without stopping."
    if len(shown) < len(trains):
        note += f" These are the first {len(shown):,} of {len(trains):,}; .csv and .xlsx have all."
    title = "Timetable" if isinstance(answer, Result) else "Timetable as recommended"
    return content | {"title": title, "note": note}
