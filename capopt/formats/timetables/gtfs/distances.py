"""Km along a line: measured on the feed's shapes, or else from what the feed claims."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from capopt.formats.timetables.geography import beside, position_of, straight_km
from capopt.formats.timetables.gtfs.feed import Feed
from capopt.formats.timetables.source import Coordinates, Distances, Station

_MOST_TRACES = 8
_NEAR_KM = 0.5
_UNITS_KM = (0.0003048, 0.001, 1.0, 1.609344)
_SHAPES, _STRAIGHT = "shapes.txt", "straight lines between stops"
_CLAIMED = "shape_dist_traveled (its unit guessed from the positions)"


class Trace(NamedTuple):
    """A way that trips take, with their shape and their shape_dist_traveled."""

    stations: tuple[str, ...]
    shape: str
    along: Sequence[float]


def measure(
    feed: Feed, stations: Mapping[str, Station], traces: Iterable[Trace], line: Sequence[str]
) -> Distances | None:
    places = [place for key in line if (place := stations[key].position)]
    if len(places) < len(line):
        return None
    chosen = _covering(traces, line)
    shapes = _read_shapes(feed, {trace.shape for trace in chosen} - {""})
    guides = [(_SHAPES, _on_shape(shape, line, places)) for shape in shapes]
    guides += [(_CLAIMED, _claimed(trace, stations)) for trace in chosen]
    lengths_km, bases = [], []
    for (one, other), ends in zip(pairwise(line), pairwise(places), strict=True):
        least_km = straight_km(*ends)
        found = (
            (basis, length_km)
            for basis, km in guides
            if one in km and other in km
            if 0.9 * least_km <= (length_km := abs(km[other] - km[one])) <= 3 * least_km
        )
        basis, length_km = next(found, (_STRAIGHT, least_km))
        lengths_km.append(length_km)
        bases.append(basis)
    km_along = list(accumulate(lengths_km, initial=0.0))
    return Distances(km_along, " and ".join(dict.fromkeys(bases)), set(bases) != {_SHAPES})


def _covering(traces: Iterable[Trace], line: Sequence[str]) -> list[Trace]:
    """The ways with the most stations on the line, and any other that a section needs."""
    on_line, open_pairs = set(line), set(pairwise(line))
    touching = (trace for trace in traces if not on_line.isdisjoint(trace.stations))
    chosen: list[Trace] = []
    for trace in sorted(touching, key=lambda each: -len(on_line.intersection(each.stations))):
        covered = {pair for pair in open_pairs if set(pair).issubset(trace.stations)}
        if covered or len(chosen) < _MOST_TRACES:
            chosen.append(trace)
            open_pairs -= covered
    return chosen


def _read_shapes(feed: Feed, wanted: set[str]) -> list[list[Coordinates]]:
    if not wanted or not feed.has(_SHAPES):
        return []
    points = defaultdict(list)
    columns = ("shape_id", "shape_pt_sequence", "shape_pt_lat", "shape_pt_lon")
    for shape, rank, latitude, longitude in feed.padded_rows(_SHAPES, columns):
        if shape.strip() in wanted and rank.strip().isdecimal() and len(rank) < 20:
            points[shape.strip()].append((int(rank), position_of(latitude, longitude)))
    return [
        [place for _, place in sorted(points[shape], key=lambda point: point[0]) if place]
        for shape in sorted(points)
    ]


def _on_shape(
    shape: Sequence[Coordinates], line: Sequence[str], places: Sequence[Coordinates]
) -> dict[str, float]:
    """The km along a shape of each station that lies beside it."""
    pieces = list(pairwise(shape))
    lengths_km = [straight_km(*piece) for piece in pieces]
    starts_km = list(accumulate(lengths_km, initial=0.0))
    found = {}
    for key, place in zip(line, places, strict=True):
        best_km = _NEAR_KM
        for rank, (start, end) in enumerate(pieces):
            # A degree of latitude is over 110 km, which rules most pieces out cheaply.
            if 110 * abs(start.latitude - place.latitude) < best_km + lengths_km[rank]:
                share, off_km = beside(start, end, place)
                if off_km < best_km:
                    best_km, found[key] = off_km, starts_km[rank] + share * lengths_km[rank]
    return found


def _claimed(trace: Trace, stations: Mapping[str, Station]) -> dict[str, float]:
    """shape_dist_traveled in km: its unit is the least in which no short cut is claimed."""
    known = [
        (key, along, place)
        for key, along in zip(trace.stations, trace.along, strict=True)
        if along >= 0 and (place := stations[key].position)
    ]
    least_km = sum(straight_km(one[2], other[2]) for one, other in pairwise(known))
    for unit_km in _UNITS_KM:
        if least_km and 0.97 <= (known[-1][1] - known[0][1]) * unit_km / least_km <= 2:
            return {key: along * unit_km for key, along, _ in known}
    return {}
