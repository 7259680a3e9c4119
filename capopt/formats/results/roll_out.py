"""A cycle repeated over a span of the day."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from capopt.railway.durations import DAY_S, parse_clock
from capopt.railway.errors import InputError
from capopt.railway.timetable import Call, Timetable, Train

MAX_SPAN_S = 2 * DAY_S
MAX_CALLS = 2_000_000


class Span(NamedTuple):
    """Seconds after midnight. A train may start at `start_s`, but not at `end_s`."""

    start_s: int
    end_s: int


def parse_span(clocks: Sequence[str]) -> Span:
    if len(clocks) != 2 or not all(isinstance(clock, str) for clock in clocks):
        raise InputError('--roll-out takes two clock times, such as "06:00" and "09:00".')
    try:
        span = Span(*map(parse_clock, clocks))
    except ValueError as error:
        raise InputError(f"--roll-out: {error}") from None
    if span.end_s <= span.start_s:
        raise InputError(
            f"--roll-out: {clocks[1]} is not after {clocks[0]}. "
            "Past midnight the hours run on: write 25:00 for 01:00."
        )
    if span.end_s - span.start_s > MAX_SPAN_S:
        raise InputError("--roll-out: the span is above the limit of 48 hours. Shorten it.")
    return span


def rolled_out(timetable: Timetable, span: Span | None) -> Sequence[Train]:
    """The trains that start within the span, numbered through it class by class, or one cycle's."""
    if span is None:
        return timetable.trains
    firsts = [
        range(span.start_s + train.start_s % timetable.cycle_s, span.end_s, timetable.cycle_s)
        for train in timetable.trains
    ]
    pairs = list(zip(firsts, timetable.trains, strict=True))
    calls = sum(len(starts) * max(len(train.times), 1) for starts, train in pairs)
    if calls > MAX_CALLS:
        raise InputError(
            f"--roll-out: that is {calls:,} times; the limit is {MAX_CALLS:,}. Shorten the span."
        )
    runs = [(start_s, train) for starts, train in pairs for start_s in starts]
    numbers: Counter[str] = Counter()
    trains = []
    for start_s, train in sorted(runs, key=lambda run: run[0]):
        numbers[train.class_id] += 1
        later_s = start_s - train.start_s
        times = (Call(at, arrive + later_s, depart + later_s) for at, arrive, depart in train.times)
        name = f"{train.class_id}-{numbers[train.class_id]}"
        trains.append(Train(name, train.class_id, start_s, tuple(times)))
    return trains
