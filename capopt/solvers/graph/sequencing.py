"""The choice of who goes first, among all the copies of two trains."""

from collections.abc import Sequence

from capopt.solvers.graph.gaps import Gap
from capopt.solvers.graph.model import MIDNIGHT, EventGraph, Lap


def sequence(
    graph: EventGraph, first: int, second: int, ahead: Sequence[Gap], behind: Sequence[Gap]
) -> int:
    """Add the choice q: copy q of `second` follows `first`, which follows copy q - 1.

    `second` may be `MIDNIGHT`.
    """
    low = _least_lap(graph, first, second, ahead)
    high = 1 - _least_lap(graph, second, first, behind)
    # An empty range means that the two never fit; one value lets the arcs show that.
    trains = (first,) if second == MIDNIGHT else (first, second)
    choice = graph.choose(low, max(low, high), *trains, by_next_arc=True)
    lap = Lap(0, ((choice, 1),))
    graph.keep_apart(first, second, ahead, lap)
    graph.keep_apart(second, first, behind, lap.reversed())
    return choice


def _least_lap(graph: EventGraph, leader: int, follower: int, gaps: Sequence[Gap]) -> int:
    """No earlier copy of the follower can be behind the leader, however late it starts."""
    # `MIDNIGHT` has only node 0, which is never late on any path.
    late_s = graph.paths[follower].late_s
    need_s = max([gap.seconds - late_s(gap.follower.node) for gap in gaps if gap.certain])
    latest_s = graph.starts_s(follower)[1]
    if graph.least_s == graph.most_s and not graph.in_order:
        return -(-(need_s + graph.starts_s(leader)[0] - latest_s) // graph.most_s)
    starts_no_later = not latest_s or (graph.in_order and follower < leader)
    laps = min(-(-need_s // graph.least_s), -(-need_s // graph.most_s))
    return laps if starts_no_later else laps - 1
