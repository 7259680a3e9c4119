"""Rows and columns of dwell, running or journey times, told by their arithmetic."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import product

from capopt.formats.timetables.table import words
from capopt.formats.timetables.table.blocks import TimeBlock, key_of
from capopt.formats.timetables.table.labels import Side
from capopt.formats.timetables.table.times import Times
from capopt.railway.durations import DAY_S, HOUR_S

_LONGEST_S = 12 * HOUR_S
_NIGHT_S = 3 * HOUR_S
_REACH = 3
_Line = dict[int, int]
"""The seconds along a row or column, by place."""


def duration_lines(times: Times, block: TimeBlock, side: Side) -> list[int]:
    """The lines each of whose times is the same difference between other times of the block.

    Among numbered trains, a line with a word for its name and only short times is one too.
    """
    across = block[1 - side.axis]
    lines = [
        {at: cell[0] for at in across if (cell := times.get(key_of(side.axis, line, at)))}
        for line in side.lines
    ]
    found, numbered = [], _numbered(side)
    for rank, line in enumerate(lines):
        own = {at: seconds for at, seconds in line.items() if seconds}
        if max(line.values(), default=DAY_S) >= _LONGEST_S or numbered[rank]:
            continue
        if rank > 1 and _is_dwell(line, *lines[rank - 2 : rank]):
            found.append(side.lines[rank])
        elif own:
            near = {0, *range(rank - _REACH, rank + _REACH + 1), len(lines) - 1, len(lines) - 2}
            others = [lines[n] for n in near - {rank} if 0 <= n < len(lines)]
            # An arrival is a departure less a dwell, so shorter lines prove nothing.
            others = [each for each in others if max(each.values(), default=0) > max(own.values())]
            # One time alone matches some difference too easily, unless its line has no name.
            enough = len(own) > 1 or not any(strip.texts[rank] for strip in side.before)
            sums = (*_differences(others, list(own)), _whole_way(lines, rank, list(own)))
            is_odd = max(own.values()) < _NIGHT_S and _is_a_word_among_numbers(side, rank, numbered)
            if is_odd or (enough and any(list(own.values()) == each for each in sums)):
                found.append(side.lines[rank])
    return found


def _is_dwell(line: _Line, arrivals: _Line, departures: _Line) -> bool:
    timed = any(arrivals.get(at, 0) > seconds for at, seconds in line.items())
    return timed and all(seconds == _here(departures, arrivals, at) for at, seconds in line.items())


def _is_a_word_among_numbers(side: Side, rank: int, numbered: Sequence[bool]) -> bool:
    labels = [strip.texts[rank] for strip in side.before]
    is_own = any(strip.texts.count(strip.texts[rank]) == 1 for strip in side.before)
    in_words = any(labels) and not any(map(words.is_number_like, labels))
    return is_own and in_words and sum(numbered) > 1 and 2 * sum(numbered) >= len(numbered)


def _numbered(side: Side) -> list[bool]:
    """A train with a number of its own is a train, however its times happen to add up."""
    numbers: list[bool] = [False] * len(side.lines)
    for strip in side.before:
        counts = Counter(strip.texts)
        for rank, text in enumerate(strip.texts):
            numbers[rank] |= counts[text] == 1 and words.is_number_like(text)
    return numbers


def _differences(lines: Sequence[_Line], places: Sequence[int]) -> Iterator[list[int | None]]:
    """For every two lines: at the same place, from the place before, and to the place after."""
    for late, early in product(lines, repeat=2):
        # Most fail at their first place, which keeps a large table quick.
        for between in (_here, _from_before, _to_after):
            if between(late, early, places[0]):
                yield [between(late, early, at) for at in places]


def _here(late: _Line, early: _Line, at: int) -> int | None:
    return (late[at] - early[at]) % DAY_S if at in late and at in early else None


def _from_before(late: _Line, early: _Line, at: int) -> int | None:
    before = next((each for each in range(at - 1, at - 9, -1) if each in early), None)
    return None if before is None or at not in late else (late[at] - early[before]) % DAY_S


def _to_after(late: _Line, early: _Line, at: int) -> int | None:
    after = next((each for each in range(at + 1, at + 9) if each in late), None)
    return None if after is None or at not in early else (late[after] - early[at]) % DAY_S


def _whole_way(lines: Sequence[_Line], rank: int, places: Sequence[int]) -> list[int | None]:
    """From each train's first time to its last, if this line is the first or the last."""
    if 0 < rank < len(lines) - 1:
        return []
    others = [line for n, line in enumerate(lines) if n != rank]
    timed = ([line[at] for line in others if line.get(at)] for at in places)
    return [(each[-1] - each[0]) % DAY_S if each else None for each in timed]
