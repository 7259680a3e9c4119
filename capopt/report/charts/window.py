"""Which stretch of time a diagram covers, and which trains run in it."""

from collections import Counter
from typing import NamedTuple

from capopt.railway.durations import DAY_S, HOUR_S
from capopt.railway.timetable import Timetable, Train

_MOST_RUNS = 2_500
_MOST_CALLS = 50_000
_LEGIBLE_STARTS = 200
_LONG_S = 6 * HOUR_S
_STRIP_HOURS = (12, 8, 6, 4, 3, 2)
_STARTS_A_STRIP = 64
_MOST_STRIPS = 12


class TrainRun(NamedTuple):
    """A train, `offset` cycles later than it is listed."""

    train: Train
    offset: int
    later_s: int

    @property
    def start_s(self) -> int:
        return self.train.times[0].depart_s + self.later_s

    @property
    def end_s(self) -> int:
        return self.train.times[-1].arrive_s + self.later_s


class TimeRange(NamedTuple):
    """Time runs from 0. The picture opens on `shown_s`, and the page can zoom out to `end_s`.

    `complete` is False where trains had to be left out.
    """

    runs: list[TrainRun]
    shown_s: float
    end_s: float
    complete: bool


def window(timetable: Timetable, wanted_s: int, needed_s: int, *, on_clock: bool) -> TimeRange:
    """Enough cycles to show the pattern, and each listed train's whole journey.

    It reaches `wanted_s` too, and opens that wide if it stays legible; on `needed_s` regardless.
    """
    trains, cycle_s = timetable.trains, timetable.cycle_s
    if not trains:
        return TimeRange([], cycle_s, cycle_s, True)
    cycles = 3 if len(trains) <= 4 else 2 if len(trains) <= 40 else 1.25
    cycles = 1 if cycle_s >= _LONG_S or on_clock else cycles
    # A day is shown from midnight to midnight, as a planner's sheet has it.
    arrivals_s = (train.times[-1].arrive_s for train in trains if cycle_s < DAY_S)
    end_s = max(cycles * cycle_s, wanted_s, needed_s, *arrivals_s)
    most = min(_MOST_RUNS, _MOST_CALLS // max(len(train.times) for train in trains))
    most_cycles = most // len(trains) + 1
    runs = []
    for train in trains:
        first = max(-(train.times[-1].arrive_s // cycle_s) - 1, -most_cycles)
        last = min(int(1.02 * end_s - train.times[0].depart_s) // cycle_s, most_cycles)
        runs += [TrainRun(train, offset, offset * cycle_s) for offset in range(first, last + 1)]
    runs = [run for run in runs if run.end_s > -0.02 * end_s]
    runs.sort(key=lambda run: abs(run.start_s))
    kept, left_out = sorted(runs[:most], key=lambda run: run.start_s), runs[most:]
    end_s = min([end_s, *(run.start_s for run in left_out if run.start_s > 0)])
    starts_s = [run.start_s for run in kept if run.start_s > 0]
    legible_s = starts_s[_LEGIBLE_STARTS] if len(starts_s) > _LEGIBLE_STARTS else end_s
    return TimeRange(kept, min(max(legible_s, needed_s), end_s), end_s, not left_out)


def strips(view: TimeRange, cycle_s: int) -> list[tuple[int, int]]:
    """A long cycle, cut into equal spans of whole hours in which the trains can be told apart.

    There are none if one would do. A span in which no train runs is left out.
    """
    end_s = int(min(view.end_s, max(cycle_s, DAY_S)))
    if cycle_s < _LONG_S or not view.runs:
        return []
    for strip_s in (hours * HOUR_S for hours in _STRIP_HOURS):
        starts = Counter(run.start_s // strip_s for run in view.runs)
        if max(starts.values()) <= _STARTS_A_STRIP:
            break
    if strip_s >= end_s:
        return []
    strip_s = max(strip_s, -(-end_s // (_MOST_STRIPS * HOUR_S)) * HOUR_S)
    return [
        (from_s, from_s + strip_s)
        for from_s in range(0, end_s, strip_s)
        if any(run.start_s < from_s + strip_s and run.end_s > from_s for run in view.runs)
    ]
