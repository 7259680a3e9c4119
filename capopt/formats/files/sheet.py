"""Rows of typed cells, as CSV or as an xlsx workbook. Text stays text in both."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from capopt.formats.files.csv_text import protect
from capopt.railway.durations import DAY_S, format_clock


class Clock(NamedTuple):
    """A time of day, which may pass 24:00."""

    seconds: int


Value = str | int | float | Clock | None


class Row(NamedTuple):
    cells: Sequence[Value] = ()
    heading: bool = False


@dataclass(frozen=True)
class Sheet:
    """`frozen` is the first cell that scrolls, such as D4."""

    name: str
    rows: Sequence[Row]
    frozen: str | None = None


_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NOT_IN_A_SHEET_NAME = re.compile(r"[\\/*?:\[\]'\x00-\x1f]")
_MOST_NAME_LETTERS = 31
_MEASURED_ROWS = 500


def to_csv(rows: Sequence[Row]) -> bytes:
    """With a byte-order mark, without which Excel misreads UTF-8."""
    width = max((len(row.cells) for row in rows), default=0)
    text = io.StringIO(newline="")
    csv.writer(text).writerows(
        [*map(_csv_cell, cells), *[""] * (width - len(cells))] for cells, _ in rows
    )
    return text.getvalue().encode("utf-8-sig", errors="replace")


def _csv_cell(value: Value) -> str:
    if isinstance(value, str):
        return protect(value)
    if isinstance(value, Clock):
        return format_clock(value.seconds)
    return "" if value is None else f"{value:.12g}"


def to_xlsx(sheets: Iterable[Sheet]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    bold = Font(name="Calibri", size=11, bold=True)
    for sheet in sheets:
        page = book.create_sheet(_sheet_name(sheet.name, book.sheetnames))
        page.freeze_panes = sheet.frozen
        for place, width in _widths(sheet.rows).items():
            page.column_dimensions[get_column_letter(place + 1)].width = width
        for cells, heading in sheet.rows:
            page.append([_xlsx_cell(page, value, bold if heading else None) for value in cells])
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _xlsx_cell(page: Any, value: Value, font: Any) -> Any:
    from openpyxl.cell import WriteOnlyCell

    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return None
    if isinstance(value, Clock):
        cell = WriteOnlyCell(page, value.seconds / DAY_S)
        cell.number_format = "[hh]:mm:ss"
    elif isinstance(value, str):
        cell = WriteOnlyCell(page, _NOT_IN_XML.sub("\ufffd", value))
        # Left to itself, openpyxl stores =1+1 as a formula and #N/A as an error.
        cell.data_type = "s"
        if protect(value) != value:
            cell.quotePrefix = True
    else:
        cell = WriteOnlyCell(page, value)
        if isinstance(value, float) and round(value, 2) != value:
            cell.number_format = "#,##0.00" if abs(value) >= 1 else "0.000"
    if font:
        cell.font = font
    return cell


def _sheet_name(wanted: str, taken: Iterable[str]) -> str:
    plain = _NOT_IN_A_SHEET_NAME.sub(" ", wanted).strip() or "Table"
    folded = {name.casefold() for name in taken}
    name, number = plain[:_MOST_NAME_LETTERS], 1
    while name.casefold() in folded:
        number += 1
        name = f"{plain[: _MOST_NAME_LETTERS - 4]} {number}"
    return name


def _widths(rows: Sequence[Row]) -> dict[int, int]:
    """In letters. A title or note stands alone in its row, and may run over the next columns."""
    widths: dict[int, int] = {}
    for cells, _ in rows[:_MEASURED_ROWS]:
        for place, value in enumerate(cells if len(cells) > 1 else ()):
            text = _csv_cell(round(value, 2) if isinstance(value, float) else value)
            letters = sum(1 if letter.isascii() else 2 for letter in text)
            widths[place] = max(widths.get(place, 6), min(letters + 2, 70))
    return widths
