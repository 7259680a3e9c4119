"""Durations and clock times as people write them. All rounding to seconds happens here."""

import re
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from capopt.railway.limits import MAX_DURATION_S

HOUR_S = 3600
DAY_S = 86400

_NUMBER = r"[-+]?(?:\d{1,30}(?:\.\d{0,40})?|\.\d{1,40})(?:e[-+]?\d{1,2})?"
_WITH_UNIT = re.compile(rf"({_NUMBER})\s*([a-z]*)")
_MINUTES_SECONDS = re.compile(r"(\d{1,9}):([0-5]\d(?:\.\d{1,9})?)")
_CLOCK = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d))?")
_UNIT_S = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1),
    **dict.fromkeys(("", "min", "mins", "minute", "minutes"), 60),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), HOUR_S),
}


def whole_seconds(seconds: Fraction) -> int:
    """Round an exact time once, halves up."""
    return rounded_ratio(seconds.numerator, seconds.denominator)


def rounded_ratio(numerator: int, denominator: int) -> int:
    return (2 * numerator + denominator) // (2 * denominator)


def parse_number(text: str) -> Decimal:
    """A finite decimal number, exactly as typed. Raises ValueError with the cause."""
    plain = text.strip().lower()
    if not re.fullmatch(_NUMBER, plain):
        unit_hint = " Leave out the unit." if re.fullmatch(rf"{_NUMBER}\s*[a-z/]+", plain) else ""
        raise ValueError(f'"{text}" is not a finite number.{_comma_hint(text)}{unit_hint}')
    return Decimal(plain)


@lru_cache(maxsize=65536)
def parse_duration(text: str, *, colon: bool = True) -> int:
    """Seconds for `2.5`, `2:30`, `150s`, `2.5 min` or `24h`. Raises ValueError with the cause."""
    plain = text.strip().lower()
    if match := _MINUTES_SECONDS.fullmatch(plain):
        if not colon:
            raise ValueError(
                f'"{text}" could be hours or minutes. Write minutes (90) or give a unit (1.5h).'
            )
        exact = 60 * int(match[1]) + Fraction(match[2])
    elif (match := _WITH_UNIT.fullmatch(plain)) and match[2] in _UNIT_S:
        exact = Fraction(Decimal(match[1])) * _UNIT_S[match[2]]
    else:
        raise ValueError(
            f'"{text}" is not a duration.{_comma_hint(text)} '
            'Write minutes as 2.5, "2:30", 150s, 2.5 min or 24h.'
        )
    if exact < 0:
        raise ValueError(f"{text} is negative. A duration is 0 or more.")
    if exact > MAX_DURATION_S:
        raise ValueError(f"{text} is above the limit of {MAX_DURATION_S // 60:,} minutes.")
    return whole_seconds(exact)


def parse_clock(text: str) -> int:
    """Seconds after midnight for `07:05` or `25:10:30`. Raises ValueError with the cause."""
    match = _CLOCK.fullmatch(text.strip())
    if not match:
        raise ValueError(f'"{text}" is not a clock time. Write "07:05" or "25:10:30".')
    return int(match[1]) * HOUR_S + int(match[2]) * 60 + int(match[3] or 0)


def format_clock(seconds: int) -> str:
    """`07:05:30`; the hours run on past 24."""
    hours, rest = divmod(abs(seconds), HOUR_S)
    return f"{'-' if seconds < 0 else ''}{hours:02}:{rest // 60:02}:{rest % 60:02}"


def format_minutes(seconds: float) -> str:
    """`26.4 min`. Two decimals are enough to tell whole seconds apart."""
    return f"{seconds / 60:,.2f}".rstrip("0").rstrip(".") + " min"


def _comma_hint(text: str) -> str:
    return " Use a point for decimals, and no thousands separator." if "," in text else ""
