"""Trips grouped by the stations at which they call."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from capopt.formats.timetables.source import NO_TIME, Trip


class Pattern(NamedTuple):
    """`clock_s` holds the times of one of its trips."""

    stations: tuple[str, ...]
    clock_s: Sequence[int]
    trains: int

    def reversed(self) -> "Pattern":
        return Pattern(self.stations[::-1], self.clock_s[::-1], self.trains)

    def takes_s(self, start: int, end: int) -> int | None:
        times_s = self.clock_s[start], self.clock_s[end]
        return None if NO_TIME in times_s else abs(times_s[1] - times_s[0])


def patterns_of(trips: Iterable[Trip]) -> list[Pattern]:
    """The busiest first."""
    found: dict[tuple[str, ...], Pattern] = {}
    for trip in trips:
        known = found.get(trip.stations) or Pattern(trip.stations, trip.depart_s, 0)
        found[trip.stations] = Pattern(known.stations, known.clock_s, known.trains + trip.count)
    return sorted(found.values(), key=lambda pattern: (-pattern.trains, pattern.stations))


def span(stations: Sequence[str], first: str, last: str) -> tuple[int, int] | None:
    """The steps of the first run from one station to the other that comes by neither again."""
    start = None
    for step, station in enumerate(stations if first in stations else ()):
        if station == last and start is not None:
            return start, step
        if station == first:
            start = step
    return None
