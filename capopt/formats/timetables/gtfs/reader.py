"""A GTFS feed as the trips of one day."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import cache, partial
from pathlib import Path
from sys import intern
from typing import NamedTuple

from capopt.formats.files.text import tidy
from capopt.formats.timetables.gtfs.calendar import Calendar
from capopt.formats.timetables.gtfs.distances import Trace, measure
from capopt.formats.timetables.gtfs.feed import Feed, whole
from capopt.formats.timetables.gtfs.stop_times import Calls, read_calls, seconds_of
from capopt.formats.timetables.gtfs.stops import read_stations
from capopt.formats.timetables.source import NO_TIME, Selection, Source, Trip, folded
from capopt.railway.errors import InputError, suggestion

_MODES = {
    "train": (2, 7, 12, *range(100, 200), 300, 1400),
    "metro": (1, *range(400, 700)),
    "tram": (0, 5, *range(900, 1000)),
    "bus": (3, 11, *range(200, 300), *range(700, 900)),
    "ferry": (4, *range(1000, 1100), *range(1200, 1300)),
    "cableway": (6, *range(1300, 1400)),
    "flight": range(1100, 1200),
    "taxi": range(1500, 1600),
}
"""By basic and extended route_type."""
_MODE_OF = {str(code): mode for mode, codes in _MODES.items() for code in codes}


class _Route(NamedTuple):
    names: tuple[str, ...]
    mode: str


class _Listed(NamedTuple):
    id: str
    route: _Route
    service: str
    shape: str


def read_gtfs(path: Path, choice: Selection) -> Source:
    """With `routes`, only their trips, which then count as trains whatever their type."""
    feed = Feed(path, choice)
    stations, station_of = read_stations(feed)
    source = Source(str(path), stations, [], has_routes=True, faults=feed.faults)
    every, listed = _read_trips(feed, choice.routes)
    days = _days(source, Calendar(feed), listed, choice)
    listed = [trip for trip in listed if days[trip.service]]
    numbers: dict[str, int | None] = dict.fromkeys(every)
    numbers.update((trip.id, number) for number, trip in enumerate(listed))
    starts_s, inexact = _read_frequencies(feed)
    traces, called = {}, set()
    for calls in read_calls(feed, numbers, station_of):
        entry = listed[calls.trip]
        trip = _trip(entry, calls, starts_s.get(entry.id, ()), days[entry.service])
        guessed = ("run",) * calls.rough + ("departs",) * (entry.id in inexact)
        source.trips.append(replace(trip, guessed=guessed) if guessed else trip)
        called.update([entry.id] * (len(calls.stations) > 1))
        if (way := (calls.stations, entry.shape)) not in traces:
            traces[way] = Trace(*way, calls.along)
    source.leave_out(
        (e.id for e in listed if e.id not in called and e.route.mode == "train"),
        "stop_times.txt has under two stops for these trips",
    )
    source.has_km = any(each.position for each in stations.values())
    source.measure = partial(measure, feed, stations, traces.values())
    return source


def _days(
    source: Source, calendar: Calendar, listed: Sequence[_Listed], choice: Selection
) -> dict[str, tuple[int, ...]]:
    """Sets the source's day, and gives the days around it on which each service runs."""

    def runs(service: str, day: date) -> bool:
        return service in services(day)

    trips, day = Counter(trip.service for trip in listed), choice.day
    if day is None:
        day = calendar.ordinary_day(trips)
        source.notes.append(
            f"Took {day:%A} {day}, an ordinary day of the feed; --date takes another."
        )
    source.day, services = day, cache(calendar.services)
    days = {key: choice.days(day, partial(runs, key)) for key in trips}
    if not any(0 in each or -1 in each for each in days.values()):
        raise calendar.no_service(day)
    if choice.by_time_of_day and not any(-1 in each for each in days.values()):
        source.notes.append(
            "The feed has no trips on the day before, so none runs on into this one."
        )
    source.leave_out(
        sorted(trips.keys() - calendar.known), "the calendar lacks these trips' service_id"
    )
    return days


def _trip(entry: _Listed, calls: Calls, starts_s: Sequence[range], days: tuple[int, ...]) -> Trip:
    arrive_s, depart_s = calls.arrive_s, calls.depart_s
    if NO_TIME in arrive_s or NO_TIME in depart_s:
        for step, times in enumerate(zip(arrive_s, depart_s, strict=True)):
            if NO_TIME in times:
                arrive_s[step] = depart_s[step] = max(times)
    # Where nobody may board, the train passes, unless its times show that it stands.
    passes = tuple(step for step in calls.closed if arrive_s[step] == depart_s[step])
    first_s = max(depart_s[0], 0)
    shifts_s = tuple(range(r.start - first_s, r.stop - first_s, r.step) for r in starts_s)
    name, kind, mode = tidy(entry.id), entry.route.names[0], entry.route.mode
    return Trip(name, kind, calls.stations, arrive_s, depart_s, passes, shifts_s, days, mode)


def _read_trips(feed: Feed, wanted: Sequence[str]) -> tuple[set[str], list[_Listed]]:
    """The ids of all trips, and the trips of the wanted routes."""
    routes = _read_routes(feed)
    trips, every = [], set[str]()
    columns = ("trip_id", "route_id", "service_id")
    for trip_id, route_id, service, shape in feed.rows("trips.txt", columns, ["shape_id"]):
        if route_id not in routes:
            routes[route_id] = _Route((tidy(route_id) or "train",), "train")
        if trip_id in every:
            feed.pass_over("trips.txt", f'trip "{trip_id}" is given again; the first holds.')
            continue
        every.add(trip_id)
        trips.append(_Listed(trip_id, routes[route_id], intern(service), intern(shape)))
    if not wanted:
        return every, trips
    chosen = {route for name in wanted for route in _routes_named(feed, name, routes)}
    return every, [
        trip._replace(route=trip.route._replace(mode="train"))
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
            _MODE_OF.get(whole(kind), f"route_type {kind}" if whole(kind).isdecimal() else "train"),
        )
        for route_id, short, long, kind in feed.rows("routes.txt", ["route_id"], optional)
    }


def _routes_named(feed: Feed, name: str, routes: Mapping[str, _Route]) -> list[_Route]:
    found = [route for route in routes.values() if folded(name) in map(folded, route.names)]
    if not found:
        hint = suggestion(name, dict.fromkeys(route.names[0] for route in routes.values()))
        raise InputError(f'--route "{name}" is not a route. {hint}', str(feed.path))
    return found


def _read_frequencies(feed: Feed) -> tuple[dict[str, list[range]], set[str]]:
    """When each trip starts, never at end_time; and the trips that keep no exact times."""
    name, starts_s = "frequencies.txt", defaultdict[str, list[range]](list)
    columns = ("trip_id", "start_time", "end_time", "headway_secs")
    rows, inexact = feed.rows(name, columns, ["exact_times"]) if feed.has(name) else (), set()
    for trip_id, start, end, every, exact in rows:
        if whole(exact) != "1":
            inexact.add(trip_id)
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
    return starts_s, inexact
