"""The choice of who goes first, among all the copies of two trains."""

from collections.abc import Sequence

from capopt.solvers.graph.model import EventGraph, Lap
from capopt.solvers.graph.traffic import Gap


def sequence(
    graph: EventGraph, first: int, second: int, ahead: Sequence[Gap], behind: Sequence[Gap]
) -> int:
    """Add the choice q: copy q of `second` follows `first`, which follows copy q - 1."""
    low = _least_lap(graph, first, second, ahead)
    high = 1 - _least_lap(graph, second, first, behind)
    # An empty range means that the two never fit; one value lets the arcs show that.
    choice = graph.choose(low, max(low, high), first, second, by_next_arc=True)
    lap = Lap(0, ((choice, 1),))
    for gap in ahead:
        graph.separate(first, gap.leader, second, gap.follower, gap.seconds, gap.kind, lap)
    lap = lap.reversed()
    for gap in behind:
        graph.separate(second, gap.leader, first, gap.follower, gap.seconds, gap.kind, lap)
    return choice


def _least_lap(graph: EventGraph, leader: int, follower: int, gaps: Sequence[Gap]) -> int:
    """No earlier copy of the follower can be behind the leader, however late it starts."""
    wait_s = graph.paths[follower].max_wait_s
    need_s = max(gap.seconds - (wait_s if gap.follower.node else 0) for gap in gaps)
    starts_no_later = follower == 0 or (graph.in_order and follower < leader)
    laps = min(-(-need_s // graph.least_s), -(-need_s // graph.most_s))
    return laps if starts_no_later else laps - 1
