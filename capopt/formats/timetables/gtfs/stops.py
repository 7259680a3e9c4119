"""Stops gathered into stations: by their parent, or else by their name and place."""

import re
from collections import defaultdict
from typing import NamedTuple

from capopt.formats.files.text import tidy
from capopt.formats.timetables.geography import position_of, straight_km
from capopt.formats.timetables.gtfs.feed import Feed
from capopt.formats.timetables.source import Coordinates, Station, folded

_SAME_STATION_KM = 0.4
_SIDE = re.compile(
    r"[\s,(\[–-]+(?:(?:north|south|east|west|in|out) ?bound|[nsew]b|상행|하행"
    r"|(?:platform|track|gleis|voie|peron) \w{1,3})[)\]]?$",
    re.IGNORECASE,
)


class _Stop(NamedTuple):
    id: str
    name: str
    code: str
    parent: str
    position: Coordinates | None


def read_stations(feed: Feed) -> tuple[dict[str, Station], dict[str, str]]:
    """The stations by id, and the station of each stop."""
    optional = ("stop_name", "stop_code", "parent_station", "stop_lat", "stop_lon")
    stops = {
        stop_id: _Stop(stop_id, tidy(name) or tidy(stop_id), code, parent, position_of(*place))
        for stop_id, name, code, parent, *place in feed.rows("stops.txt", ["stop_id"], optional)
    }
    parents = {stop.parent for stop in stops.values()}
    namesakes: dict[str, list[_Stop]] = defaultdict(list)
    members: dict[str, list[_Stop]] = defaultdict(list)
    for stop in stops.values():
        head = _root(stop, stops)
        if head.id not in parents:
            others = namesakes[folded(_SIDE.sub("", stop.name))]
            head = next((other for other in others if _together(stop, other)), stop)
            others += [stop] if head is stop else []
        members[head.id].append(stop)
    stations = {key: _station(stops[key], group, parents) for key, group in members.items()}
    return stations, {stop.id: key for key, group in members.items() for stop in group}


def _root(stop: _Stop, stops: dict[str, _Stop]) -> _Stop:
    """A boarding area has a platform above it, and that a station; nothing nests deeper."""
    for _ in range(2):
        stop = stops.get(stop.parent, stop) if stop.parent else stop
    return stop


def _together(one: _Stop, other: _Stop) -> bool:
    if one.position is None or other.position is None:
        return one.position is other.position
    return straight_km(one.position, other.position) <= _SAME_STATION_KM


def _station(head: _Stop, group: list[_Stop], parents: set[str]) -> Station:
    has_sides = len(group) > 1 and head.id not in parents
    aliases = (text for stop in group for text in (stop.id, stop.name, stop.code) if text)
    return Station(
        id=head.id,
        name=(_SIDE.sub("", head.name) if has_sides else "") or head.name,
        aliases=tuple(dict.fromkeys(aliases)),
        position=next((stop.position for stop in (head, *group) if stop.position), None),
    )
