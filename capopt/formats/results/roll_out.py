"""A cycle repeated over a span of the day."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from capopt.railway.durations import DAY_S, parse_clock
from capopt.railway.errors import InputError
from capopt.railway.instance import Instance
from capopt.railway.timetable import Timetable, Train, train_ids
from capopt.railway.today import kept_trains, later, on_the_clock, origin_s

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


def rolled_out(
    instance: Instance, timetable: Timetable, span: Span | None
) -> tuple[Sequence[Train], set[str]]:
    """The trains that start within the span, numbered through it class by class, or one cycle's.

    With them come the ids of those that are added to kept ones. Under clock rules every train
    keeps its clock time; otherwise the first cycle begins with the span.
    """
    kept, cycle_s = kept_trains(instance, timetable), timetable.cycle_s
    added = {train.id for train in timetable.trains if kept and train.id not in kept}
    if span is None:
        return on_the_clock(instance, timetable).trains, added
    zero_s = 0 if origin_s(instance, timetable) is None else span.start_s
    firsts = [
        range(span.start_s + (train.start_s - zero_s) % cycle_s, span.end_s, cycle_s)
        for train in timetable.trains
    ]
    pairs = list(zip(firsts, timetable.trains, strict=True))
    calls = sum(len(starts) * max(len(train.times), 1) for starts, train in pairs)
    if calls > MAX_CALLS:
        raise InputError(
            f"--roll-out: that is {calls:,} times; the limit is {MAX_CALLS:,}. Shorten the span."
        )
    runs = sorted(((at_s, train) for starts, train in pairs for at_s in starts), key=lambda e: e[0])
    named = list(zip(train_ids([e.class_id for _, e in runs], instance.counts), runs, strict=True))
    trains = [replace(later(e, at_s - e.start_s), id=name) for name, (at_s, e) in named]
    return trains, {name for name, (_, train) in named if train.id in added}
