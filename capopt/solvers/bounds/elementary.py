"""Bounds that need only arithmetic."""

from collections import Counter

import numpy as np

from capopt.railway.instance import Instance
from capopt.solvers.bounds.stretches import Reach, reaches
from capopt.solvers.graph.assumptions import Premise
from capopt.solvers.graph.profiles import profile
from capopt.solvers.graph.rule import LEAVES
from capopt.solvers.graph.traffic import Traffic


def elementary_bound_s(traffic: Traffic) -> int:
    if not traffic.allows(Premise.ALWAYS_APART):
        return 1
    on_track = max(_track_bound_s(traffic, reach) for reach in reaches(traffic))
    return max(on_track, _station_bound_s(traffic), _own_headway_bound_s(traffic))


def headway_sum_s(instance: Instance) -> int:
    """The busiest section's trains at its headway. This holds wherever the loops are."""
    assert instance.line is not None
    trains: Counter[tuple[int, bool]] = Counter()
    for each in instance.running:
        trains.update(
            {(s, each.forward): each.count for s in range(min(each.route), max(each.route))}
        )
    return max(count * instance.line.sections[s].headway_s for (s, _), count in trains.items())


def _track_bound_s(traffic: Traffic, reach: Reach) -> int:
    """One way: the sum of headways plus δ. Both ways: each direction's turn on the single track."""
    earliest_s, latest_s, _ = profile(reach.paths, reach.low, reach.high)
    forward = np.array([path.train_class.forward for path in reach.paths])
    counts = reach.counts
    headways_s = [section.headway_s for section in traffic.line.sections[reach.low : reach.high]]
    takes_s = earliest_s[:, LEAVES].max(axis=1)
    if forward.all() or not forward.any():
        # The slowest train runs down the reach, and the fastest is traced back up it.
        delta_s = max(int(takes_s.max() - latest_s[:, LEAVES].max(axis=1).min()), 0)
        trains = int(counts.sum())
        return max(trains * max(headways_s), trains * min(headways_s) + delta_s)
    # However the trains are grouped, each is followed at a headway or ends its direction's turn.
    turn_s = takes_s + traffic.instance.clearing_s
    follows_s = np.minimum(turn_s, min(headways_s))
    extra_s = turn_s - follows_s
    return int(follows_s @ counts + extra_s[forward].min() + extra_s[~forward].min())


def _station_bound_s(traffic: Traffic) -> int:
    occupied_s: Counter[tuple[int, bool]] = Counter()
    clearing_s, shared = traffic.instance.clearing_s, traffic.shared
    for each in traffic.instance.running:
        forward = each.forward
        for place, dwell_s in zip(each.route[1:-1], each.dwell_s[1:-1], strict=True):
            occupied_s[place, forward or shared[place]] += each.count * (
                (dwell_s or 0) + clearing_s
            )
    points = traffic.line.points
    needs = (
        -(-total // (1 + points[place].loops(way))) for (place, way), total in occupied_s.items()
    )
    return max(needs, default=1)


def _own_headway_bound_s(traffic: Traffic) -> int:
    stated = traffic.instance.headways_s
    return max(
        each.count * stated.get(each.id, {}).get(each.id, 0) for each in traffic.instance.running
    )
