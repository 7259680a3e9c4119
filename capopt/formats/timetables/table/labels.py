"""The labels along one side of a block, and what they say it lists."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import takewhile
from typing import NamedTuple

from capopt.formats.files.csv_numbers import read_number
from capopt.formats.files.grid import Grid
from capopt.formats.timetables.days import weekdays_of
from capopt.formats.timetables.source import bare, folded
from capopt.formats.timetables.table import words
from capopt.formats.timetables.table.blocks import ROWS, TimeBlock, key_of
from capopt.formats.timetables.table.times import Times

_REACH = 12
KM_A_MILE = 1.609344


class Strip(NamedTuple):
    """A row or column of labels: one text for each line of times, and its own headings."""

    place: int
    texts: list[str]
    headings: list[str]

    def headed(self, word: re.Pattern[str]) -> bool:
        return any(map(word.fullmatch, self.headings))

    @property
    def gives_days(self) -> bool:
        given = list(filter(None, self.texts))
        digits = self.headed(words.DAYS)
        return 2 * sum(bool(weekdays_of(text, digits=digits)) for text in given) > len(given)

    @property
    def events(self) -> list[words.Event | None] | None:
        """Its marks, if it holds nothing but arrival and departure."""
        events = [words.lone_event(text) for text in self.texts]
        marks_only = all(event or not text for event, text in zip(events, self.texts, strict=True))
        return events if marks_only and any(t not in ("", "a", "A") for t in self.texts) else None


@dataclass(frozen=True)
class Side:
    """The rows of a block, or its columns, with the strips that label them.

    `before` is in the sheet's order and `after` nearest first; `far` lie beyond other blocks.
    `stops` are the names that the user typed, made bare.
    """

    axis: int
    lines: list[int]
    before: list[Strip]
    after: list[Strip]
    far: list[Strip]
    stops: frozenset[str]

    @property
    def strips(self) -> list[Strip]:
        return self.before + self.after

    def headed(self, word: re.Pattern[str]) -> Strip | None:
        return next((strip for strip in self.strips if strip.headed(word)), None)

    @cached_property
    def events(self) -> list[words.Event | None]:
        found = (strip.events for strip in self.strips)
        return next(filter(None, found), [None] * len(self.lines))

    @cached_property
    def names(self) -> Strip | None:
        """The strip that reads most like stations."""
        for strips in (self.before, self.after, self.far):
            usable = [s for s in strips if self.stops_in(s) > 1 or not (s.events or s.gives_days)]
            best = max(usable, key=self._rank, default=None)
            if best and (
                self.likeness(best) > 0.3 or best.headed(words.STATION) or self.stops_in(best) > 1
            ):
                return best
        return None

    @cached_property
    def namings(self) -> list[Strip]:
        """Every strip before it that could name stations, as in a header of two languages."""
        return [s for s in self.before if self.likeness(s) > 0.3 or self.stops_in(s) > 1]

    def _rank(self, strip: Strip) -> tuple[bool, float, int]:
        """The stops count for little here, since they may be typed in a header's other language."""
        headed = strip.headed(words.STATION) and all(strip.texts[:1])
        likeness = max(self.likeness(strip), self.stops_in(strip) > 1)
        return headed, likeness, len(set(strip.texts) - {""})

    def stops_in(self, strip: Strip | None) -> int:
        names = {bare(words.split_event(text)[0]) for text in strip.texts} if strip else set()
        return len(self.stops & names)

    def likeness(self, strip: Strip) -> float:
        """From 0 to 1: how far a strip gives each line, or each pair of lines, its own name."""
        split = [words.split_event(text) for text in strip.texts]
        marks = [mark or event for (_, mark), event in zip(split, self.events, strict=True)]
        names = [folded(name) for name, _ in split]
        runs = [
            name for name, last in zip(names, ["", *names], strict=False) if name not in ("", last)
        ]
        gaps = sum(not name and not mark for name, mark in zip(names, marks, strict=True))
        if len(set(runs)) < 2 or any(map(words.INTERVAL.search, strip.texts)):
            return 0
        worth = sum(_worth(name) for name in runs) / (len(runs) + gaps / 2)
        # Stations come round twice at most, where one table holds the way there and back.
        return worth * min(1, 2 * len(set(runs)) / len(runs)) * min(1, 3 * len(runs) / len(names))

    @cached_property
    def km(self) -> list[float | None]:
        for word, unit_km in ((words.KM, 1.0), (words.MILES, KM_A_MILE)):
            if strip := self.headed(word):
                return [None if (km := number_in(t)) is None else km * unit_km for t in strip.texts]
        return [None] * len(self.lines)


def _worth(name: str) -> float:
    if not re.search(r"[^\W\d]", name) or name.startswith("#"):
        return 0
    return 0.5 if words.is_number_like(name) else 1


def number_in(text: str) -> float | None:
    """A position along the line, with or without its unit."""
    plain = re.sub(r"(?i)\s*(km|mi)$", "", text)
    try:
        return read_number(plain, "," if re.fullmatch(r"[^.]*,[^.]*", plain) else ".")
    except ValueError:
        return None


def side_of(
    grid: Grid,
    times: Times,
    block: TimeBlock,
    axis: int,
    size: Sequence[int],
    stops: frozenset[str],
) -> Side:
    """`size` is the sheet's number of rows and of columns."""
    lines, across = block[axis], block[1 - axis]

    key = partial(key_of, axis)

    def untimed(place: int) -> bool:
        keys = [key(line, place) for line in lines]
        timed = sum(each in times for each in keys)
        labels = sum(not words.is_sign(grid.cells.get(each, "-")) for each in keys) - timed
        return not timed or labels > timed

    def strips(places: Iterable[int]) -> list[Strip]:
        found = []
        for place in places:
            texts = [grid.cells.get(key(line, place), "") for line in lines]
            if any(texts):
                heads = (grid.cells.get(key(lines[0] - back, place)) for back in range(1, _REACH))
                found.append(Strip(place, texts, list(filter(None, heads))))
            if len(found) == _REACH:
                break
        return found

    earlier, later = range(across[0] - 1, -1, -1), range(across[-1] + 1, size[1 - axis])
    before = strips(takewhile(untimed, earlier))[::-1]
    # Below a block lies the next one's heading, never its own.
    after = strips(takewhile(untimed, later)) if axis == ROWS else []
    far = strips(filter(untimed, earlier))
    return Side(axis, lines, before, after, far, stops)
