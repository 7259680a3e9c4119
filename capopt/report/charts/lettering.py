"""Fitting text into a picture."""

import re
import unicodedata
from collections.abc import Sequence

from capopt.report.charts.style import FONT_PX

_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def one_line(text: str) -> str:
    """Without the characters that an SVG file cannot hold."""
    return _UNPRINTABLE.sub(" ", text)


def width_px(text: str, font_px: float = FONT_PX) -> float:
    """An estimate that errs on the wide side, since the reader's fonts are not known."""
    return font_px * sum(map(_ems, text))


def is_wide(letter: str) -> bool:
    return unicodedata.east_asian_width(letter) in ("W", "F")


def _ems(letter: str) -> float:
    if is_wide(letter) or letter in "MWm@%":
        return 1.0
    if letter in " .,:;!|'()-/ijltfrI":
        return 0.34
    return 0.72 if letter.isupper() else 0.57


def shortened(text: str, most_px: float = 230) -> str:
    text = one_line(text)
    if width_px(text) <= most_px:
        return text
    return text[: _letters_within(text, most_px - FONT_PX, FONT_PX)] + "…"


def wrapped(text: str, most_px: float, font_px: float = FONT_PX) -> list[str]:
    lines = []
    rest = one_line(text).strip()
    while (end := _letters_within(rest, most_px, font_px)) < len(rest):
        space = rest.rfind(" ", 0, end + 1)
        end = space if space > 0 else max(end, 1)
        lines.append(rest[:end])
        rest = rest[end:].lstrip()
    return [*lines, rest]


def _letters_within(text: str, most_px: float, font_px: float) -> int:
    used_px = 0.0
    for count, letter in enumerate(text):
        used_px += font_px * _ems(letter)
        if used_px > most_px:
            return count
    return len(text)


def spread(places_px: Sequence[float], apart_px: float) -> list[float]:
    """Move rising places as little as possible, so that their labels are `apart_px` apart."""
    groups: list[tuple[float, int]] = []
    for rank, place_px in enumerate(places_px):
        first_px, size = place_px - rank * apart_px, 1
        while groups and groups[-1][0] > first_px:
            before_px, before = groups.pop()
            first_px = (before_px * before + first_px * size) / (before + size)
            size += before
        groups.append((first_px, size))
    firsts_px = [first_px for first_px, size in groups for _ in range(size)]
    return [first_px + rank * apart_px for rank, first_px in enumerate(firsts_px)]
