"""What a result says, apart from how it is shown. The terminal, page and sheets all read this.

Every string here is plain text, never markup.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from capopt.questions import module_of
from capopt.results.answer import Answer
from capopt.results.result import Result


class Figure(NamedTuple):
    """A number that sorts and exports as `value`, and reads as `text`."""

    value: float
    text: str


Cell = str | int | Figure | None


@dataclass(frozen=True)
class Table:
    """The terminal shows at most `screen_rows` rows, and says how many it left out."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    screen_rows: int = 40


@dataclass(frozen=True)
class Text:
    title: str
    paragraphs: Sequence[str]


Block = Table | Text


@dataclass(frozen=True)
class View:
    """`headline` is the answer in a sentence or two, and says whether it is proven.

    `timetabled` is the result whose timetable the page and the sheets list.
    """

    title: str
    headline: str
    blocks: Sequence[Block]
    timetabled: Result | None = None


def view_of(answer: Answer) -> View:
    view: View = module_of(answer.question, "view").view(answer)
    return view


def table_of(title: str, rows: Sequence[Mapping[str, Cell]], note: str = "") -> Table:
    """From rows by heading, without the columns that say nothing."""
    used = [key for key in next(iter(rows), {}) if any(row[key] is not None for row in rows)]
    return Table(title, used, [[row[key] for key in used] for row in rows], note)


def amount(number: Decimal) -> str:
    return f"{number.normalize():,f}"


def figure(value: float | None, decimals: int = 1, unit: str = "") -> Figure | None:
    return None if value is None else Figure(value, f"{value:,.{decimals}f}{unit}")


def percent(share: float | None, decimals: int = 0) -> Figure | None:
    return None if share is None else figure(100 * share, decimals, "%")


def minutes(seconds: float | None) -> Figure | None:
    """For a column whose heading says that it holds minutes."""
    return None if seconds is None else figure(seconds / 60, 2)


def cell_text(cell: Cell) -> str:
    if isinstance(cell, Figure):
        return cell.text
    return "-" if cell is None else str(cell)


def printable(text: str) -> str:
    """Users' text with nothing in it that a terminal would obey."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", "?", text)
