"""Observed dwells from a CSV file, under the headings `passengers` and `seconds`."""

import csv
import io
import logging
import re
from pathlib import Path

from capopt.formats.files.csv_numbers import decimal_mark, read_number
from capopt.formats.files.text import read_text
from capopt.formats.methods.specs import MAX_OBSERVATIONS
from capopt.railway.errors import InputError

_COLUMNS = ("passengers", "seconds")
_MOST_TITLE_ROWS = 50
_SUMMARY = re.compile(r"((sub|grand )?totals?|sum|summe|mean|average|합계|총계|소계|평균):?", re.I)


def read_observed(path: Path) -> list[dict[str, float]]:
    """Other columns, and rows above the headings, are left alone."""
    file, text = str(path), read_text(path)
    try:
        separator, rows = _rows(text, file)
    except csv.Error as error:
        raise InputError(f"this is not CSV: {error}. Check the quotes.", file) from None
    if not 0 < len(rows) <= MAX_OBSERVATIONS:
        message = f"there are {len(rows):,} observations. Give from 1 to {MAX_OBSERVATIONS:,}."
        raise InputError(message, file)
    mark = decimal_mark((cell for _, cells in rows for cell in cells), separator)
    observed = []
    for line, cells in rows:
        try:
            pairs = zip(_COLUMNS, cells, strict=True)
            observed.append({name: _number(name, cell, mark) for name, cell in pairs})
        except ValueError as error:
            raise InputError(str(error), file, line) from None
    return observed


def _header(lines: list[str], file: str) -> tuple[int, str, list[str]]:
    """The place of the row of headings, its separator and its cells."""
    for place, line in enumerate(lines[:_MOST_TITLE_ROWS]):
        for separator in ",;\t|":
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
            headings = [cell.strip().lower() for cell in cells]
            if all(headings.count(name) == 1 for name in _COLUMNS):
                return place, separator, headings
    raise InputError("no row has one heading passengers and one heading seconds. Add it.", file, 1)


def _rows(text: str, file: str) -> tuple[str, list[tuple[int, list[str]]]]:
    lines = io.StringIO(text).readlines()
    place, separator, headings = _header(lines, file)
    # Strict, so that a quote that never closes cannot swallow the rows below it.
    reader = csv.reader(lines[place + 1 :], delimiter=separator, skipinitialspace=True, strict=True)
    rows = []
    for cells in reader:
        line = place + 1 + reader.line_num
        if any(cell.strip() for cell in cells[len(headings) :]):
            message = f'this row has more cells than headings. Quote any with "{separator}".'
            raise InputError(message, file, line)
        named = dict(zip(headings, cells, strict=False))
        wanted = [named.get(name, "").strip() for name in _COLUMNS]
        if any(_SUMMARY.fullmatch(cell.strip()) for cell in cells):
            logging.getLogger("capopt").warning("%s:%s: left out as a summary row.", file, line)
        elif any(wanted) and tuple(cell.lower() for cell in wanted) != _COLUMNS:
            rows.append((line, wanted))
    return separator, rows


def _number(name: str, cell: str, mark: str | None) -> float:
    try:
        number = read_number(cell, mark)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None
    if number is None:
        raise ValueError(f"{name} is empty. Fill it in, or remove the row.")
    if number < 0 or (name == "seconds" and not number):
        raise ValueError(f"{name} is {cell}. Passengers are 0 or more, and seconds above 0.")
    return number
