"""The one way to read CSV: its rows, its header, and the records below that."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from capopt.formats.files.text import read_text
from capopt.railway.errors import InputError, listing

SEPARATORS = ",;\t|"
_MOST_TITLE_ROWS = 50


class Record(NamedTuple):
    """A row's cells by their headings, which are in lower case with `_` between words."""

    file: str
    line: int
    cells: dict[str, str]

    def error(self, message: str) -> InputError:
        return InputError(message, self.file, self.line)


def csv_rows(
    lines: Iterable[str], separator: str, file: str, line: int = 1
) -> Iterator[tuple[int, list[str]]]:
    """Each row that is not blank, with its line. `line` is the number of the first of `lines`."""
    reader, first = csv.reader(lines, delimiter=separator, skipinitialspace=True), line
    try:
        for cells in reader:
            following = first + reader.line_num
            if following > line + 1 and _swallows_rows(cells, separator):
                raise csv.Error("a quote opens here and swallows the rows below")
            if (cells and cells[0].strip()) or "".join(cells).strip():
                yield line, cells
            line = following
    except csv.Error as error:
        raise InputError(f"this is not CSV: {error}. Check the quotes.", file, line) from None


def _swallows_rows(cells: Sequence[str], separator: str) -> bool:
    """A cell may run over several lines, but not over lines that read as rows of figures."""
    inner = (line.split(separator) for cell in cells for line in cell.split("\n")[1:])
    return any(
        len(parts) >= max(2, len(cells) - 1) and any(re.fullmatch(r"[\d:.]+", p) for p in parts)
        for parts in inner
    )


def _headings(cells: Iterable[str]) -> list[str]:
    return [re.sub(r"[\s_-]+", "_", cell.strip('\ufeff"').strip().lower()) for cell in cells]


def find_header(
    lines: Iterator[str], needed: Sequence[str], file: str
) -> tuple[list[str], str, int]:
    """Reads on to the row that has the `needed` headings; gives all, their separator and line."""
    fewest, at = needed, 1
    for number, line in enumerate(islice(lines, _MOST_TITLE_ROWS), 1):
        for separator in SEPARATORS:
            for _, cells in csv_rows([line], separator, file, number):
                headings = _headings(cells)
                if not (lacking := [column for column in needed if column not in headings]):
                    return headings, separator, number
                if len(lacking) < len(fewest):
                    fewest, at = lacking, number
    raise InputError(f"there is no column {listing(fewest)}. Add it to the header.", file, at)


def read_records(
    path: Path, needed: Sequence[str], used: Sequence[str]
) -> tuple[list[Record], str]:
    """The rows below the header, and their separator. Files joined end to end have several headers.

    `used` are all the columns that the caller reads, none of which may be given twice.
    """
    file, lines = str(path), io.StringIO(read_text(path))
    header, separator, at = find_header(lines, needed, file)
    records, rows = [], csv_rows(lines, separator, file, at + 1)
    for line, cells in [(at, header), *rows]:
        if set(headings := _headings(cells)) >= set(needed):
            header = headings
            if twice := [column for column in used if header.count(column) > 1]:
                raise InputError(f"the column {twice[0]} is given twice. Remove one.", file, line)
        elif "".join(cells[len(header) :]).strip() and not cells[0].startswith("# "):
            message = f'this row has more cells than the header. Quote any with "{separator}".'
            raise InputError(message, file, line)
        else:
            records.append(Record(file, line, dict(zip(header, cells, strict=False))))
    return records, separator
