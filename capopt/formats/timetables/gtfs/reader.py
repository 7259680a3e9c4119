"""A GTFS feed as the trips of one day."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from functools import partial
from pathlib import Path
from sys import intern
from typing import NamedTuple

from capopt.formats.files.text import tidy
from capopt.formats.timetables.gtfs.calendar import Calendar
from capopt.formats.timetables.gtfs.distances import Trace, measure
from capopt.formats.timetables.gtfs.feed import Feed, whole
from capopt.formats.timetables.gtfs.stop_times import Calls, read_calls, seconds_of
from capopt.formats.timetables.gtfs.stops import read_stations
from capopt.formats.timetables.source import NO_TIME, Source, Trip, folded
from capopt.railway.errors import InputError, suggestion

# Basic and extended route types of buses, coaches and trolleybuses.
_BUS_TYPES = {str(code) for code in (3, 11, 800, *range(200, 300), *range(700, 800))}


class _Route(NamedTuple):
    names: tuple[str, ...]
    is_bus: bool


class _Listed(NamedTuple):
    id: str
    route: _Route
    service: str
    shape: str


def read_gtfs(path: Path, day: date | None, routes: Sequence[str]) -> Source:
    """With `routes`, only their trips, which then count as trains whatever their type."""
    feed = Feed(path)
    stations, station_of = read_stations(feed)
    listed = _read_trips(feed, routes)
    calendar, notes = Calendar(feed), []
    if day is None:
        day = calendar.ordinary_day(Counter(trip.service for trip in listed))
        notes.append(f"Took {day:%A} {day}, an ordinary day of the feed; --date takes another.")
    services = calendar.services(day)
    listed = [trip for trip in listed if trip.service in services]
    if not listed:
        raise calendar.no_service(day)
    numbers = {trip.id: number for number, trip in enumerate(listed)}
    starts_s = _read_frequencies(feed)
    trips, traces = [], {}
    for calls in read_calls(feed, numbers, station_of):
        entry = listed[calls.trip]
        trips.append(_trip(entry, calls, starts_s.get(entry.id, ())))
        if (way := (calls.stations, entry.shape)) not in traces:
            traces[way] = Trace(*way, calls.along)
    distances = partial(measure, feed, stations, traces.values())
    return Source(str(path), stations, trips, distances, day, notes=notes)


def _trip(entry: _Listed, calls: Calls, starts_s: Sequence[range]) -> Trip:
    arrive_s, depart_s = calls.arrive_s, calls.depart_s
    if NO_TIME in arrive_s or NO_TIME in depart_s:
        for step, times in enumerate(zip(arrive_s, depart_s, strict=True)):
            if NO_TIME in times:
                arrive_s[step] = depart_s[step] = max(times)
    # Where nobody may board, the train passes, unless its times show that it stands.
    passes = tuple(step for step in calls.closed if arrive_s[step] == depart_s[step])
    first_s = max(depart_s[0], 0)
    shifts_s = tuple(range(r.start - first_s, r.stop - first_s, r.step) for r in starts_s)
    kind, is_bus = entry.route.names[0], entry.route.is_bus
    return Trip(tidy(entry.id), kind, calls.stations, arrive_s, depart_s, passes, shifts_s, is_bus)


def _read_trips(feed: Feed, wanted: Sequence[str]) -> list[_Listed]:
    routes = _read_routes(feed)
    trips = []
    columns = ("trip_id", "route_id", "service_id")
    for trip_id, route_id, service, shape in feed.rows("trips.txt", columns, ["shape_id"]):
        if route_id not in routes:
            routes[route_id] = _Route((tidy(route_id) or "train",), False)
        trips.append(_Listed(trip_id, routes[route_id], intern(service), intern(shape)))
    if not wanted:
        return trips
    chosen = {route for name in wanted for route in _routes_named(feed, name, routes)}
    return [
        trip._replace(route=trip.route._replace(is_bus=False))
        for trip in trips
        if trip.route in chosen
    ]


def _read_routes(feed: Feed) -> dict[str, _Route]:
    if not feed.has("routes.txt"):
        return {}
    optional = ("route_short_name", "route_long_name", "route_type")
    return {
        route_id: _Route(
            tuple(filter(None, map(tidy, (short, long, route_id)))) or ("train",),
            whole(kind) in _BUS_TYPES,
        )
        for route_id, short, long, kind in feed.rows("routes.txt", ["route_id"], optional)
    }


def _routes_named(feed: Feed, name: str, routes: Mapping[str, _Route]) -> list[_Route]:
    found = [route for route in routes.values() if folded(name) in map(folded, route.names)]
    if not found:
        hint = suggestion(name, dict.fromkeys(route.names[0] for route in routes.values()))
        raise InputError(f'--route "{name}" is not a route. {hint}', str(feed.path))
    return found


def _read_frequencies(feed: Feed) -> dict[str, list[range]]:
    """The times at which each trip starts. By the GTFS reference, none starts at end_time."""
    name, starts_s = "frequencies.txt", defaultdict[str, list[range]](list)
    columns = ("trip_id", "start_time", "end_time", "headway_secs")
    for trip_id, start, end, every in feed.rows(name, columns) if feed.has(name) else ():
        try:
            start_s, end_s = seconds_of(start), seconds_of(end)
        except ValueError as error:
            raise feed.error(name, str(error)) from None
        every = whole(every)
        if not (every.isdecimal() and len(every) < 10 and int(every)):
            raise feed.error(name, f'headway_secs "{every}" is not a whole number above 0.')
        if not 0 <= start_s <= end_s:
            message = f'start_time "{start}" is not before end_time "{end}".'
            raise feed.error(name, f"{message} After midnight, write 24:30:00.")
        span = range(start_s, max(end_s, start_s + 1), int(every))
        if span not in starts_s[trip_id]:
            starts_s[trip_id].append(span)
    return starts_s
