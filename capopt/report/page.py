"""The report: one HTML file that needs no network."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

import vl_convert

import capopt
from capopt.formats.results.roll_out import Span, rolled_out
from capopt.formats.results.timetable_table import blocks, order_rows
from capopt.questions import module_of
from capopt.railway.durations import format_clock, format_minutes
from capopt.report import inputs
from capopt.report.charts.canvas import Picture
from capopt.report.charts.images import svg_of
from capopt.report.charts.style import Pen
from capopt.report.markup import templates
from capopt.report.pictures import pictures
from capopt.report.view import view_of
from capopt.results.answer import Answer
from capopt.results.result import Result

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
    arrange = getattr(module_of(answer.question, "view"), "page_parts", None)
    given = arrange(answer, view.blocks) if arrange else [*pictures(answer), *view.blocks]
    parts = [
        each for part in given for each in (_drawn(part) if isinstance(part, Picture) else [part])
    ]
    instance = inputs.instance_of(answer)
    rules: Sequence[str] = ()
    if instance is not None and answer.question not in ("estimate", "compress"):
        rules = list(inputs.assumptions(instance))
    return (
        templates()
        .get_template("page.html")
        .render(
            view=view,
            question=answer.question,
            badge=_badge(answer),
            warnings=answer.warnings,
            parts=parts,
            timetable=_timetable(answer, view.timetabled, span),
            inputs=inputs.input_tables(answer),
            rules=rules,
            library=_library() if any(getattr(each, "pens", ()) for each in parts) else None,
            version=capopt.__version__,
        )
    )


def _drawn(picture: Picture) -> Iterator[Drawn]:
    signals = {each["name"]: each.get("value") for each in picture.spec.get("signals", ())}
    pens = [(name, rank, signals["pens"][rank]) for name, rank in picture.pens.items()]
    has_chain = any(data["name"] == "chain" and data["values"] for data in picture.spec["data"])
    yield Drawn(picture, svg_of(picture.spec), pens, has_chain)
    if picture.in_strips:
        strips = Picture(f"{picture.title}, in strips", picture.in_strips)
        yield Drawn(strips, svg_of(strips.spec), (), False)


@cache
def _library() -> str:
    """Vega, from the copy inside vl-convert."""
    return vl_convert.javascript_bundle("window.vegaEmbed = vegaEmbed;")


def _badge(answer: Answer) -> tuple[str, str] | None:
    if (valid := getattr(answer, "valid", None)) is not None:
        return ("good", "Valid") if valid else ("bad", "Breaks the rules")
    return _BADGES.get(getattr(answer, "status", ""))


def _timetable(answer: Answer, result: Result | None, span: Span | None) -> dict[str, Any] | None:
    if result is None or result.timetable is None or not result.trains:
        return None
    instance, timetable = result.instance, result.timetable
    trains, added = rolled_out(instance, timetable, span)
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
    title = "Timetable as recommended" if hasattr(answer, "best") else "Timetable"
    return content | {"title": title, "note": note, "added": added}
