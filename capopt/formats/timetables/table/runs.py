"""From the cells of a train to its trip, in any layout: run on past midnight, and checked."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from typing import NamedTuple

from capopt.formats.files.grid import UNSAVED, Grid, Key, cell_name
from capopt.formats.timetables.source import NO_TIME, Order, Station, Trip, folded
from capopt.formats.timetables.table import words
from capopt.formats.timetables.table.times import Spelling, Times
from capopt.railway.durations import DAY_S, HOUR_S

# Short of twelve hours by a margin, so that AM for PM is caught in the first cell too.
LONGEST_HOP_S = 9 * HOUR_S
_MOST_SLIPS = 2
_BOTH_EVENTS: list[words.Event | None] = ["arrive", "depart"]


class Timing(NamedTuple):
    """One time of a train, or NO_TIME for a bad cell. The times of one call share a `rank`."""

    station: str
    rank: int
    key: Key
    seconds: int
    event: words.Event | None
    passes: bool


class TableTrain(NamedTuple):
    """A train of a table: `days` is what the table says of them, and `key` its first time."""

    trip: Trip
    days: str
    key: Key


@dataclass
class Timesheet:
    """One table of a sheet as it is read, with an account of its cells.

    `corners` span its times. `used` are the cells that were read, as times or as labels, and
    `bad` those that could not be, each with the cause. `doubts` are the trains whose calls have
    an order that is only a guess.
    """

    grid: Grid
    times: Times
    spelling: Spelling
    corners: tuple[Key, Key]
    stations: list[Station] = field(default_factory=list)
    orders: list[Order] = field(default_factory=list)
    runs: list[TableTrain] = field(default_factory=list)
    lists_calls: bool = False
    names_classes: bool = False
    longest_hop_s: int = LONGEST_HOP_S
    used: set[Key] = field(default_factory=set)
    bad: dict[Key, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def timings(
        self, station: str, rank: int, keys: Sequence[tuple[Key, words.Event | None]]
    ) -> Iterator[Timing]:
        """The times of one call, from its cells and the event that each stands for."""
        texts = [self.grid.cells.get(key, "-") for key, _ in keys]
        passes = any(map(words.PASSES.fullmatch, texts))
        for (key, event), text in zip(keys, texts, strict=True):
            found = self.times.get(key) or self.spelling.among_times(text) or ()
            if not found and not words.is_sign(text):
                self.bad[key] = (
                    "a formula with no saved value. Open the workbook and save it."
                    if text == UNSAVED
                    else f'"{text}" is not a time. Write 07:05, or a dash for no call.'
                )
                # A remark with no figure in it, such as "via Hull", is no sign of a call.
                found = (NO_TIME,) * (key in self.times or any(map(str.isdigit, text)))
            events = _BOTH_EVENTS if len(found) > 1 else [event]
            for seconds, each in zip(found, events, strict=False):
                yield Timing(station, rank, key, seconds, each, passes)

    def is_bare_zero(self, timing: Timing) -> bool:
        """Many tables write 0:00 for no call, and others mean midnight by it."""
        return not timing.seconds and bool(re.fullmatch(r"[0:.,' ]+", self.grid.cells[timing.key]))

    def faults(self, running: Iterable[Timing]) -> int:
        """How often the train would run back in time."""
        times_s = (each.seconds for each in running if each.seconds != NO_TIME)
        return sum((b - a) % DAY_S > self.longest_hop_s for a, b in pairwise(times_s))

    def add(self, name: str, kind: str, days: str, running: Sequence[Timing]) -> None:
        """A time that cannot be right is set aside, and the train kept if the rest make sense."""
        timed = [each for each in running if each.seconds != NO_TIME]
        for _ in range(_MOST_SLIPS):
            if self.faults(timed):
                timed.remove(self._slip(name, timed))
        if len({each.rank for each in timed}) > 1 and not self.faults(timed):
            self.used.update(each.key for each in timed)
            self.runs.append(TableTrain(_trip(name, kind, running, set(timed)), days, timed[0].key))

    def _slip(self, name: str, timed: Sequence[Timing]) -> Timing:
        """Blames the one cell without which the rest makes most sense."""
        step = next(n for n, pair in enumerate(pairwise(timed)) if self.faults(pair))
        without = [self.faults([*timed[:n], *timed[n + 1 :]]) for n in (step, step + 1)]
        if without[0] < without[1]:
            wrong, other, relation = timed[step], timed[step + 1], "come before"
        else:
            wrong, other, relation = timed[step + 1], timed[step], "follow"
        cells = self.grid.cells
        self.bad[wrong.key] = (
            f'"{cells[wrong.key]}" at {wrong.station} cannot {relation} "{cells[other.key]}" at '
            f"{other.station} (cell {cell_name(*other.key)}): "
            f"{f'train {name}' if name else 'the train'} would run back in time, or for over "
            f"{self.longest_hop_s // HOUR_S} hours between them. Correct the time, or its AM or PM."
        )
        return wrong


def _trip(name: str, kind: str, running: Sequence[Timing], sound: set[Timing]) -> Trip:
    stations, arrive_s, depart_s, passes = [], [], [], []
    clock_s = next(each.seconds for each in running if each in sound)
    for step, (_, group) in enumerate(groupby(running, lambda each: each.rank)):
        timings = list(group)
        if times_s := [each.seconds for each in timings if each in sound]:
            arrive_s.append(clock_s := clock_s + (times_s[0] - clock_s) % DAY_S)
            depart_s.append(clock_s := clock_s + (times_s[-1] - clock_s) % DAY_S)
        else:
            arrive_s.append(NO_TIME)
            depart_s.append(NO_TIME)
        stations.append(folded(timings[0].station))
        if timings[0].passes:
            passes.append(step)
    return Trip(name, kind, tuple(stations), arrive_s, depart_s, passes)
