"""The cells of a sheet that hold times, however they are written."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from capopt.formats.files.grid import Grid, Key
from capopt.formats.timetables.table import words
from capopt.railway.durations import DAY_S, HOUR_S

Cell = tuple[int, ...]
"""One time, an arrival and a departure, or none for a time that is mistyped."""
Times = dict[Key, Cell]

DATED = re.compile(r"(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?/\d\d?/\d\d)[ T]")
_BEFORE, _AFTER = r"오전|오후|午前|午後|上午|下午|[ap]m", r"[ap]\.?(?: ?m\.?)?|오전|오후"
_CLOCK = re.compile(
    rf"(?:(?P<before>{_BEFORE}) ?)?(?P<hours>\d{{1,3}}) ?[:h時时시] ?(?P<minutes>[0-5]\d)[分분]?"
    r"(?::(?P<seconds>[0-5]\d)(?:\.\d+)?)?(?:Z|[+-]\d\d:00(?<=:\d\d.{6}))?"
    rf"(?P<half>1⁄2)? ?(?P<after>{_AFTER})?"
    r"(?: ?[*†‡]+| ?[b-oq-z]| ?uhr| ?\(?\+\d\)?| ?[着発到发])?",
    re.IGNORECASE,
)
_TWO = re.compile(r"(.{3,}?)(?: ?[/–~-] ?| )(\d.{2,})")
_ONE_OF_TWO = re.compile(r"^(?:[-–—.]* ?/ ?)|(?: ?/ ?[-–—.]*)$|^['(\[]|(?<=\d\d)[')\]]$")
_MARKED = re.compile(r"(?i)^(?:arr|dep|an|ab|[ad])\.? ?(?=\d)| ?\(\w\)$|(?<=\d)#$")
_MISTYPED = re.compile(
    r"[\dOolI]{1,3}[:;].{0,8}|.{0,5}:\d\d.{0,4}|#[A-Z/0]{3,8}[!?]|#{3,}|=.*[A-Z]\$?\d.*"
)


def _spelt(pattern: str, rewrite: Callable[[re.Match[str]], str]) -> Callable[[str], Cell | None]:
    """A reader of cells in which `pattern` is one time, and `rewrite` gives it with colons."""
    shape = re.compile(pattern)

    def one(text: str) -> int | None:
        match = shape.fullmatch(text)
        return _seconds(rewrite(match)) if match else None

    @lru_cache(maxsize=65536)
    def read(text: str) -> Cell | None:
        if len(text) > 40 or not any(map(str.isdigit, text)):
            return None
        text = _MARKED.sub("", _ONE_OF_TWO.sub("", unicodedata.normalize("NFKC", text)))
        if dated := DATED.match(text):
            text = text[dated.end() :]
        if (seconds := one(text)) is not None:
            return (seconds,)
        if match := _TWO.fullmatch(text):
            first_s, second_s = one(match[1]), one(match[2])
            if first_s is not None and second_s is not None:
                return (first_s, second_s) if (second_s - first_s) % DAY_S < 6 * HOUR_S else None
        return None

    return read


def _seconds(text: str) -> int | None:
    match = _CLOCK.fullmatch(text)
    if not match:
        return None
    hours, half_day = int(match["hours"]), (match["before"] or match["after"] or "").lower()
    if half_day:
        afternoon = half_day.startswith(("p", "오후", "午後", "下午"))
        if hours > (23 if afternoon else 12):
            return None
        hours = hours % 12 + 12 * afternoon
    seconds = int(match["seconds"] or 0) + 30 * bool(match["half"])
    return hours * HOUR_S + 60 * int(match["minutes"]) + seconds


def _of_seconds(seconds: int) -> str:
    return f"{seconds // HOUR_S}:{seconds // 60 % 60:02}:{seconds % 60:02}"


_clock = _spelt(r".*", lambda m: m[0])
# A number loses its last zero: 8.10 is shown as 8.1.
_dotted = _spelt(
    r"([0-4]?\d)(?:[.,](\d\d?)| (\d\d))(?:\.(\d\d))?(\D{0,5})",
    lambda m: f"{m[1]}:{m[2] or m[3]:0<2}:{m[4] or '00'}{m[5]}",
)
_compact = _spelt(r"([0-3]?\d)(\d\d)(?:\.0)?(\D{0,5})", lambda m: f"{m[1]}:{m[2]}{m[3]}")
_six_digits = _spelt(r"([0-3]?\d)(\d\d)(\d\d)(?:\.0)?", lambda m: f"{m[1]}:{m[2]}:{m[3]}")
_in_seconds = _spelt(r"([1-9]\d{4}|1\d{5})(?:\.0)?", lambda m: _of_seconds(int(m[1])))
_share_of_day = _spelt(
    r"[01][.,]\d+", lambda m: _of_seconds(round(float(m[0].replace(",", ".")) * DAY_S))
)


class Spelling(NamedTuple):
    """How a sheet writes times. `short` reads a number that is a time only among them."""

    name: str
    read: Callable[[str], Cell | None]
    short: Callable[[str], Cell | None] = lambda text: None

    def among_times(self, text: str) -> Cell | None:
        """A cell inside a table, where it cannot be a train's number or a km."""
        if found := self.short(text):
            return found
        if DATED.fullmatch(f"{text} "):
            return (0,)
        return _clock(text) or (None if words.is_sign(text) else _dotted(text) or _compact(text))


