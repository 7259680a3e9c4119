"""Blocks: track on which no train waits, starts or ends, so that all keep their order on it."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from capopt.solvers.graph.gaps import Gap
from capopt.solvers.graph.model import ZERO
from capopt.solvers.graph.path import Moment, Path
from capopt.solvers.graph.traffic import Traffic


class TrackBlock(NamedTuple):
    """The `number`th in line order, from point `low` to `high`, as `paths` share it."""

    number: int
    low: int
    high: int
    paths: list[Path]

    def ends(self, path: Path) -> tuple[Moment, Moment]:
        first, last = sorted((path.step(self.low), path.step(self.high)))
        return path.depart[first], path.arrive[last]


def blocks_of(traffic: Traffic) -> Iterator[TrackBlock]:
    """One for both directions where they must be kept apart, else one for each."""
    line, paths = traffic.line, traffic.paths
    shared = [bool(traffic.spacings(section, False)) for section in range(len(line.sections))]
    cuts = {end for path in paths for end in (path.low, path.high)}
    cuts.update(path.train_class.route[step] for path in paths for step in path.waits)
    for place, (before, after) in enumerate(pairwise(zip(shared, traffic.closed, strict=True)), 1):
        if before != after or line.points[place].has_loops:
            cuts.add(place)
    for number, (low, high) in enumerate(pairwise(sorted(cuts))):
        ways = defaultdict(list)
        for path in paths:
            if path.low <= low and high <= path.high:
                ways[shared[low] or path.train_class.forward].append(path)
        yield from (TrackBlock(number, low, high, each) for each in ways.values())


def kind_of(path: Path) -> tuple[str, bool]:
    """Paths of one kind have the same gaps."""
    return path.train_class.id, path.leeway.fixed


def gaps_on(
    traffic: Traffic, block: TrackBlock, leader: Path | int, follower: Path | int
) -> tuple[Gap, ...]:
    """A number stands for that closure of the block, which runs like a fixed train from time 0."""
    closed = traffic.closed[block.low]
    if all(isinstance(each, int) or each.leeway.fixed for each in (leader, follower)):
        return ()
    if isinstance(leader, int):
        assert not isinstance(follower, int)
        enters, _ = block.ends(follower)
        return (Gap(closed[leader][1] - enters.offset_s, ZERO, enters, "closure"),)
    if isinstance(follower, int):
        _, leaves = block.ends(leader)
        return (Gap(leaves.offset_s - closed[follower][0], leaves, ZERO, "closure"),)
    return traffic.gaps(block.low, block.high, leader, follower)


def reach_of(traffic: Traffic, block: TrackBlock, gaps: list[Gap]) -> int:
    """Past how many trains a gap can reach, as each one between adds a headway or its own run."""
    least_s = min(each.headway_s for each in traffic.line.sections[block.low : block.high])
    if traffic.spacings(block.low, False):
        ends = map(block.ends, block.paths)
        least_s = min(least_s, *(leaves.offset_s - enters.offset_s for enters, leaves in ends))
    apart_s = (
        gap.seconds - gap.leader.offset_s + gap.follower.offset_s
        for gap in gaps
        if gap.leader.departs == gap.follower.departs
    )
    return max(-(-max(apart_s, default=0) // max(least_s, 1)), 1)


def too_close(traffic: Traffic, block: TrackBlock, cycle_s: int) -> set[Path]:
    """The fixed trains that break a gap among themselves or run through a closure. Keeping clear
    of such a train does not keep another clear of those beyond it."""
    spans_s = {}
    for path in block.paths:
        if path.leeway.fixed and path.leeway.window_s:
            spans_s[path] = [path.leeway.window_s[0] + each.offset_s for each in block.ends(path)]
    if traffic.closed[block.low]:
        return set(spans_s)
    found = set()
    for leader, (enters_s, leaves_s) in spans_s.items():
        for follower, (next_s, _) in spans_s.items():
            later_s = (next_s - enters_s) % cycle_s + cycle_s * (leader is follower)
            if later_s < leaves_s - enters_s + traffic.longest_spacing_s:
                later_s += block.ends(leader)[0].offset_s - block.ends(follower)[0].offset_s
                gaps = traffic.gaps(block.low, block.high, leader, follower)
                if any(gap.seconds > later_s for gap in gaps):
                    found |= {leader, follower}
    return found
