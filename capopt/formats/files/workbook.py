"""An xlsx workbook as sheets of text, each cell as a reader sees it."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any

from capopt.formats.files.grid import MAX_SHEET_CELLS, UNSAVED, Grid, grid_of
from capopt.formats.files.text import read_bytes
from capopt.railway.durations import DAY_S, format_clock
from capopt.railway.errors import InputError

MAX_WORKBOOK_BYTES = 256 * 2**20

_NAMED_STYLES = re.compile(rb"<(cellStyleXfs|cellStyles)\b[^>]*(?<!/)>")
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_FORMULA = re.compile(
    rb"<(?:\w+:)?c ([^>]*)>\s*<(?:\w+:)?f\b[^>]*>(?:[^<]*</(?:\w+:)?f>)?\s*(?:<(?:\w+:)?v>([^<]*))?"
)


def read_workbook(path: Path) -> Iterator[Grid]:
    """Its sheets, hidden ones last. A formula gives the value that was saved with it."""
    import openpyxl

    data = read_bytes(path)
    try:
        light = _lightened(data, path)
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(light, read_only=True, data_only=True)
        for sheet in sorted(book.worksheets, key=lambda each: each.sheet_state != "visible"):
            sheet.reset_dimensions()  # Some programs declare too few cells, or all there can be.
            with warnings.catch_warnings(action="ignore"):
                rows = ((_text(cell, book.epoch) for cell in row) for row in sheet.iter_rows())
                grid = grid_of(str(path), sheet.title, enumerate(rows))
            # Read row by row, openpyxl tells neither of these.
            xml = zipfile.ZipFile(light).read(sheet._worksheet_path)
            grid.cells.update(dict.fromkeys(_unsaved(xml), UNSAVED))
            _fill_merged(grid, xml)
            yield grid
    except InputError:
        raise
    except Exception as error:  # A damaged file can fail anywhere inside openpyxl.
        message = f"this is not a sound xlsx workbook ({error}). Open it and save it again."
        raise InputError(message, str(path)) from None


def _lightened(data: bytes, path: Path) -> io.BytesIO:
    """The workbook without its named styles. Old ones have tens of thousands, which load slowly."""
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(copy, "w") as new:
        if sum(entry.file_size for entry in old.infolist()) > MAX_WORKBOOK_BYTES:
            message = f"unpacked, it is above the limit of {MAX_WORKBOOK_BYTES // 2**20} MiB."
            raise InputError(f"{message} Save the one sheet by itself.", str(path))
        for name in dict.fromkeys(old.namelist()):
            content = old.read(name)
            while name == "xl/styles.xml" and (start := _NAMED_STYLES.search(content)):
                rest = content[start.end() :].partition(b"</%s>" % start[1])[2]
                content = content[: start.start()] + rest
            new.writestr(name, content)
    return copy


def _text(cell: Any, epoch: datetime) -> str:
    value = cell.value
    if isinstance(value, datetime):
        # A time of 24:00 or later is a moment in the first days of the workbook's calendar.
        if (value.year, value.month) == (max(epoch.year, 1900), 1):
            value = value - max(epoch, datetime(1899, 12, 31))
        elif value.time() == time() and "h" not in cell.number_format.lower():
            return str(value.date())
        else:
            return str((value + timedelta(milliseconds=500)).replace(microsecond=0))
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    if isinstance(value, timedelta):
        return format_clock(min(round(value.total_seconds()), 99 * DAY_S))
    if type(value) in (int, float):
        two_places = re.fullmatch(r"[#0]*0\.00", cell.number_format) and round(value, 2) == value
        return f"{value:.2f}" if two_places else f"{value:.14g}"
    return "" if value is None else str(value)


def _unsaved(xml: bytes) -> Iterator[tuple[int, int]]:
    """A program that writes formulas without working them out leaves no value, or 0 for all."""
    from openpyxl.utils.cell import coordinate_to_tuple

    formulas = _FORMULA.findall(xml)
    all_zero = all(value == b"0" for _, value in formulas)
    for keys, value in formulas:
        gives_no_text = re.search(rb"""\bt=["'](str|inlineStr)""", keys)
        name = re.search(rb"""\br=["'](\w+)""", keys)
        if name and (all_zero or not (value or gives_no_text)):
            row, column = coordinate_to_tuple(name[1].decode())
            yield row - 1, column - 1


def _fill_merged(grid: Grid, xml: bytes) -> None:
    """A merged cell's text holds for every row and column that it spans."""
    from openpyxl.utils.cell import range_boundaries

    rows, columns = grid.size
    for span in _MERGED.findall(xml):
        left, top, right, bottom = range_boundaries(span.decode())
        if text := grid.cells.get((top - 1, left - 1)):
            # A heading may reach past the last cell that has a text, but there it heads nothing.
            down, along = range(top - 1, min(bottom, rows)), range(left - 1, min(right, columns))
            if len(grid.cells) + len(down) * len(along) > MAX_SHEET_CELLS:
                raise grid.too_large()
            grid.cells.update({(row, column): text for row in down for column in along})
