"""Which of a source's trips are trains, where it also lists buses, ferries or taxis."""

from collections import defaultdict
from collections.abc import Iterable

from capopt.formats.timetables.source import Source, Trip
from capopt.railway.errors import listing
from capopt.results.imported import Assumption


def trains_of(source: Source, first: str, last: str) -> list[Trip]:
    """Some feeds type their trains as buses, so buses count where no train serves an end."""
    trains = [trip for trip in source.trips if trip.on_rails]
    if not all(any(end in trip.stations for trip in trains) for end in (first, last)):
        buses = [trip for trip in source.trips if trip.mode == "bus"]
        through = {bus.kind for bus in buses if first in bus.stations and last in bus.stations}
        near = {bus.kind for bus in buses if first in bus.stations or last in bus.stations}
        if near:
            text = f"the feed types {listing(sorted(through or near))} as buses, but has no other"
            source.assumptions.append(
                Assumption("trains", f"{text} trains here. --route picks some.")
            )
            trains += [bus for bus in buses if bus.kind in through or not through]
    return trains


def about_others(source: Source, trains: Iterable[Trip], stations: set[str]) -> str | None:
    """Names the routes that are left out though they call at these stations."""
    taken = set(map(id, trains))
    others = [trip for trip in source.trips if id(trip) not in taken]
    for least in (2, 1):
        if near := [t for t in others if len(stations.intersection(t.stations)) >= least]:
            return (
                f"Left out, as the feed does not type them as trains: {by_mode(near)}. If they "
                "are trains, name every route that you want with --route."
            )
    return None


def by_mode(trips: Iterable[Trip]) -> str:
    routes = defaultdict(set)
    for trip in trips:
        routes[trip.mode].add(trip.kind)
    return "; ".join(f"{listing(sorted(kinds))} ({mode})" for mode, kinds in routes.items())
