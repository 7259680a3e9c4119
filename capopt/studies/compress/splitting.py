"""Splitting a stretch where today's trains overtake or cross."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from capopt.railway.line import Line
from capopt.studies.compress.today import Departure, SharedTrack, in_order


def keeping_order(line: Line, stretch: SharedTrack, period_s: int) -> Iterator[SharedTrack]:
    """The parts of a stretch on which the order holds, each with its trains in that order."""
    rest = stretch.sections
    while rest:
        order = in_order(stretch.trains, rest, period_s)
        size = 1
        while size < len(rest) and not _changes(line, order, rest[size - 1], rest[size], period_s):
            size += 1
        yield SharedTrack(stretch.direction, rest[:size], order)
        rest = rest[size:]


def _changes(
    line: Line, order: Sequence[Departure], before: int, after: int, period_s: int
) -> bool:
    twice = [*order, *(train.later(1) for train in order)]
    before_s = [train.enters_s(before, period_s) for train in twice]
    after_s = [train.enters_s(after, period_s) for train in twice]
    soonest_s = list(accumulate(reversed(after_s), min))[::-1]
    for rank, leader in enumerate(order):
        for other in range(rank + 1, len(twice)):
            if soonest_s[other] >= after_s[rank]:
                break
            passes = before_s[other] >= before_s[rank] and after_s[other] < after_s[rank]
            if passes and _can_happen(line, leader, twice[other], before, after, period_s):
                return True
    return False


def _can_happen(
    line: Line, leader: Departure, follower: Departure, before: int, after: int, period_s: int
) -> bool:
    """Whether two trains really change places here.

    A peak cut out of a day does not repeat, so its last trains may seem to run through the
    first of the next period. That counts only at a loop, or where one of the two stands.
    """
    if leader.laps == follower.laps or leader.path.is_closure or follower.path.is_closure:
        return True
    place = max(before, after)
    if any(line.points[end].loops(leader.path.forward) for end in (before, before + 1)):
        return True
    stands = []
    for train in (leader, follower):
        start_s = train.start_s + train.laps * period_s
        stands.append((start_s + train.path.arrive_s[place], start_s + train.path.depart_s[place]))
    return stands[0][0] <= stands[1][1] and stands[1][0] <= stands[0][1]
