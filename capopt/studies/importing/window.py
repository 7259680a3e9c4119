"""The part of the day that is imported."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from capopt.formats.instance.writer import as_clock
from capopt.formats.timetables.source import Source
from capopt.railway.durations import DAY_S, HOUR_S, parse_clock
from capopt.railway.errors import InputError
from capopt.railway.limits import MAX_LINE_TRAINS
from capopt.studies.importing.journeys import Journey


class Window(NamedTuple):
    start_s: int
    period_s: int

    def __str__(self) -> str:
        return f"{as_clock(self.start_s)} to {as_clock(self.start_s + self.period_s)}"


def window_of(between: Sequence[str]) -> Window:
    """An end before the start is on the next day."""
    if isinstance(between, str) or len(between) != 2:
        raise InputError('--between takes two clock times, such as "07:00" and "09:00".')
    try:
        start_s, end_s = map(parse_clock, between)
    except ValueError as error:
        raise InputError(f"--between: {error}") from None
    period_s = end_s - start_s + DAY_S * (end_s < start_s)
    if not 0 < period_s <= DAY_S:
        raise InputError(
            f"--between {' '.join(between)} must span some time, and 24 hours at most."
        )
    return Window(start_s, period_s)


def picked(
    source: Source, journeys: Sequence[Journey], window: Window | None
) -> tuple[list[Journey], int]:
    """The trains that enter the line within the window, and the period after which they repeat.

    With no window that is the whole day, or one period of a periodic timetable.
    """
    if window is None and source.repeats:
        steps_s = {shifts.step for each in journeys for shifts in each.piece.trip.shifts_s}
        window = Window(0, min(math.lcm(HOUR_S, *steps_s), DAY_S))
    chosen = list(journeys)
    if window:
        # The day repeats, so a train at 24:30 is also one at 00:30.
        chosen = [
            each._replace(start_s=window.start_s + after_s)
            for each in journeys
            if (after_s := (each.start_s - window.start_s) % DAY_S) < window.period_s
        ]
    if not chosen:
        starts_s = [each.start_s for each in journeys]
        message = "no train takes any time on this line. Choose a longer corridor."
        if starts_s:
            hours = Window(min(starts_s), max(starts_s) - min(starts_s))
            message = f"no train enters the line from {window}. They run from {hours}."
        raise InputError(message, source.file)
    if len(chosen) > MAX_LINE_TRAINS:
        message = f"there are {len(chosen):,} trains; the limit on a line is {MAX_LINE_TRAINS:,}."
        raise InputError(f"{message} Take fewer hours with --between.", source.file)
    return chosen, window.period_s if window else DAY_S
