"""A train on the line, with a time at every point."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate, pairwise
from statistics import median
from typing import NamedTuple

from capopt.formats.timetables.source import NO_TIME
from capopt.studies.importing.pieces import STEP_S, TripPiece

_SHORTEST_RUN_S = 30


class Shape(NamedTuple):
    """What the trains of a class share. `dwell_s` is None where they do not stop."""

    route: range
    run_s: tuple[int, ...]
    dwell_s: tuple[int | None, ...]

    @property
    def times_s(self) -> list[int]:
        """Arrival and departure at each point in turn, from the start."""
        runs_s = (0, *self.run_s)
        steps_s = (
            s
            for run_s, dwell_s in zip(runs_s, self.dwell_s, strict=True)
            for s in (run_s, dwell_s or 0)
        )
        return list(accumulate(steps_s))


class Journey(NamedTuple):
    """A train on the line. `estimated` says that some of its times are not the timetable's."""

    piece: TripPiece
    start_s: int
    shape: Shape
    estimated: bool


def typical_runs_s(found: Sequence[TripPiece], sections: int) -> list[float]:
    """How long each section is, in running time, for a line that has no km."""
    hops: dict[tuple[int, int], list[int]] = defaultdict(list)
    for piece in found:
        timed = [visit for visit in piece.visits if visit.depart_s != NO_TIME]
        for one, other in pairwise(timed):
            low, high = sorted((one.place, other.place))
            hops[low, high].append(other.arrive_s - one.depart_s)
    known: dict[int, float] = {}
    for low, high in sorted(hops, key=lambda hop: (hop[1] - hop[0], hop)):
        takes_s = median(hops[low, high])
        unknown = [each for each in range(low, high) if each not in known]
        left_s = takes_s - sum(known.get(each, 0) for each in range(low, high))
        for each in unknown:
            known[each] = max(left_s / len(unknown), takes_s / (high - low) / 4, 1)
    return [known.get(each, 60) for each in range(sections)]


def journey_of(piece: TripPiece, lengths: Sequence[float]) -> Journey | None:
    """Times between the given ones go by `lengths`. None if the journey takes no time."""
    first, last = piece.visits[0], piece.visits[-1]
    way = 1 if first.place < last.place else -1
    route = range(first.place, last.place + way, way)
    dwell_s: dict[int, int] = {
        visit.place: visit.depart_s - visit.arrive_s
        for visit in piece.visits[1:-1]
        if visit.stops or visit.depart_s > visit.arrive_s
    }
    timed = [visit for visit in piece.visits if visit.depart_s != NO_TIME]
    run_s: list[int] = []
    for one, other in pairwise(timed):
        low, high = sorted((one.place, other.place))
        run_s += _shared(other.arrive_s - one.depart_s, lengths[low:high][::way])
    estimated = len(timed) < len(route) or 0 in run_s or piece.estimated
    estimated = estimated or "run" in piece.trip.guessed
    if not _lend_time(run_s, dwell_s):
        return None
    shape = Shape(route, tuple(run_s), tuple(dwell_s.get(place) for place in route))
    return Journey(piece, first.depart_s, shape, estimated)


def _shared(total_s: int, lengths: Sequence[float]) -> list[int]:
    whole = sum(lengths)
    marks_s = [STEP_S * round(total_s * done / whole / STEP_S) for done in accumulate(lengths[:-1])]
    return [b - a for a, b in pairwise([0, *(min(mark_s, total_s) for mark_s in marks_s), total_s])]


def _lend_time(run_s: list[int], dwell_s: dict[int, int]) -> bool:
    """Two calls in one minute make a run of no time; it borrows from the nearest that has some."""
    for step in [step for step, seconds in enumerate(run_s) if not seconds]:
        lenders = [other for other, seconds in enumerate(run_s) if seconds > 1]
        if lenders:
            lender = min(lenders, key=lambda other: (abs(other - step), -run_s[other]))
            run_s[step] = min(_SHORTEST_RUN_S, run_s[lender] // 2)
            run_s[lender] -= run_s[step]
        elif any(dwell_s.values()):
            place = max(dwell_s, key=dwell_s.__getitem__)
            run_s[step] = min(_SHORTEST_RUN_S, (dwell_s[place] + 1) // 2)
            dwell_s[place] -= run_s[step]
        else:
            return False
    return True
