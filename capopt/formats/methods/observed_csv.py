"""Observed dwells from a CSV file, under the headings `passengers` and `seconds`."""

import logging
import re
from pathlib import Path

from capopt.formats.files.csv_numbers import decimal_mark, read_number
from capopt.formats.files.csv_table import Record, read_records
from capopt.formats.methods.specs import MAX_OBSERVATIONS
from capopt.railway.errors import InputError

_COLUMNS = ("passengers", "seconds")
_SUMMARY = re.compile(r"((sub|grand )?totals?|sum|summe|mean|average|합계|총계|소계|평균):?", re.I)


def read_observed(path: Path) -> list[dict[str, float]]:
    """Other columns, and rows above the headings, are left alone."""
    records, separator = read_records(path, _COLUMNS, _COLUMNS)
    rows = []
    for record in records:
        if any(_SUMMARY.fullmatch(cell.strip()) for cell in record.cells.values()):
            message = "%s:%s: left out as a summary row."
            logging.getLogger("capopt").warning(message, record.file, record.line)
        elif any(record.cells.get(name, "").strip() for name in _COLUMNS):
            rows.append(record)
    if not 0 < len(rows) <= MAX_OBSERVATIONS:
        message = f"there are {len(rows):,} observations. Give from 1 to {MAX_OBSERVATIONS:,}."
        raise InputError(message, str(path))
    mark = decimal_mark((row.cells.get(name, "") for row in rows for name in _COLUMNS), separator)
    return [{name: _number(row, name, mark) for name in _COLUMNS} for row in rows]


def _number(record: Record, name: str, mark: str | None) -> float:
    cell = record.cells.get(name, "").strip()
    try:
        number = read_number(cell, mark)
    except ValueError as error:
        raise record.error(f"{name}: {error}") from None
    if number is None:
        raise record.error(f"{name} is empty. Fill it in, or remove the row.")
    if number < 0 or (name == "seconds" and not number):
        raise record.error(f"{name} is {cell}. Passengers are 0 or more, and seconds above 0.")
    return number
