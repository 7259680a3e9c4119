"""Dates, and days of the week, as people write them."""

import re
from collections import Counter
from collections.abc import Mapping
from datetime import date, timedelta
from functools import lru_cache

ANY_WEEK = [date(2001, 1, day) for day in range(1, 8)]
"""Monday to Sunday, for a timetable that knows days of the week but no dates."""

_YEAR_FIRST = re.compile(r"(\d{4})(\d\d)(\d\d)|(\d{4})[-/.] ?(\d\d?)[-/.] ?(\d\d?)\.?")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4})")
_NAMES = (
    "월|月|周一|mon(?:tag|day)?s?|mo", "화|火|周二|tue(?:sdays?|s)?|tu|di(?:enstag)?",
    "수|水|周三|wed(?:nesday)?s?|we|mi(?:ttwoch)?",
    "목|木|周四|thu(?:rsdays?|rs?)?|th|do(?:nnerstag)?",
    "금|金|周五|fri(?:day)?s?|fr(?:eitag)?", "토|土|周六|sat(?:urday)?s?|sa(?:mstag)?",
    "일|休?日|周日|sun(?:day)?s?|su|so(?:nntag)?",
)  # fmt: skip
_DAY = re.compile("|".join(f"({name})" for name in _NAMES) + "|([-–~])")
_GROUPS = (
    ("매일|daily|everyday|täglich|tgl|[毎每][日天]|ежедневно", range(7)),
    ("평일|주중|weekdays?|平日|工作日|будни", range(5)),
    ("주말|weekends?|[周週]末|выходные", range(5, 7)),
)


@lru_cache(maxsize=4096)
def parse_day(text: str) -> date:
    """`2025-09-17`, `20250917`, or a day-and-month form with one reading. Raises ValueError."""
    readings = set()
    if match := _YEAR_FIRST.fullmatch(text.strip()):
        readings = {tuple(int(part) for part in match.groups() if part)}
    elif match := _YEAR_LAST.fullmatch(text.strip()):
        one, other, year = int(match[1]), int(match[3]), int(match[4])
        readings = {(year, other, one)} | (set() if match[2] == "." else {(year, one, other)})
    days = [day for reading in readings if (day := _valid(*reading))]
    if len(days) != 1:
        cause = "could have the day or the month first" if days else "is not a date"
        raise ValueError(f'"{text}" {cause}. Write it as 2025-09-17 or 20250917.')
    return days[0]


def _valid(year: int, month: int, day: int) -> date | None:
    try:
        return date(year, month, day)
    except ValueError:
        return None


@lru_cache(maxsize=4096)
def weekdays_of(text: str, *, digits: bool = False) -> frozenset[int] | None:
    """The days of `Mon-Fri`, `daily` or `금토일`, with Monday as 0; None for any other text.

    With `digits`, also those of `1-5`, `67` and `1111100`.
    """
    plain = re.sub(r"[\s,./&+・]|요일|曜日?|only|\band\b", "", text.casefold())
    plain = re.sub("(?<=[a-z])(to|through|bis)(?=[a-z])", "-", plain)
    if digits and re.fullmatch("[01]{7}", plain):
        return frozenset(day for day in range(7) if plain[day] == "1") or None
    if digits and re.fullmatch("[1-7]+(-[1-7]+)*", plain):
        plain = plain.translate(str.maketrans("1234567", "월화수목금토일"))
    for words, group in _GROUPS:
        if re.fullmatch(words, plain):
            return frozenset(group)
    if not plain or _DAY.sub("", plain):
        return None
    days: list[int] = []
    through = False
    for match in _DAY.finditer(plain):
        day = (match.lastindex or 0) - 1
        if day < 7:
            start = days[-1] if through and days else day
            days += [(start + step) % 7 for step in range((day - start) % 7 + 1)]
        through = day == 7
    return frozenset(days) or None


def ordinary_day(trains: Mapping[date, int]) -> date | None:
    """A midweek day with the commonest number of trains, which a holiday will not have.

    It depends on the timetable alone, never on today's date, so that imports repeat.
    """
    # The thin days before or after a timetable's real season must not win by their number.
    most = max(trains.values(), default=0)
    busy = {day: count for day, count in trains.items() if 2 * count > most}
    for days, weekdays in ((busy, (1, 2, 3)), (trains, range(5)), (trains, range(7))):
        if fit := {day: n for day, n in days.items() if n and day.weekday() in weekdays}:
            tally = Counter(fit.values())
            eves = {day for day in fit if day > date.min and day - timedelta(1) in busy}
            return max(fit, key=lambda d: (tally[fit[d]], fit[d], d in eves, d.weekday() == 2))
    return None
