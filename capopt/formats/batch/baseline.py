"""Reading a baseline: a batch's summary, as a person or a spreadsheet may have saved it."""

import csv
import io
import logging
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from capopt.formats.batch.summary import COLUMNS
from capopt.formats.files.csv_numbers import decimal_mark, read_number
from capopt.formats.files.csv_text import restore
from capopt.formats.files.text import decode, read_bytes
from capopt.questions import batch_questions
from capopt.railway.errors import InputError, listing, suggestion
from capopt.results.batch import STATUSES, RowStatus, SummaryRow

_log = logging.getLogger("capopt")
_NEEDED = COLUMNS[:4]
_NUMBERS = ("cycle_s", "bound_s", "value", "value_bound", "cost", "elapsed_s")
_MOST_TITLE_ROWS = 50
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


@dataclass(frozen=True)
class _Record:
    file: str
    line: int
    cells: dict[str, str]

    def error(self, message: str) -> InputError:
        return InputError(message, self.file, self.line)


def match_key(instance: str) -> str:
    """One name, however a system or a person spells its separators, spaces and accents."""
    name = unicodedata.normalize("NFC", instance).strip()
    return name.replace("\\", "/").removeprefix("./")


def read_baseline(path: Path, question: str) -> list[SummaryRow]:
    """The rows that answer `question`; a row that names no question is taken to."""
    file, data = str(path), read_bytes(path)
    if data.startswith(_WORKBOOK_MARKS):
        raise InputError("this is a workbook. Save the baseline as CSV.", file)
    text = decode(data, file)
    separator = _separator(text, file)
    records = list(_records(text, separator, file))
    numbers = (record.cells.get(column, "") for record in records for column in _NUMBERS)
    mark = decimal_mark(numbers, separator)
    rows = [(record, _row(record, question, mark)) for record in records]
    asked = [(record, row) for record, row in rows if row.question == question]
    if not asked:
        others = listing(sorted({row.question for _, row in rows}))
        hint = f"It answers {others}; give that as --question." if rows else "Copy a summary.csv."
        raise InputError(f"the baseline has no rows for {question}. {hint}", file)
    _check_unique(asked)
    if blind := [row.instance for _, row in asked if _lacks_figure(row)]:
        message = "%s: only the status can be compared, since there is no figure for %s."
        _log.warning(message, file, listing(blind))
    return [row for _, row in asked]


def _heading(cell: str) -> str:
    return re.sub(r"[\s_-]+", "_", cell.strip().lower())


def _lines(text: str, separator: str, file: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if any(cell.strip() for cell in cells):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"this is not CSV: {error}. Check the quotes.", file, line) from None


def _separator(text: str, file: str) -> str:
    """The separator under which some early row is a header."""
    fewest, at = list(_NEEDED), 1
    for separator in ",;\t|":
        for count, (line, cells) in enumerate(_lines(text, separator, file)):
            headings = set(map(_heading, cells))
            lacking = [column for column in _NEEDED if column not in headings]
            if not lacking:
                return separator
            if len(lacking) < len(fewest):
                fewest, at = lacking, line
            if count == _MOST_TITLE_ROWS:
                break
    message = f"there is no column {listing(fewest)}. A baseline's header has {','.join(_NEEDED)}."
    raise InputError(message, file, at)


def _records(text: str, separator: str, file: str) -> Iterator[_Record]:
    """The rows below a header. Summaries that were joined end to end have several headers."""
    header: list[str] = []
    for line, cells in _lines(text, separator, file):
        headings = [_heading(cell) for cell in cells]
        if set(headings) >= set(_NEEDED):
            header = headings
            if twice := [column for column in COLUMNS if header.count(column) > 1]:
                raise InputError(f"the column {twice[0]} is given twice. Remove one.", file, line)
        elif header and not _is_comment(cells):
            if any(cell.strip() for cell in cells[len(header) :]):
                message = f'this row has more cells than the header. Quote any with "{separator}".'
                raise InputError(message, file, line)
            if any(_has_status(cell.partition("\n")[2].split(separator)) for cell in cells):
                raise InputError("a quote opens here and swallows rows. Close it.", file, line)
            yield _Record(file, line, dict(zip(header, cells, strict=False)))


def _is_comment(cells: list[str]) -> bool:
    return cells[0].startswith("#") and not _has_status(cells)


def _has_status(cells: list[str]) -> bool:
    return any(cell.strip().lower() in STATUSES for cell in cells)


def _row(record: _Record, question: str, mark: str | None) -> SummaryRow:
    instance = restore(record.cells.get("instance", "").strip(" \xa0"))
    if not instance.strip():
        raise record.error("this row names no instance. Name one, or remove the row.")
    asked = record.cells.get("question", "").strip().lower() or question
    if asked != question and asked not in (known := batch_questions()):
        raise record.error(f'"{asked}" is not a question. {suggestion(asked, known)}')
    row = SummaryRow(
        instance,
        _status(record, instance),
        cycle_s=_seconds(record, "cycle_s", mark),
        bound_s=_seconds(record, "bound_s", mark),
        question=asked,
        value=_number(record, "value", mark),
        value_bound=_number(record, "value_bound", mark),
        cost=_number(record, "cost", mark),
        elapsed_s=_number(record, "elapsed_s", mark),
    )
    if asked == "solve" == question and _lacks_figure(row):
        raise record.error(f'"{instance}" is {row.status} but has no cycle_s. Fill it in.')
    return row


def _status(record: _Record, instance: str) -> RowStatus:
    typed = record.cells.get("status", "").strip()
    for status in STATUSES:
        if typed.lower() == status:
            return status
    hint = suggestion(typed, STATUSES)
    raise record.error(f'the status of "{instance}" is "{typed}", which is not one. {hint}')


def _number(record: _Record, column: str, mark: str | None) -> float | None:
    try:
        return read_number(record.cells.get(column, ""), mark)
    except ValueError as error:
        raise record.error(f"{column}: {error}") from None


def _seconds(record: _Record, column: str, mark: str | None) -> int | None:
    typed = record.cells.get(column, "").strip()
    # Seconds are whole, so the mark in 1,584 or 1.584 can only group thousands.
    if re.fullmatch(r"[1-9]\d{0,2}[.,](?!000)\d{3}", typed):
        return int(re.sub(r"[.,]", "", typed))
    seconds = _number(record, column, mark)
    if seconds is not None and (seconds < 0 or seconds != int(seconds)):
        raise record.error(f'{column} is "{typed}". Write whole seconds, 0 or more.')
    return None if seconds is None else int(seconds)


def _lacks_figure(row: SummaryRow) -> bool:
    if row.status not in ("optimal", "feasible", "computed"):
        return False
    return row.value is None and (row.cycle_s is None or row.question == "maximize")


def _check_unique(rows: list[tuple[_Record, SummaryRow]]) -> None:
    lines: dict[str, int] = {}
    for record, row in rows:
        first = lines.setdefault(match_key(row.instance), record.line)
        if first != record.line:
            raise record.error(f'"{row.instance}" is also on line {first}. Remove one of the two.')
