"""An answer as CSV or xlsx."""

from capopt.formats.files.sheet import Row, Sheet, to_csv, to_xlsx
from capopt.formats.results.roll_out import Span, rolled_out
from capopt.formats.results.timetable_table import order_rows, timetable_rows
from capopt.report.inputs import input_tables
from capopt.report.view import Figure, Table, Text, View, view_of
from capopt.results.answer import Answer
from capopt.results.result import Result


def csv_file(answer: Answer, span: Span | None) -> bytes:
    """The timetable where that is the answer or was asked for, and otherwise the tables."""
    view = view_of(answer)
    if _timetable_leads(answer, span) and (timetable := _timetable(view.timetabled, span)):
        return to_csv(timetable.rows)
    tables = [block for block in view.blocks if isinstance(block, Table)]
    if not tables or _timetable_leads(answer, span):
        return to_csv(_summary(answer, view).rows)
    if len(tables) == 1:
        return to_csv(_rows(tables[0]))
    rows = [row for table in tables for row in (Row([table.title]), *_rows(table), Row())]
    return to_csv(rows[:-1])


def xlsx_file(answer: Answer, span: Span | None) -> bytes:
    """A sheet for each table. It opens on what the CSV file would hold."""
    view = view_of(answer)
    tables = [_sheet(block) for block in view.blocks if isinstance(block, Table)]
    timetable = list(filter(None, [_timetable(view.timetabled, span)]))
    if _timetable_leads(answer, span):
        sheets = [*timetable, _summary(answer, view), *tables]
    else:
        sheets = [*tables, _summary(answer, view), *timetable]
    return to_xlsx([*sheets, *map(_sheet, input_tables(answer))])


def _timetable_leads(answer: Answer, span: Span | None) -> bool:
    return isinstance(answer, Result) or span is not None


def _timetable(result: Result | None, span: Span | None) -> Sheet | None:
    if result is None or result.timetable is None or not result.trains:
        return None
    trains, added = rolled_out(result.instance, result.timetable, span)
    if not trains:
        return Sheet("Timetable", [Row(["No train starts within the span of --roll-out."])])
    if result.instance.line is None:
        return Sheet("Timetable", order_rows(result.timetable, trains), "A2")
    rows = timetable_rows(result.instance, trains, added)
    # Frozen headings would stand over the wrong trains in a second block.
    return Sheet("Timetable", rows, "D1" if Row() in rows else f"D{4 + bool(added)}")


def _summary(answer: Answer, view: View) -> Sheet:
    rows = [Row([view.title], heading=True), Row([view.headline])]
    rows += [Row([f"Warning: {warning}"]) for warning in answer.warnings]
    for block in view.blocks:
        if isinstance(block, Text):
            rows += [Row(), Row([block.title], heading=True)]
            rows += [Row([paragraph]) for paragraph in block.paragraphs]
    return Sheet("Summary", rows)


def _sheet(table: Table) -> Sheet:
    note = [Row(), Row([table.note])] if table.note else []
    return Sheet(table.title, [*_rows(table), *note], "A2")


def _rows(table: Table) -> list[Row]:
    """A figure is exported as its number, so a column of percentages says so in its heading."""
    shares = {
        place
        for row in table.rows
        for place, cell in enumerate(row)
        if isinstance(cell, Figure) and cell.text.endswith("%")
    }
    headings = [
        f"{heading} (%)" if place in shares and "%" not in heading else heading
        for place, heading in enumerate(table.columns)
    ]
    body = (Row([c.value if isinstance(c, Figure) else c for c in row]) for row in table.rows)
    return [Row(headings, heading=True), *body]
