"""The parts of a trip that run along the line."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from capopt.formats.timetables.geography import straight_km
from capopt.formats.timetables.source import NO_TIME, Source, Trip
from capopt.railway.durations import DAY_S, format_clock
from capopt.studies.importing.patterns import span

# Interpolated times fall on tenths of a minute, which keeps the file readable.
STEP_S = 6


class LineCall(NamedTuple):
    place: int
    arrive_s: int
    depart_s: int
    stops: bool


class TripPiece(NamedTuple):
    """A trip's calls on one run along the line. `elsewhere` names its way, if that differs.

    `estimated` says that the time at one of its ends is not the timetable's.
    """

    trip: Trip
    visits: list[LineCall]
    elsewhere: tuple[str, ...]
    estimated: bool = False


def pieces(
    source: Source, trip: Trip, line: Sequence[str], *, any_way: bool
) -> Iterator[TripPiece]:
    """A trip breaks off where it leaves the line or turns back.

    With `any_way`, one that calls at both ends is kept whole, whichever way it takes.
    """
    places = {station: place for place, station in enumerate(line)}
    ends = [span(trip.stations, *way) for way in ((line[0], line[-1]), (line[-1], line[0]))]
    whole = [range(each[0], each[1] + 1) for each in ends if each and any_way]
    steps: list[int] = []
    for step, station in enumerate((*trip.stations, None)):
        kept_whole = bool(steps) and any(steps[0] in each and step in each for each in whole)
        skips = False
        if station in places:
            course = [places[trip.stations[at]] for at in (*steps[:1], *steps[-1:], step)]
            skips = source.lists_passes and bool(steps) and abs(course[-1] - course[-2]) > 1
            if course in (sorted(course), sorted(course)[::-1]) and (kept_whole or not skips):
                steps.append(step)
                continue
        if kept_whole:
            continue
        if piece := _piece(source, trip, places, steps):
            yield piece
        sets_out = any(each[0] == step - 1 for each in whole)
        steps = steps[-1:] if sets_out or (station in places and not skips) else []
        steps += [step] if station in places else []


def _visits(trip: Trip, places: dict[str, int], steps: list[int]) -> Iterator[LineCall]:
    """Calls at two platforms of one station, one after the other, are one visit."""
    for station, group in groupby(steps, trip.stations.__getitem__):
        here = list(group)
        timed = [step for step in here if trip.depart_s[step] != NO_TIME] or here
        stops = any(step not in trip.passes for step in here)
        yield LineCall(places[station], trip.arrive_s[timed[0]], trip.depart_s[timed[-1]], stops)


def _piece(
    source: Source, trip: Trip, places: dict[str, int], steps: list[int]
) -> TripPiece | None:
    visits = list(_visits(trip, places, steps))
    if len(visits) < 2:
        return None
    estimated = NO_TIME in (visits[0].depart_s, visits[-1].depart_s)
    for end, step in ((0, steps[0]), (-1, steps[-1])):
        if visits[end].depart_s == NO_TIME:
            seconds = _between_timed_calls(source, trip, step)
            visits[end] = visits[end]._replace(arrive_s=seconds, depart_s=seconds)
    timed = [rank for rank, visit in enumerate(visits) if visit.depart_s != NO_TIME]
    if len(timed) < 2 or timed[0] or timed[-1] < len(visits) - 1:
        done = "left out" if len(timed) < 2 else "cut back to the times that it has"
        source.faults.append(
            f'train "{trip.id}" has no time at its first or last call, and is {done}.'
        )
    if len(timed) < 2:
        return None
    away = (key for key in trip.stations[steps[0] : steps[-1]] if key not in places)
    elsewhere = tuple(source.stations[key].name for key in away)
    if source.lists_passes and len(visits) <= abs(visits[-1].place - visits[0].place):
        elsewhere = elsewhere or ("a direct section",)
    piece = TripPiece(trip, visits[timed[0] : timed[-1] + 1], elsewhere, estimated)
    return _in_time_order(source, piece, list(places))


def _between_timed_calls(source: Source, trip: Trip, step: int) -> int:
    """A blank time at an end of the line, between the nearest that are given.

    It goes by distance, or evenly where the stations have no positions.
    """
    timed = [each for each, seconds in enumerate(trip.depart_s) if seconds != NO_TIME]
    for before, after in pairwise(timed):
        if before < step < after:
            places = [source.stations[key].position for key in trip.stations[before : after + 1]]
            hops = [straight_km(a, b) for a, b in pairwise(places) if a and b]
            hops = hops if len(hops) == after - before and any(hops) else [1] * (after - before)
            share = sum(hops[: step - before]) / sum(hops)
            takes_s = trip.arrive_s[after] - trip.depart_s[before]
            return trip.depart_s[before] + STEP_S * min(
                round(share * takes_s / STEP_S), takes_s // STEP_S
            )
    return NO_TIME


def _in_time_order(source: Source, piece: TripPiece, line: Sequence[str]) -> TripPiece | None:
    """Some feeds start again at 00:00 where they should run on to 24:00."""
    visits, clock_s, days = [], 0, 0
    for visit in piece.visits:
        times_s = []
        for seconds in (visit.arrive_s, visit.depart_s) if visit.depart_s != NO_TIME else ():
            days += seconds + days * DAY_S < clock_s - 0.75 * DAY_S
            if seconds + days * DAY_S < clock_s:
                source.faults.append(
                    f'trip "{piece.trip.id}" runs back in time: {format_clock(seconds)} at '
                    f'"{source.stations[line[visit.place]].name}" follows {format_clock(clock_s)}. '
                    "It is left out."
                )
                return None
            times_s.append(clock_s := seconds + days * DAY_S)
        visits.append(
            LineCall(visit.place, times_s[0], times_s[1], visit.stops) if times_s else visit
        )
    return piece._replace(visits=visits)
