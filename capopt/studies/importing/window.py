"""The part of the day that is imported, and what cutting it out does."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import median_low
from typing import NamedTuple

from capopt.formats.instance.writer import as_clock
from capopt.formats.timetables.source import Source, Trip
from capopt.railway.durations import DAY_S, HOUR_S, parse_clock
from capopt.railway.errors import InputError
from capopt.railway.limits import MAX_LINE_TRAINS
from capopt.studies.importing.edges import check_edges, named
from capopt.studies.importing.journeys import Journey

_REACH_S = 6 * HOUR_S


class Window(NamedTuple):
    start_s: int
    period_s: int

    def __str__(self) -> str:
        return f"{as_clock(self.start_s)} to {as_clock(self.start_s + self.period_s)}"

    @property
    def day(self) -> "Window":
        """24 hours that hold it: from midnight, or else with the window in their middle."""
        fits = self.start_s + self.period_s <= DAY_S
        return Window(0 if fits else self.start_s - (DAY_S - self.period_s) // 120 * 60, DAY_S)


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


def day_by_day(trips: Sequence[Trip], window: Window | None) -> Iterator[Trip]:
    """A trip for each of its days: the source's own, and any other that reaches the window."""
    for trip in trips:
        if trip.days in (None, (0,)):
            yield trip
            continue
        latest_s = max(trip.depart_s) + max((r[-1] for r in trip.shifts_s if r), default=0)
        earliest_s = trip.depart_s[0] + min((r[0] for r in trip.shifts_s if r), default=0)
        for day in trip.days or ():
            start_s = window.start_s - day * DAY_S if window else 0
            end_s = start_s + window.period_s + _REACH_S if window else 0
            if day == 0 or (latest_s >= start_s - HOUR_S and earliest_s < end_s):
                yield replace(trip, days=(day,))


def picked(
    source: Source, journeys: Sequence[Journey], window: Window | None
) -> tuple[list[Journey], int]:
    """The trains of the window, and the period after which they are taken to repeat.

    With no window that is the whole day, or one period of a periodic timetable.
    """
    is_cut = window is not None and window.period_s < DAY_S and not source.repeats
    if window is None and source.repeats:
        steps_s = {shifts.step for each in journeys for shifts in each.piece.trip.shifts_s}
        window = Window(0, min(math.lcm(HOUR_S, *steps_s), DAY_S))
    chosen = list(journeys)
    if window:
        leads_s = _leads_s(journeys) if is_cut else defaultdict(int)
        around = list(_around(journeys, window, leads_s))
        chosen = [each for each, after_s in around if 0 <= after_s < window.period_s]
        if is_cut and chosen:
            source.notes += _notes(around, window, journeys)
            check_edges(source, around, window.period_s)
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


def _leads_s(journeys: Sequence[Journey]) -> dict[tuple[int, int], int]:
    """By direction and place: how long trains usually take from the start of the line to there.

    The window moves along the line with them. If it stood still, a train that joins far down the
    line would be folded in among trains that pass there an hour later.
    """
    takes_s = defaultdict(list)
    for shape in (each.shape for each in journeys):
        for place, run_s, dwell_s in zip(shape.route, shape.run_s, shape.dwell_s[1:], strict=False):
            takes_s[shape.route.step, place].append(run_s + (dwell_s or 0))
    leads_s: dict[tuple[int, int], int] = defaultdict(int)
    for way, place in sorted(takes_s, key=lambda key: key[0] * key[1]):
        leads_s[way, place + way] = leads_s[way, place] + median_low(takes_s[way, place])
    return leads_s


def _around(
    journeys: Sequence[Journey], window: Window, leads_s: dict[tuple[int, int], int]
) -> Iterator[tuple[Journey, int]]:
    """Each train, with how long after the window's start it counts as entering the line."""
    for each in journeys:
        lead_s = leads_s[each.shape.route.step, each.shape.route[0]]
        after_s = each.start_s - lead_s - window.start_s
        if each.piece.trip.days is None:
            # It runs every day, so a train at 24:30 is also one at 00:30.
            before_s = (DAY_S - window.period_s) // 2
            after_s = (after_s + before_s) % DAY_S - before_s
        yield each._replace(start_s=window.start_s + lead_s + after_s), after_s


def _notes(
    around: Sequence[tuple[Journey, int]], window: Window, journeys: Sequence[Journey]
) -> Iterator[str]:
    moved: dict[bool, list[Journey]] = defaultdict(list)
    for each, after_s in around:
        is_taken = 0 <= after_s < window.period_s
        if is_taken != (0 <= each.start_s - window.start_s < window.period_s):
            moved[is_taken].append(each)
    if moved:
        parts = [f"{'takes' if key else 'leaves out'} {named(each)}" for key, each in moved.items()]
        yield (
            "The window moves along the line with the trains, so that each section has the same "
            f"span of traffic. Of the trains that join on the way, this {' and '.join(parts)}."
        )
    taken = sum(0 <= after_s < window.period_s for _, after_s in around)
    day = sum(each.piece.trip.count > 0 for each in journeys)
    yield f"Trains in the window: {taken:,}. In the whole day: {day:,}."
