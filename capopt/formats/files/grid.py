"""A CSV file or a workbook as sheets of text."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any, NamedTuple

from capopt.formats.files.csv_table import SEPARATORS, csv_rows
from capopt.formats.files.csv_text import restore
from capopt.formats.files.text import read_bytes, read_text, tidy
from capopt.railway.durations import DAY_S, format_clock
from capopt.railway.errors import InputError

MAX_SHEET_CELLS = 2_000_000
MAX_WORKBOOK_BYTES = 256 * 2**20

_NAMED_STYLES = re.compile(rb"<(cellStyleXfs|cellStyles)\b[^>]*(?<!/)>")
_TIME = r"\d[:.h]\d\d|\d{4}"


class Sheet(NamedTuple):
    """`cells` holds each text that is not empty, by its row and column, counted from 0."""

    file: str
    name: str
    cells: dict[tuple[int, int], str]

    def error(self, row: int, column: int, message: str) -> InputError:
        sheet = f'sheet "{self.name}", ' if self.name else ""
        line = None if self.name else row + 1
        return InputError(f"{sheet}cell {cell_name(row, column)}: {message}", self.file, line)


def cell_name(row: int, column: int) -> str:
    letters = ""
    while column >= 0:
        column, letter = divmod(column, 26)
        letters, column = chr(ord("A") + letter) + letters, column - 1
    return f"{letters}{row + 1}"


def read_csv(path: Path) -> Sheet:
    text = read_text(path)
    rows = csv_rows(io.StringIO(text), _separator(text), str(path))
    return _sheet(str(path), "", ((line - 1, map(restore, cells)) for line, cells in rows))


def _separator(text: str) -> str:
    """The sign that most often stands beside a time; a comma may be a decimal one."""
    if declared := re.match(r'"?sep=(.)', text):
        return declared[1]
    sample = text[:200_000]

    def fits(sign: str) -> tuple[int, int]:
        beside = rf'{re.escape(sign)}[ "]*\d{{0,2}}(?:{_TIME})'
        return len(re.findall(beside, sample)), sample.count(sign)

    return max(SEPARATORS, key=fits)


def read_workbook(path: Path) -> Iterator[Sheet]:
    """Its sheets, hidden ones last. A formula gives the value that was saved with it."""
    import openpyxl

    data = read_bytes(path)
    try:
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(_lightened(data, path), read_only=True, data_only=True)
        for sheet in sorted(book.worksheets, key=lambda each: each.sheet_state != "visible"):
            sheet.reset_dimensions()  # Some programs declare too few cells, or all there can be.
            with warnings.catch_warnings(action="ignore"):
                rows = sheet.iter_rows(values_only=True)
                cells = _sheet(str(path), sheet.title, enumerate(map(_text, row) for row in rows))
            yield cells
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


def _text(value: Any) -> str:
    if isinstance(value, datetime):
        # Excel shows a time of 24:00 or later as a moment of January 1900.
        if value.year == 1900 and value.month == 1:
            value = value - datetime(1899, 12, 31)
        else:
            value = value.date() if value.time() == time() else value.time()
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    if isinstance(value, timedelta):
        return format_clock(min(round(value.total_seconds()), 99 * DAY_S))
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return "" if value is None else str(value)


def _sheet(file: str, name: str, rows: Iterable[tuple[int, Iterable[str]]]) -> Sheet:
    cells, seen = {}, 0
    for row, texts in rows:
        column = 0
        for column, text in enumerate(texts):
            if text and (plain := tidy(text)):
                cells[row, column] = plain
        seen += column + 1
        if len(cells) > MAX_SHEET_CELLS or seen > 20 * MAX_SHEET_CELLS:
            message = f"the table is above the limit of {MAX_SHEET_CELLS:,} cells. Split it."
            raise InputError(message, file)
    return Sheet(file, name, cells)
