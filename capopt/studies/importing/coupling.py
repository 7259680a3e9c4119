"""Trains that run coupled, or are listed twice, need the track only once."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from capopt.formats.timetables.source import NO_TIME, Source
from capopt.railway.errors import listing
from capopt.studies.importing.pieces import LineCall, TripPiece

# Portions that part at a station leave it one after the other, and a table has only that time.
_PARTING_S = 600


def uncoupled(source: Source, found: Sequence[TripPiece]) -> list[TripPiece]:
    """Of two pieces with the same times, the shorter keeps only the calls that it makes alone."""
    kept: dict[object, list[TripPiece]] = defaultdict(list)
    alone, names = [], []
    for piece in sorted(found, key=lambda each: -len(each.visits)):
        visits, named = piece.visits, piece.trip.id
        for end in (0, -1):
            hops = list(_hops(piece._replace(visits=visits)))
            for host in kept[hops[end]] if hops else ():
                if len(rest := _apart(visits, host.visits, end)) < len(visits):
                    visits = rest
                    how = "again" if host.trip.id == named else f"with {host.trip.id}"
                    names.append(f"{named} {how}" if named else "unnamed trains")
        if sum(visit.depart_s != NO_TIME for visit in visits) > 1:
            alone.append(piece := piece._replace(visits=visits))
            for hop in _hops(piece):
                kept[hop].append(piece)
    if names := list(dict.fromkeys(names)):
        source.notes.append(
            f"Counted once where their times are the same, as coupled or repeated trains "
            f"({len(names)}): {listing(names)}."
        )
    return alone


def _hops(piece: TripPiece) -> Iterator[object]:
    trip = piece.trip
    for one, other in pairwise(piece.visits):
        yield trip.days, tuple(trip.shifts_s), one.place, one.depart_s, other.place, other.arrive_s


def _apart(visits: list[LineCall], host: list[LineCall], end: int) -> list[LineCall]:
    """The calls that are left when those shared with the host are taken from one end."""
    way = -1 if end else 1
    own, by_place = visits[::way], {visit.place: visit for visit in host}
    shared = 0
    for one, other in pairwise(own):
        first, second = (one, other)[::way]
        at_first, at_second = by_place.get(first.place), by_place.get(second.place)
        if not (at_first and at_second) or first.depart_s != at_first.depart_s:
            break
        late_s = abs(second.arrive_s - at_second.arrive_s)
        is_timed = NO_TIME not in (first.depart_s, second.arrive_s)
        parts_here = shared and is_timed and not end and second.arrive_s == second.depart_s
        if late_s > (_PARTING_S if parts_here else 0):
            break
        shared += 1
    while shared and own[shared].depart_s == NO_TIME:
        shared -= 1
    return own[shared:][::way]
