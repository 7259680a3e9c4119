"""A batch's summary.csv, and reading one back as a person or a spreadsheet may have saved it."""

import csv
import io
import logging
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from capopt.formats.files.csv_numbers import decimal_mark, read_number
from capopt.formats.files.csv_table import Record, read_records
from capopt.formats.files.csv_text import protect, restore
from capopt.questions import batch_questions
from capopt.railway.errors import InputError, listing, suggestion
from capopt.results.batch import STATUSES, SummaryRow

COLUMNS = (
    "instance", "status", "cycle_s", "bound_s", "question", "value", "value_bound",
    "cost", "elapsed_s", "result", "message", "measure", "value_ci",
)  # fmt: skip
NUMBERS = ("cycle_s", "bound_s", "value", "value_bound", "cost", "elapsed_s", "value_ci")


def summary_csv(rows: Iterable[SummaryRow]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(COLUMNS)
    writer.writerows([_cell(getattr(row, column)) for column in COLUMNS] for row in rows)
    return text.getvalue().encode("utf-8-sig", "replace")


def _cell(value: str | float | None) -> str:
    if value is None:
        return ""
    return protect(value) if isinstance(value, str) else f"{value:.15g}"


def match_key(instance: str) -> str:
    """One name, however a system or a person spells its separators, spaces and accents."""
    name = unicodedata.normalize("NFC", instance).replace("\xa0", " ").strip()
    return name.replace("\\", "/").removeprefix("./")


def read_baseline(path: Path, question: str) -> list[SummaryRow]:
    """The rows that answer `question`; a row that names no question is taken to."""
    records, separator = read_records(path, COLUMNS[:4], COLUMNS)
    records = [record for record in records if not _is_comment([*record.cells.values()])]
    mark = decimal_mark((e.cells.get(key, "") for e in records for key in NUMBERS), separator)
    asked, others, lines = [], set(), dict[str, int]()
    known = [*batch_questions()]
    for record in records:
        row = _row(record, question, known, mark)
        if row.question != question:
            others.add(row.question)
        elif (first := lines.setdefault(match_key(row.instance), record.line)) != record.line:
            raise record.error(f'"{row.instance}" is also on line {first}. Remove one of the two.')
        elif question == "solve" and _lacks_figure(row):
            raise record.error(f'"{row.instance}" is {row.status} but has no cycle_s. Fill it in.')
        else:
            asked.append(row)
    if not asked:
        hint = f"It answers {listing(sorted(others))}; give that as --question."
        hint = hint if others else "Copy a summary.csv."
        raise InputError(f"the baseline has no rows for {question}. {hint}", str(path))
    if blind := [row.instance for row in asked if _lacks_figure(row)]:
        message = "%s: only the status can be compared, since there is no figure for %s."
        logging.getLogger("capopt").warning(message, path, listing(blind))
    return asked


def _is_comment(cells: list[str]) -> bool:
    return cells[0].startswith("#") and not any(e.strip().lower() in STATUSES for e in cells)


def _row(record: Record, question: str, questions: list[str], mark: str | None) -> SummaryRow:
    instance = restore(record.cells.get("instance", "").strip(" \xa0"))
    if not instance.strip():
        raise record.error("this row names no instance. Name one, or remove the row.")
    words = ("status", "question", "measure")
    cells: dict[str, Any] = {key: record.cells.get(key, "").strip().lower() for key in words}
    cells["question"] = cells["question"] or question
    for key, known in (("status", STATUSES), ("question", questions)):
        if cells[key] not in known:
            hint = suggestion(cells[key], known)
            raise record.error(
                f'the {key} of "{instance}" is "{cells[key]}", which is not one. {hint}'
            )
    return SummaryRow(instance, **cells, **{key: _number(record, key, mark) for key in NUMBERS})


def _number(record: Record, column: str, mark: str | None) -> Any:
    typed, whole = record.cells.get(column, "").strip(), column in ("cycle_s", "bound_s")
    # Seconds are whole, so the mark in 1,584 or 1.584 can only group thousands.
    if whole and re.fullmatch(r"[1-9]\d{0,2}[.,](?!000)\d{3}", typed):
        return int(re.sub(r"[.,]", "", typed))
    try:
        number = read_number(typed, mark)
    except ValueError as error:
        raise record.error(f"{column}: {error}") from None
    if whole and number is not None and (number < 0 or number != int(number)):
        raise record.error(f'{column} is "{typed}". Write whole seconds, 0 or more.')
    return int(number) if whole and number is not None else number


def _lacks_figure(row: SummaryRow) -> bool:
    if row.status not in ("optimal", "feasible", "computed") or row.measure:
        return False
    return row.value is None and (row.cycle_s is None or row.question == "maximize")
