"""The times of a table's trains: run on past midnight, and checked."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from capopt.formats.files.grid import cell_name
from capopt.formats.timetables.source import Trip, folded
from capopt.formats.timetables.table import words
from capopt.formats.timetables.table.blocks import is_sign
from capopt.formats.timetables.table.layout import Entry, Layout
from capopt.formats.timetables.table.times import Times
from capopt.railway.durations import DAY_S, HOUR_S
from capopt.railway.errors import InputError, listing

# Short of twelve hours by a margin, so that AM for PM is caught in the first cell too.
_LONGEST_HOP_S = 9 * HOUR_S
_NEAR_MIDNIGHT_S = 3 * HOUR_S
_BOTH_EVENTS: list[words.Event | None] = ["arrive", "depart"]


class _Timing(NamedTuple):
    station: Entry
    key: tuple[int, int]
    seconds: int
    event: words.Event | None
    passes: bool


class Reading:
    """A layout's trains. `doubts` names cells that were read one way and could mean another."""

    def __init__(self, layout: Layout, times: Times) -> None:
        self._layout, self._times = layout, times
        self.doubts: list[str] = []

    def trips(self) -> Iterator[tuple[Entry, Trip]]:
        """Raises InputError at the first cell that cannot be right."""
        listed = [list(self._timings(train)) for train in self._layout.trains]
        listed = self._without_false_midnights(listed)
        ways = [(_faults(_running(each, False)), _faults(_running(each, True))) for each in listed]
        upward = sum(down for down, _ in ways) > sum(up for _, up in ways)
        both = 4 * sum(way[upward] > way[not upward] for way in ways) > len(ways) + 1
        kinds = self._layout.across.headed(words.KIND)
        for train, timings, faults in zip(self._layout.trains, listed, ways, strict=True):
            # Two times alone that run against the table are more likely a slip than a train.
            against = faults[upward] and not faults[not upward] and (both or len(timings) > 2)
            running = _running(timings, upward != bool(against))
            if _faults(running):
                raise self._impossible(train, running)
            trip = _trip(train.name, kinds.texts[train.rank] if kinds else "", running)
            if len(trip.stations) > 1:
                yield train, trip

    def _timings(self, train: Entry) -> Iterator[_Timing]:
        layout, cells = self._layout, self._layout.sheet.cells
        for station in layout.stations:
            keys = [
                (layout.key(line, train_line), event or train_event)
                for line, event in zip(station.lines, station.events, strict=True)
                for train_line, train_event in zip(train.lines, train.events, strict=True)
            ]
            passes = any(words.PASSES.fullmatch(cells.get(key, "")) for key, _ in keys)
            for key, event in keys:
                found = self._times.get(key, ())
                if not found and key in cells and not is_sign(cells[key]):
                    message = f'"{cells[key]}" is not a time. Write 07:05, or a dash for no call.'
                    raise layout.sheet.error(*key, message)
                events = _BOTH_EVENTS if len(found) > 1 else [event]
                for seconds, each in zip(found, events, strict=False):
                    yield _Timing(station, key, seconds, each, passes)

    def _without_false_midnights(self, listed: list[list[_Timing]]) -> list[list[_Timing]]:
        """Many tables write 0:00 for no call, and others mean midnight by it."""
        cells = self._layout.sheet.cells
        zeros = {
            timing.key: _could_be_midnight(timings, step)
            for timings in listed
            for step, timing in enumerate(timings)
            if timing.seconds == 0 and not any(map(str.isalpha, cells[timing.key]))
        }
        if 2 * sum(zeros.values()) < len(zeros):
            inner = (timing.key for timings in listed for timing in timings[1:-1])
            if doubtful := [cell_name(*key) for key in inner if zeros.get(key)]:
                self.doubts.append(
                    f"0:00 is read as no call, also in {listing(doubtful, 4)}, where it could be "
                    "midnight. Write 24:00 for a call at midnight."
                )
            zeros = dict.fromkeys(zeros, False)
        return [[each for each in timings if zeros.get(each.key, True)] for timings in listed]

    def _impossible(self, train: Entry, running: Sequence[_Timing]) -> InputError:
        """Blames the one cell without which the rest makes most sense."""
        step = next(n for n, pair in enumerate(pairwise(running)) if _faults(pair))
        if _faults([*running[:step], *running[step + 1 :]]) < _faults(
            [*running[: step + 1], *running[step + 2 :]]
        ):
            wrong, other, relation = running[step], running[step + 1], "come before"
        else:
            wrong, other, relation = running[step + 1], running[step], "follow"
        cells = self._layout.sheet.cells
        train_name = f"train {train.name}" if train.name else "the train"
        message = (
            f'"{cells[wrong.key]}" at {wrong.station.name} cannot {relation} "{cells[other.key]}" '
            f"at {other.station.name} (cell {cell_name(*other.key)}): {train_name} would run "
            f"back in time, or for over {_LONGEST_HOP_S // HOUR_S} hours between them. Correct "
            "the time, or its AM or PM."
        )
        return self._layout.sheet.error(*wrong.key, message)


def _could_be_midnight(timings: Sequence[_Timing], step: int) -> bool:
    """Its neighbours are times close to midnight, one on each side of it."""
    around = [
        each.seconds % DAY_S
        for each in (*timings[max(step - 1, 0) : step], *timings[step + 1 : step + 2])
        if each.seconds or each.station is not timings[step].station
    ]
    near = all(0 < min(seconds, DAY_S - seconds) < _NEAR_MIDNIGHT_S for seconds in around)
    return bool(around) and near and len({2 * seconds < DAY_S for seconds in around}) == len(around)


def _running(timings: Sequence[_Timing], upward: bool) -> list[_Timing]:
    """In the order in which they happen, with each station's arrival before its departure."""
    ranks = {"arrive": 0, None: 1, "depart": 2}
    way = -1 if upward else 1
    return sorted(timings[::way], key=lambda each: (way * each.station.rank, ranks[each.event]))


def _faults(running: Sequence[_Timing]) -> int:
    return sum((b.seconds - a.seconds) % DAY_S > _LONGEST_HOP_S for a, b in pairwise(running))


def _trip(name: str, kind: str, running: Sequence[_Timing]) -> Trip:
    stations, arrive_s, depart_s, passes = [], [], [], []
    clock_s = running[0].seconds if running else 0
    for step, (_, group) in enumerate(groupby(running, lambda each: each.station.rank)):
        timings = list(group)
        arrive_s.append(clock_s := clock_s + (timings[0].seconds - clock_s) % DAY_S)
        depart_s.append(clock_s := clock_s + (timings[-1].seconds - clock_s) % DAY_S)
        stations.append(folded(timings[0].station.name))
        if timings[0].passes:
            passes.append(step)
    return Trip(name, kind, tuple(stations), arrive_s, depart_s, passes)