CLOCK = Spelling("", _clock)
_DOTTED = Spelling("hours and minutes", _dotted, _spelt(r"[0-2]?\d", lambda m: f"{m[0]}:00"))
_NUMBERS = (
    _DOTTED,
    Spelling("hours and minutes", _compact, _spelt(r"[0-5]?\d", lambda m: f"0:{m[0]:0>2}")),
    Spelling("hours, minutes and seconds", _six_digits, lambda text: _six_digits(text.zfill(6))),
    Spelling(
        "seconds after midnight", _in_seconds, _spelt(r"\d{1,4}", lambda m: _of_seconds(int(m[0])))
    ),
    Spelling("shares of a day", _share_of_day, lambda text: _share_of_day(f"{text}.0")),
)


@lru_cache(maxsize=65536)
def could_be_time(text: str) -> bool:
    is_spelt = any(each.read(text) for each in (CLOCK, *_NUMBERS[:3]))
    return not words.is_sign(text) and (is_spelt or bool(re.search(r"\d:\d\d", text)))


def read_times(grid: Grid) -> tuple[Times, Spelling]:
    """7.05, 0705 and 0.295 could be km or train numbers, so they are a last resort."""
    found = {CLOCK: _read(grid, CLOCK)}
    clocks = len(found[CLOCK])
    # A few clock times, as in a title, do not make the table's own numbers labels.
    few = 10 * clocks < len(grid.cells) and 10 * clocks < sum(
        map(could_be_time, grid.cells.values())
    )
    if clocks <= 2 or few:
        found |= {each: _without_labels(grid, _read(grid, each)) for each in _NUMBERS}
        found[_DOTTED] |= _without_labels(grid, _whole_hours(grid, found[_DOTTED]))
    spelling = max(found, key=lambda each: (len(found[each]), _whole_minutes(found[each])))
    odd = set(filter(_MISTYPED.fullmatch, set(grid.cells.values())))
    mistyped = {
        key: () for key, text in grid.cells.items() if text in odd and not words.is_sign(text)
    }
    return mistyped | found[CLOCK] | found[spelling], spelling


def _read(grid: Grid, spelling: Spelling) -> Times:
    return {key: cell for key, text in grid.cells.items() if (cell := spelling.read(text))}


def _whole_minutes(times: Times) -> int:
    return sum(cell[0] % 60 == 0 for cell in times.values())


def _whole_hours(grid: Grid, dotted: Times) -> Times:
    """8.00 as a number is 8. It is a time among times, or beside one that is close to it."""
    rows, columns = ({key[axis] for key in dotted} for axis in (0, 1))
    whole = {key: int(t) for key, t in grid.cells.items() if re.fullmatch(r"[1-9]|[12]\d", t)}
    # A row or column of train numbers has several, where a train's own line has one by chance.
    in_row = Counter(row for row, column in whole if column in columns)
    in_column = Counter(column for row, column in whole if row in rows)
    corner = min(rows, default=0), min(columns, default=0)
    found: Times = {}
    for (row, column), hours in whole.items():
        beside = ((row + down, column + along) for down in (-1, 0, 1) for along in (-1, 0, 1))
        near = any(abs(dotted[key][0] - hours * HOUR_S) < HOUR_S for key in beside if key in dotted)
        is_inside = row >= corner[0] and column >= corner[1]
        is_lone = (column in columns and in_row[row] == 1) or (
            row in rows and in_column[column] == 1
        )
        if near or (row in rows and column in columns) or (is_inside and is_lone):
            found[row, column] = (hours * HOUR_S,)
    return found


def _are_near(one: Cell | None, other: Cell | None) -> bool:
    apart_s = (other[0] - one[0]) % DAY_S if one and other else 0
    return bool(one) and min(apart_s, DAY_S - apart_s) < 3 * HOUR_S


def _without_labels(grid: Grid, times: Times) -> Times:
    """The row and the column of a heading such as km hold no times.

    Nor does a bare top row, or an outermost line of numbers far from the times beside them.
    """
    labels = (words.STATION, words.TRAIN, words.KM, words.MILES)
    texts = {text for text in set(grid.cells.values()) if any(w.fullmatch(text) for w in labels)}
    headings = [key for key, text in grid.cells.items() if text in texts]
    rows, columns = {row for row, _ in headings}, {column for _, column in headings}
    for axis, lines in enumerate((rows, columns)):
        filled = Counter(key[axis] for key in grid.cells)
        first = min((line for line, cells in filled.items() if cells > 1), default=0)
        own = [key for key in grid.cells if key[axis] == first]
        numbers = (key for key in own if grid.cells[key].isdecimal())
        pairs = ((times.get(key), times.get((key[0] + 1 - axis, key[1] + axis))) for key in numbers)
        near = [_are_near(one, other) for one, other in pairs if other or not one]
        if (axis == 0 and all(key in times for key in own)) or 3 * sum(near) < len(near) > 1:
            lines.add(first)
    return {
        key: each for key, each in times.items() if key[0] not in rows and key[1] not in columns
    }
