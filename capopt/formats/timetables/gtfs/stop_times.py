"""stop_times.txt, which may have millions of rows: those of one day, in compact arrays."""

import math
from array import array
from collections.abc import Callable, Iterator, Mapping
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from capopt.formats.timetables.gtfs.feed import Feed, whole
from capopt.formats.timetables.source import MAX_STOP_TIMES, NO_TIME
from capopt.railway.durations import parse_clock

FILE = "stop_times.txt"
_REQUIRED = ("trip_id", "stop_id", "stop_sequence")
_OPTIONAL = (
    "arrival_time", "departure_time", "pickup_type", "drop_off_type", "shape_dist_traveled",
    "timepoint",
)  # fmt: skip
_FIELDS = 6
_CLOSED, _ROUGH = 1, 2
_MOST_REMEMBERED = 1_000_000
_Value = TypeVar("_Value")


class Calls(NamedTuple):
    """One trip's rows, in running order.

    `closed` holds the steps with no boarding either way. `rough` says that the feed marks some of
    its times as approximate.
    """

    trip: int
    stations: tuple[str, ...]
    arrive_s: "array[int]"
    depart_s: "array[int]"
    closed: tuple[int, ...]
    along: "array[float]"
    rough: bool


class _Remembered(dict[str, _Value], Generic[_Value]):
    """Works out each distinct text once; a hit then costs one look-up."""

    def __init__(self, read: Callable[[str], _Value]) -> None:
        self._read = read

    def __missing__(self, text: str) -> _Value:
        if len(self) > _MOST_REMEMBERED:
            self.clear()
        value = self[text] = self._read(text.strip())
        return value


def read_calls(
    feed: Feed, trips: Mapping[str, int | None], station_of: Mapping[str, str]
) -> Iterator[Calls]:
    """The calls of `trips`, which maps each trip's id to a number, or to None if unwanted."""
    names = list(dict.fromkeys(station_of.values()))
    numbers = {name: number for number, name in enumerate(names)}
    packed, along = _pack(feed, trips, {stop: numbers[key] for stop, key in station_of.items()})
    if not packed:
        return
    rows = np.frombuffer(packed, np.intc).reshape(-1, _FIELDS)
    distances = np.frombuffer(along, np.single)
    order = np.lexsort((rows[:, 1], rows[:, 0]))
    patterns: dict[tuple[int, ...], tuple[str, ...]] = {}
    for picked in np.split(order, np.flatnonzero(np.diff(rows[:, 0][order])) + 1):
        trip, _, stations, arrive_s, depart_s, flags = rows[picked].T.tolist()
        if (key := tuple(stations)) not in patterns:
            patterns[key] = tuple(names[number] for number in key)
        steps = tuple(n for n, flag in enumerate(flags) if flag & _CLOSED) if any(flags) else ()
        measured = array("f", distances[picked].tobytes())
        times_s = array("i", arrive_s), array("i", depart_s)
        yield Calls(trip[0], patterns[key], *times_s, steps, measured, max(flags) >= _ROUGH)


def _pack(
    feed: Feed, trips: Mapping[str, int | None], stations: Mapping[str, int]
) -> tuple["array[int]", "array[float]"]:
    def station_of(stop: str) -> int | None:
        # A row of an on-demand service names a zone, and no stop.
        if stop and stop not in stations:
            raise ValueError(f'stop "{stop}" is not in stops.txt. Add it there.')
        return stations.get(stop)

    def trip_of(trip_id: str) -> int | None:
        if trip_id not in trips and trip_id != "trip_id":
            feed.pass_over(FILE, f'trip "{trip_id}" is not in trips.txt, and is left out.')
        return trips.get(trip_id)

    def time_s(text: str) -> int:
        try:
            return times[text]
        except ValueError as error:
            feed.pass_over(FILE, str(error))
            return NO_TIME

    trip_numbers, station_numbers = _Remembered(trip_of), _Remembered(station_of)
    rough = _Remembered(lambda text: _ROUGH * (whole(text) == "0"))
    ranks, times = _Remembered(_rank), _Remembered(seconds_of)
    refused = _Remembered(lambda text: whole(text) == "1")
    packed, along = array("i"), array("f")
    for trip_id, stop, rank, arrive, depart, pickup, drop_off, distance, exact in feed.padded_rows(
        FILE, _REQUIRED, _OPTIONAL
    ):
        if (trip := trip_numbers[trip_id]) is None:
            continue
        try:
            if (station := station_numbers[stop]) is None:
                continue
            step = ranks[rank]
        except ValueError as error:
            feed.pass_over(FILE, str(error))
            continue
        flags = (refused[pickup] and refused[drop_off]) + rough[exact]
        try:
            packed.extend((trip, step, station, times[arrive], times[depart], flags))
        except ValueError:
            packed.extend((trip, step, station, time_s(arrive), time_s(depart), flags))
        along.append(_distance(distance) if distance else math.nan)
        if len(along) > MAX_STOP_TIMES:
            message = f"the day has more than the limit of {MAX_STOP_TIMES:,} stop times."
            raise feed.error(FILE, f"{message} Choose routes with --route.")
    return packed, along


def seconds_of(text: str) -> int:
    return parse_clock(text) if text else NO_TIME


def _rank(text: str) -> int:
    digits = whole(text)
    if not digits.isdecimal() or len(digits) > 10 or int(digits) >= 2**31:
        raise ValueError(f'stop_sequence "{text}" is not a whole number from 0 to {2**31 - 1}.')
    return int(digits)


def _distance(text: str) -> float:
    """The column is only a hint, so a value that cannot be read is as good as none."""
    try:
        return float(text)
    except ValueError:
        return math.nan
