"""Dates, and days of the week, as people write them."""

import re
from datetime import date
from functools import lru_cache

_YEAR_FIRST = re.compile(r"(\d{4})(\d\d)(\d\d)|(\d{4})[-/.] ?(\d\d?)[-/.] ?(\d\d?)\.?")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4})")
_NAMES = (
    "월|mon(?:day)?s?|mo", "화|tue(?:s|sdays?)?|tu|di", "수|wed(?:nesday)?s?|we|mi",
    "목|thu(?:rs?|rsdays?)?|th|do", "금|fri(?:day)?s?|fr", "토|sat(?:urday)?s?|sa",
    "일|sun(?:day)?s?|su|so",
)  # fmt: skip
_DAY = re.compile("|".join(f"({name})" for name in _NAMES) + "|([-–~])")
_GROUPS = (
    ("매일|daily|everyday|täglich", range(7)),
    ("평일|주중|weekdays?", range(5)),
    ("주말|weekends?", range(5, 7)),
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


def weekdays_of(text: str) -> frozenset[int] | None:
    """The days of `Mon-Fri`, `daily` or `금토일`, with Monday as 0; None for any other text."""
    plain = re.sub(r"[\s,./&]|요일|only", "", text.casefold())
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
