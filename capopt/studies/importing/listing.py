"""What a timetable holds: its stops, routes, sheets and blocks."""

from collections import Counter

from capopt.formats.timetables.source import Source, Trip
from capopt.results.imported import Contents, ListedRoute, ListedStop
from capopt.studies.importing.modes import by_mode


def contents_of(timetable: Source) -> Contents:
    calls, trains, longest = Counter[str](), Counter[str](), dict[str, Trip]()
    for trip in timetable.trips:
        calls.update(dict.fromkeys(trip.stations, trip.count))
        trains[trip.kind] += trip.count
        longest[trip.kind] = max(longest.get(trip.kind, trip), trip, key=lambda t: len(t.stations))
    stations = timetable.stations
    stops = [
        ListedStop(key if timetable.has_ids else each.name, each.name, calls[key])
        for key, each in stations.items()
        if calls[key]
    ]
    kinds = [
        ListedRoute(
            kind, stations[trip.stations[0]].name, stations[trip.stations[-1]].name,
            trains[kind], trip.mode == "bus",
        )
        for kind, trip in sorted(longest.items())
        if kind
    ]  # fmt: skip
    others = [trip for trip in longest.values() if not trip.on_rails and trip.mode != "bus"]
    return Contents(
        timetable.file,
        timetable.day,
        timetable.sheet,
        tuple(sorted(stops, key=lambda stop: stop.name) if timetable.has_ids else stops),
        tuple(kinds),
        tuple(timetable.blocks),
        (*dict.fromkeys(timetable.notes), *([f"Not trains: {by_mode(others)}."] if others else [])),
    )
