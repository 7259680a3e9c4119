"""A stretch of a line as a problem of its own, whose bounds hold whatever is built elsewhere."""

from collections.abc import Iterator
from dataclasses import replace

from capopt.railway.instance import Instance
from capopt.railway.line import Line
from capopt.solvers.graph.assumptions import Premise
from capopt.solvers.graph.traffic import allows
from capopt.solvers.sublines import clipped

_GROWTH = 1.6
_LONGEST_SHARE = 0.7


def stretches_by_length(sections: int, shortest: int = 2) -> Iterator[list[tuple[int, int]]]:
    """The first and last points of overlapping stretches, of one length and then of a greater."""
    length = shortest
    while length <= _LONGEST_SHARE * sections:
        last = sections - length
        yield [(low, low + length) for low in (*range(0, last, max(length // 3, 1)), last)]
        length = round(length * _GROWTH)


def stretch_alone(problem: Instance, low: int, high: int) -> Instance | None:
    """The trains between two points only. Whatever does not fit there does not fit the line.

    This holds whatever is built at the two points or beyond. A train that halts at one of them
    loses time on the section inside; without that loss it holds the section for a part of the
    same time, but may come closer to a train of its direction by as much. So the headways there
    are shortened by the greatest loss. None if nothing is left of them, or no train is.
    """
    if problem.line is None or not allows(problem, Premise.STRETCHES | Premise.PATHING):
        return None
    sections = list(problem.line.sections)
    losses_s = _greatest_loss_s(problem, low), _greatest_loss_s(problem, high)
    for place, loss_s in zip((low, high - 1), losses_s, strict=True):
        headway_s = min(sections[place].headway_s, problem.line.sections[place].headway_s - loss_s)
        if headway_s < 1:
            return None
        sections[place] = replace(sections[place], headway_s=headway_s)
    # Whatever is built beyond the stretch, trains can at most wait everywhere there.
    points = (
        point if low < place < high else replace(point, hold=True)
        for place, point in enumerate(problem.line.points)
    )
    part = clipped(replace(problem, line=Line(tuple(points), tuple(sections))), low, high)
    if loss_s := max(losses_s):
        stated = {
            leader: {follower: max(seconds - loss_s, 0) for follower, seconds in row.items()}
            for leader, row in part.headways_s.items()
        }
        part = replace(part, headways_s=stated, station_headways_s={})
    return part if part.train_count else None


def _greatest_loss_s(problem: Instance, place: int) -> int:
    losses_s = (
        max(each.brake_loss_s, each.start_loss_s)
        for each in problem.running
        if each.max_wait_s
        and place in each.route[1:-1]
        and each.dwell_s[each.route.index(place)] is None
    )
    return max(losses_s, default=0)
