"""A CSV file, or a sheet of a workbook, as a grid of text."""

import io
import re
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from capopt.formats.files.csv_table import SEPARATORS, csv_rows
from capopt.formats.files.csv_text import restore
from capopt.formats.files.encodings import NO_HINT, Hint
from capopt.formats.files.text import read_text, tidy
from capopt.railway.errors import InputError

MAX_SHEET_CELLS = 3_000_000
UNSAVED = "#UNSAVED!"
"""The text of a formula that was saved without its value."""

Key = tuple[int, int]
"""A cell's row and column, counted from 0."""

_TIME = r"\d[:.h]\d\d|\d{4}"


class Grid(NamedTuple):
    """`cells` holds each text that is not empty. `name` is the sheet's, and empty for CSV."""

    file: str
    name: str
    cells: dict[Key, str]

    @property
    def size(self) -> Key:
        """The number of rows and of columns."""
        rows, columns = (max((key[axis] for key in self.cells), default=0) for axis in (0, 1))
        return rows + 1, columns + 1

    def said(self, message: str) -> str:
        return f'sheet "{self.name}", {message}' if self.name else message

    def noted(self, note: str) -> str:
        return f'Sheet "{self.name}": {note}' if self.name else note

    def error(self, row: int, column: int, message: str) -> InputError:
        line = None if self.name else row + 1
        return InputError(self.said(f"cell {cell_name(row, column)}: {message}"), self.file, line)

    def too_large(self) -> InputError:
        message = f"the table is above the limit of {MAX_SHEET_CELLS:,} cells. Split it."
        return InputError(self.said(message), self.file)


def cell_name(row: int, column: int) -> str:
    letters = ""
    while column >= 0:
        column, letter = divmod(column, 26)
        letters, column = chr(ord("A") + letter) + letters, column - 1
    return f"{letters}{row + 1}"


def read_csv(path: Path, hint: Hint = NO_HINT) -> Grid:
    text = read_text(path, hint=hint)
    rows = csv_rows(io.StringIO(text), _separator(text), str(path))
    return grid_of(str(path), "", ((line - 1, map(restore, cells)) for line, cells in rows))


def _separator(text: str) -> str:
    """The sign that most often stands beside a time; a comma may be a decimal one."""
    if declared := re.match(r'"?sep=(.)', text):
        return declared[1]
    sample = text[:200_000]

    def fits(sign: str) -> tuple[int, int]:
        beside = rf'{re.escape(sign)}[ "]*\d{{0,2}}(?:{_TIME}|\d,\d\d(?![\d,:]))'
        return len(re.findall(beside, sample)), sample.count(sign)

    return max(SEPARATORS, key=fits)


def grid_of(file: str, name: str, rows: Iterable[tuple[int, Iterable[str]]]) -> Grid:
    grid, seen = Grid(file, name, {}), 0
    tidied = lru_cache(maxsize=65536)(tidy)
    for row, texts in rows:
        column = 0
        for column, text in enumerate(texts):
            if text and (plain := tidied(text)):
                grid.cells[row, column] = plain
        seen += column + 1
        if len(grid.cells) > MAX_SHEET_CELLS or seen > 20 * MAX_SHEET_CELLS:
            raise grid.too_large()
    return grid
