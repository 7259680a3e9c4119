"""Whether a sheet has one row for each call, and what its columns hold.

Known headings and the stops that the user named come first. The rest is told by content: a
train has several rows, and a station at most one of them.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache
from itertools import pairwise, permutations
from statistics import fmean, median
from typing import NamedTuple

from capopt.formats.files.grid import Grid
from capopt.formats.timetables.source import bare
from capopt.formats.timetables.table import words
from capopt.formats.timetables.table.times import Times
from capopt.railway.durations import DAY_S, HOUR_S

_ANY_NUMBER = ("no", "nr", "number", "#")
_SAMPLE = 5000
_MOST_COLUMNS = 60
_MOST_TIME_COLUMNS = 6


class CallColumns(NamedTuple):
    """`texts` has each column's text in each of `rows`; `timed` is arrival, then departure.

    With `hops`, each row runs from one station to the next. It is then listed twice: for its
    departure, in the first of `timed`, and for its arrival.
    """

    rows: list[int]
    texts: dict[int, list[str]]
    headings: dict[int, str]
    timed: list[int]
    train: int
    station: int
    hops: bool = False

    def under(self, word: re.Pattern[str]) -> list[str] | None:
        """The texts of the first other column with such a heading."""
        found = (at for at, text in self.headings.items() if word.fullmatch(text))
        return next((self.texts[at] for at in found if at not in (self.train, self.station)), None)


def call_columns(grid: Grid, times: Times, stops: Sequence[str]) -> CallColumns | None:
    counts = Counter(column for (_, column), cell in times.items() if cell)
    clocked = sorted(at for at, count in counts.items() if 4 * count >= max(counts.values()))
    rows = sorted({row for (row, column), cell in times.items() if cell and column in clocked})
    width = grid.size[1]
    if not clocked or len(clocked) > _MOST_TIME_COLUMNS or width > _MOST_COLUMNS:
        return None
    # A time in a title is not the first call.
    filled = Counter(row for row, _ in grid.cells)
    rows = [row for row in rows if filled[row] > 1]
    if len(rows) < 2:
        return None
    above = sorted((row for row in filled if row < rows[0] and filled[row] > 2), reverse=True)
    headers = ({at: t for at in range(width) if (t := grid.cells.get((r, at)))} for r in above[:3])
    headings = max(headers, key=_known_words, default={})
    texts = {at: [grid.cells.get((row, at), "") for row in rows] for at in range(width)}
    timed = _timed(rows, times, headings, clocked)
    typed = set(map(bare, stops))
    # Stops in the header are a table's with a column for each station, and numbers its trains.
    if len(typed.intersection(map(bare, headings.values()))) > 1:
        return None
    if all(words.is_number_like(headings.get(at, "")) for at in timed):
        return None
    others = [at for at in texts if at not in timed and any(texts[at])]
    others = [at for at in others if not all(map(words.lone_event, set(texts[at]) - {""}))]

    def is_headed(at: int, word: re.Pattern[str]) -> bool:
        """A bare "No." may head the calls' numbers as well as the trains'."""
        heading = headings.get(at, "")
        return bool(word.fullmatch(heading)) and heading.lower().strip(".") not in _ANY_NUMBER

    @cache
    def as_station(at: int) -> tuple[int, bool, int, int]:
        names = set(texts[at]) - {""}
        in_words = sum(not words.is_number_like(name) for name in names) / len(names)
        named = len(typed.intersection(map(bare, names)))
        return named, is_headed(at, words.STATION), round(in_words), len(names)

    is_marked = any(words.lone_event(headings.get(at, "")) for at in timed)
    likeliest = sorted(others, key=as_station, reverse=True)[:3]
    fits = {}
    for station in (at for at in likeliest if as_station(at)[:2] == as_station(likeliest[0])[:2]):
        headed = [at for at in others if at != station and is_headed(at, words.TRAIN)]
        for train in headed or (at for at in others if at != station):
            names = _filled_down(texts[train])
            known = is_marked + as_station(station)[1] + bool(headed)
            columns = CallColumns(rows, texts | {train: names}, headings, timed, train, station)
            if fit := _fit(columns, times, known):
                numbered = all(map(words.is_number_like, set(names)))
                fits[fit, as_station(station)[2], numbered, -_mean_hop_s(columns, times)] = columns
    best = fits[max(fits)] if fits else None
    if len(timed) != 2 or any(as_station(at)[1] for at in others):
        return best
    ends = _hop_ends(
        texts, headings, [at for at in others if at not in clocked], best.station if best else None
    )
    if ends is None:
        return best
    named = (at for at in others if at not in ends and is_headed(at, words.TRAIN))
    train = next(named, best.train if best else -1)
    texts[-1] = [f"row {row + 1}" for row in rows]
    twice = {at: [text for text in column for _ in ends] for at, column in texts.items()}
    twice[ends[0]] = [
        text for pair in zip(*(texts[at] for at in ends), strict=True) for text in pair
    ]
    del twice[ends[1]]
    timed.sort(key=lambda at: words.lone_event(headings.get(at, "")) == "arrive")
    return CallColumns(
        [r for r in rows for _ in ends], twice, headings, timed, train, ends[0], True
    )


def _hop_ends(
    texts: dict[int, list[str]],
    headings: dict[int, str],
    others: Sequence[int],
    station: int | None,
) -> tuple[int, int] | None:
    """The columns from and to: by their headings, or as each row begins where the last ended.

    If a third column holds the `station`, they are only the ends of a train's whole run.
    """
    for one, other in permutations(others, 2):
        if station in (None, one, other):
            starts, ends = texts[one][:_SAMPLE], texts[other][:_SAMPLE]
            chained = sum(a == b != c for a, b, c in zip(ends, starts[1:], starts, strict=False))
            origin = words.ORIGIN.fullmatch(headings.get(one, ""))
            destination = words.DESTINATION.fullmatch(headings.get(other, ""))
            is_chain = station is not None and all(ends) and 2 * chained >= len(starts) > 3
            if (origin and destination) or is_chain:
                return one, other
    return None


def _known_words(headings: dict[int, str]) -> int:
    kinds = (words.STATION.fullmatch, words.TRAIN.fullmatch, words.lone_event)
    return sum(bool(is_one(text)) for text in headings.values() for is_one in kinds)


def _timed(
    rows: list[int], times: Times, headings: dict[int, str], clocked: list[int]
) -> list[int]:
    events = {words.lone_event(headings.get(at, "")): at for at in reversed(clocked)}
    if "arrive" in events and "depart" in events:
        return [events["arrive"], events["depart"]]

    def dwells(pair: Sequence[int]) -> int:
        cells = ((times.get((row, pair[0])), times.get((row, pair[1]))) for row in rows[:_SAMPLE])
        return sum((b[0] - a[0]) % DAY_S < HOUR_S for a, b in cells if a and b)

    pairs = [[one, other] for one in clocked for other in clocked if one != other]
    return max(pairs, key=dwells, default=clocked)


def _filled_down(texts: Sequence[str]) -> list[str]:
    last = ""
    return [last := text or last for text in texts]


def _fit(columns: CallColumns, times: Times, known: int) -> float:
    """The share of rows that are a train's only one at their station, or 0 if this is no such list.

    `known` counts the kinds of heading that agree with it.
    """
    trains, stations = columns.texts[columns.train], columns.texts[columns.station]
    rows, calls = len(trains), len(set(zip(trains, stations, strict=True)))
    count, places = len(set(trains)), len(set(stations))
    if 3 * count > 2 * calls or places < 2 or 2 * trains.count("") > rows:
        return 0
    if known < 2:
        # Two words that alternate may be the marks for arrival and departure.
        could_be_marks = count == 2 and not any(map(words.is_number_like, trains))
        if (
            count < 2
            or calls < 0.9 * rows
            or places > 0.9 * rows
            or not _stand_in_turn(columns, times)
        ):
            return 0
        if could_be_marks and 4 * sum(a != b for a, b in pairwise(trains)) > 3 * (rows - 1):
            return 0
    return round(calls / rows, 2)


def _stays(columns: CallColumns, times: Times) -> list[list[tuple[int, int]]]:
    """For each train, when it comes to each station and how long it stands, by the clock."""
    stays = defaultdict(list)
    for row, train in zip(columns.rows[:_SAMPLE], columns.texts[columns.train], strict=False):
        if times_s := [c[0] for at in columns.timed if (c := times.get((row, at))) and c[0]]:
            stays[train].append((times_s[0] % DAY_S, (times_s[-1] - times_s[0]) % DAY_S))
    return [sorted(each) for each in stays.values()]


def _mean_hop_s(columns: CallColumns, times: Times) -> float:
    hops_s = [b[0] - a[0] for each in _stays(columns, times) for a, b in pairwise(each)]
    return fmean([min(each, DAY_S - each) for each in hops_s] or [DAY_S])


def _stand_in_turn(columns: CallColumns, times: Times) -> bool:
    """Each train leaves one station before it reaches the next, as two trains would not."""
    stays = _stays(columns, times)
    hops = [(a, b) for each in stays for a, b in pairwise(each)]
    in_turn = sum(a[0] + a[1] <= b[0] for a, b in hops) >= 0.9 * len(hops)
    return bool(hops) and in_turn and median(s for each in stays for _, s in each) < HOUR_S / 3
