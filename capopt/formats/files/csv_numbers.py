"""Numbers in CSV cells, as spreadsheets write them in any country."""

import re
import unicodedata
from collections.abc import Iterable

from capopt.railway.durations import parse_number

_NOTHING = ("", "-", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none")
_SPACED_THOUSANDS = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


def _plain(cell: str) -> str:
    text = unicodedata.normalize("NFKC", cell).strip().replace("−", "-").removeprefix("'")
    return _SPACED_THOUSANDS.sub("", text)


def _own_mark(text: str) -> str | None:
    """The decimal mark, where the number itself shows which it is."""
    marks: list[str] = re.findall(r"[.,]", text)
    if not marks or _EITHER_WAY.fullmatch(text):
        return None
    return marks[-1] if marks.count(marks[-1]) == 1 else _other(marks[-1])


def _other(mark: str) -> str:
    return "," if mark == "." else "."


def decimal_mark(cells: Iterable[str], separator: str) -> str | None:
    """What a file uses for decimals, if its numbers or its separator tell."""
    shown = {mark for cell in cells if (mark := _own_mark(_plain(cell)))}
    if len(shown) == 1:
        return shown.pop()
    return "." if separator == "," and not shown else None


def read_number(cell: str, file_mark: str | None) -> float | None:
    """None for an empty cell. Raises ValueError with the cause and the remedy."""
    text = _plain(cell)
    if text.lower() in _NOTHING:
        return None
    if file_mark is None and _EITHER_WAY.fullmatch(text):
        raise ValueError(
            f'the mark in "{cell}" could be for decimals or for thousands. '
            "Remove it if it is for thousands, and add a 0 at the end if not."
        )
    mark = _own_mark(text) or file_mark or "."
    grouping = re.escape(_other(mark))
    digits = re.sub(rf"(?<=\d){grouping}(?=\d{{3}}(?!\d))", "", text).replace(mark, ".")
    try:
        return float(parse_number(digits))
    except ValueError:
        raise ValueError(f'"{cell}" is not a number. Write one, with no unit.') from None
