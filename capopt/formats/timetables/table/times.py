"""The cells of a sheet that hold times, however they are written."""

import re
from collections.abc import Callable
from functools import lru_cache

from capopt.formats.files.grid import Sheet
from capopt.formats.timetables.table import words
from capopt.railway.durations import DAY_S, HOUR_S

Times = dict[tuple[int, int], tuple[int, ...]]
"""By row and column: one time, an arrival and a departure, or none for a mistyped time."""

_HALF_DAY = r"[ap]\.?(?: ?m\.?)?|오전|오후"
_CLOCK = re.compile(
    rf"(?:(?P<before>오전|오후|[ap]m) ?)?"
    r"(?P<hours>\d{1,3}) ?[:：h] ?(?P<minutes>[0-5]\d)(?:[:：](?P<seconds>[0-5]\d)(?:\.0+)?)?"
    rf"(?P<half>½)? ?(?P<after>{_HALF_DAY})?(?: ?[*†‡]+| ?[b-oq-z])?",
    re.IGNORECASE,
)
_TWO = re.compile(r"(.{4,}?)(?: ?[/–~-] ?| )(\d.{3,})")
_DATED = re.compile(r"^\d{4}-\d\d-\d\d[ T](?=\d)")
_MISTYPED = re.compile(r"[\dOolI]{1,3}[:;：].{0,8}")


def read_times(sheet: Sheet) -> Times:
    """7.05, 0705 and 0.295 could be km or train numbers, so they are a last resort."""
    best: Times = {}
    for read in (_clock, _dotted, _compact, _share_of_day):
        times = {
            key: found for key, text in sheet.cells.items() if (found := read(text)) is not None
        }
        if read is not _clock:
            times = _without_labels(sheet, times)
        elif sum(map(bool, times.values())) > 2:
            return times
        best = max(best, times, key=len)
    return best


def _without_labels(sheet: Sheet, times: Times) -> Times:
    """The row and the column of a heading such as km hold no times, nor does a bare top row."""
    labels = (words.STATION, words.TRAIN, words.KM, words.MILES)
    headings = [key for key, text in sheet.cells.items() if any(w.fullmatch(text) for w in labels)]
    rows, columns = {row for row, _ in headings}, {column for _, column in headings}
    top = min((row for row, _ in sheet.cells), default=0)
    if all(key in times for key in sheet.cells if key[0] == top):
        rows.add(top)
    return {
        key: each for key, each in times.items() if key[0] not in rows and key[1] not in columns
    }


@lru_cache(maxsize=65536)
def _clock(text: str) -> tuple[int, ...] | None:
    if len(text) > 40 or not any(map(str.isdigit, text)):
        return None
    if (seconds := _one(_DATED.sub("", text))) is not None:
        return (seconds,)
    if match := _TWO.fullmatch(text):
        arrive_s, depart_s = _one(match[1]), _one(match[2])
        if arrive_s is not None and depart_s is not None and (depart_s - arrive_s) % DAY_S < HOUR_S:
            return arrive_s, depart_s
    return () if _MISTYPED.fullmatch(text) else None


def _one(text: str) -> int | None:
    match = _CLOCK.fullmatch(text)
    if not match:
        return None
    hours, half_day = int(match["hours"]), (match["before"] or match["after"] or "").lower()
    if half_day:
        afternoon = half_day.startswith(("p", "오후"))
        if hours > (23 if afternoon else 12):
            return None
        hours = hours % 12 + 12 * afternoon
    seconds = int(match["seconds"] or 0) + 30 * bool(match["half"])
    return hours * HOUR_S + 60 * int(match["minutes"]) + seconds


def _rewritten(pattern: str) -> Callable[[str], tuple[int, ...] | None]:
    shape = re.compile(pattern)

    def read(text: str) -> tuple[int, ...] | None:
        match = shape.fullmatch(text)
        return _clock(f"{match[1]}:{match[2]}{match[3]}") if match else None

    return read


_dotted = _rewritten(r"(\d\d?)[. ](\d\d)(\D{0,5})")
_compact = _rewritten(r"([0-2]?\d)(\d\d)(\D{0,5})")


def _share_of_day(text: str) -> tuple[int, ...] | None:
    """A spreadsheet's time that has lost its format."""
    if not re.fullmatch(r"[01][.,]\d+", text):
        return None
    return (round(float(text.replace(",", ".")) * DAY_S),)
