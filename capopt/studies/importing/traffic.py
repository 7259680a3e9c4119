"""From a timetable and two stops to a line and the day's trains on it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from capopt.formats.timetables.source import Distances, Source, Trip
from capopt.railway.durations import DAY_S
from capopt.railway.errors import InputError, listing
from capopt.railway.limits import MAX_POINTS
from capopt.studies.importing.caveats import add_caveats
from capopt.studies.importing.corridor import find_line
from capopt.studies.importing.coupling import uncoupled
from capopt.studies.importing.journeys import Journey, Shape, journey_of, typical_runs_s
from capopt.studies.importing.modes import about_others, trains_of
from capopt.studies.importing.patterns import patterns_of
from capopt.studies.importing.pieces import TripPiece, pieces
from capopt.studies.importing.stops import find_station

MAX_DAY_TRAINS = 20_000
_SHORTEST_KM = 0.01


@dataclass
class CorridorTraffic:
    """`line` has the stations, and `names` their ids as points. Each train is a journey."""

    line: list[str]
    names: list[str]
    distances: Distances | None
    journeys: list[Journey] = field(default_factory=list)


def find_traffic(
    source: Source, first: str, last: str, via: Sequence[str], *, both_directions: bool
) -> CorridorTraffic:
    """Adds to the source's notes and warnings whatever it leaves out."""
    stops = _stops(source, first, last, via)
    trips = trains_of(source, stops[0], stops[-1])
    patterns = patterns_of(trips)
    try:
        line = find_line(source, patterns, stops)
        found, wanted = _pieces_on(source, trips, line, bool(via), both_directions)
    except InputError:
        if others := about_others(source, trips, {stops[0], stops[-1]}):
            ends = f'"{first}" and "{last}"'
            raise InputError(
                f"no route that joins {ends} is typed as a train. {others}", source.file
            ) from None
        raise
    traffic = CorridorTraffic(line, _names(source, line), _rising(source.measure(line)))
    lengths = (
        [abs(b - a) for a, b in pairwise(traffic.distances.km)]
        if traffic.distances
        else typical_runs_s(found, len(line) - 1)
    )
    wanted = uncoupled(source, wanted)
    traffic.journeys = list(_journeys(source, wanted, lengths))
    source.notes += filter(None, [about_others(source, trips, set(line))])
    add_caveats(source, patterns, line, wanted, both_directions)
    if source.has_km and not traffic.distances:
        source.notes.append("No km are written: a station lacks its own, or they are out of order.")
    return traffic


def _pieces_on(
    source: Source, trips: Sequence[Trip], line: Sequence[str], is_settled: bool, both_ways: bool
) -> tuple[list[TripPiece], list[TripPiece]]:
    """All that run along the line, and those of them in the directions that are asked for."""
    if len(line) > MAX_POINTS:
        message = f"the corridor has {len(line)} stations; the limit is {MAX_POINTS}. Split it."
        raise InputError(message, source.file)
    on_line, found, elsewhere = set(line), [], []
    for trip in (each for each in trips if len(on_line.intersection(each.stations)) > 1):
        known = len(source.faults)
        found += (own := list(pieces(source, trip, line, any_way=not is_settled)))
        if not own and len(source.faults) == known:
            elsewhere.append(trip.id or trip.kind)
    wanted = [each for each in found if both_ways or each.visits[0].place < each.visits[-1].place]
    if not wanted:
        remedy = "Swap --from and --to." if found else "--list shows the routes."
        first, last = (source.stations[line[end]].name for end in (0, -1))
        raise InputError(f'no train runs from "{first}" towards "{last}". {remedy}', source.file)
    if elsewhere:
        names = listing(dict.fromkeys(elsewhere))
        source.notes.append(
            f"Left out, as they take another way between their calls here: {names}."
        )
    if back := sum(p.trip.count for p in found) - sum(p.trip.count for p in wanted):
        source.notes.append(
            f"Trains a day the other way: {back:,}. --both-directions takes them too."
        )
    return found, wanted


def _stops(source: Source, first: str, last: str, via: Sequence[str]) -> list[str]:
    served = {
        station for stations in {trip.stations for trip in source.trips} for station in stations
    }
    typed = [("--from", first), *(("--via", each) for each in via), ("--to", last)]
    stops = [find_station(source, served, flag, name) for flag, name in typed]
    if stops[0] == stops[-1]:
        raise InputError(f'"{first}" and "{last}" are one station. Give two.', source.file)
    return list(dict.fromkeys(each for each in stops if each != stops[-1])) + stops[-1:]


def _names(source: Source, line: Sequence[str]) -> list[str]:
    names = [source.stations[key].name for key in line]
    return [
        f"{name} ({names[: place + 1].count(name)})" if names.count(name) > 1 else name
        for place, name in enumerate(names)
    ]


def _rising(distances: Distances | None) -> Distances | None:
    """Rounded, with no two points at the same km."""
    if distances is None:
        return None
    way = -1 if distances.km[-1] < distances.km[0] else 1
    digits = 3 if distances.basis == "the table" else 2
    km = [round(distances.km[0], digits)]
    for each in distances.km[1:]:
        rounded = round(each, digits)
        km.append(
            rounded if way * (rounded - km[-1]) > 0 else round(km[-1] + way * _SHORTEST_KM, digits)
        )
    return distances._replace(km=km)


def _journeys(
    source: Source, found: Sequence[TripPiece], lengths: Sequence[float]
) -> Iterator[Journey]:
    if (count := sum(piece.trip.count for piece in found)) > MAX_DAY_TRAINS:
        message = f"{count:,} trains a day use this corridor; the limit is {MAX_DAY_TRAINS:,}."
        raise InputError(f"{message} Choose fewer with --route or --block.", source.file)
    timeless, shapes, seen = [], dict[Shape, Shape](), Counter[tuple[int, Shape]]()
    for piece in found:
        if (journey := journey_of(piece, lengths)) is None:
            timeless.append(piece.trip.id)
            continue
        shape = shapes.setdefault(journey.shape, journey.shape)
        day_s = DAY_S * sum(piece.trip.days or ())
        for start_s in (journey.start_s + day_s + each for each in piece.trip.each_shift_s()):
            seen[start_s, shape] += 1
            if seen[start_s, shape] == 1:
                yield journey._replace(start_s=start_s, shape=shape)
    if twins := seen.total() - len(seen):
        source.notes.append(f"Runs counted once, as another has the very same times: {twins:,}.")
    source.leave_out(timeless, "they take no time on the line")
