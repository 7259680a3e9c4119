"""Which trains a graph has, how long its cycle may be, and whether it is small enough."""

from collections.abc import Sequence
from math import lcm

from capopt.solvers.graph.path import Path
from capopt.solvers.graph.traffic import Traffic

_LONGEST_CYCLE_S = 10**12
_MOST_CONSTRAINTS = 300_000
_MOST_CONSTRAINTS_TO_SEARCH_IN = 2_500_000


def roster(traffic: Traffic, order: Sequence[str] = ()) -> list[Path]:
    """One entry a train. Train 0 is pinned, so it comes from a path that cannot wait if any."""
    paths = sorted(traffic.paths, key=lambda path: (path.max_wait_s > 0, path.train_class.count))
    return traffic.in_turn(order) or [p for p in paths for _ in range(p.train_class.count)]


def ample_cycle_s(traffic: Traffic) -> int | None:
    """If any cycle has a timetable, one of at most this has. None if that is too long to search.

    For fixed choices the least cycle is some chain's seconds over its cycles. The chain meets
    each node once, and with even spacing its cycles are a multiple of one over `parts`.
    """
    apart_s = traffic.longest_spacing_s
    chain_s = sum(
        path.train_class.count
        * len(path.nodes)
        * (path.train_class.journey_s + path.max_wait_s + apart_s + 1)
        for path in traffic.paths
    )
    spaced = (each for each in traffic.leeways if each.even_within_s is not None)
    parts = lcm(*(each.train_class.count for each in spaced))
    ample_s = (chain_s + 1) * parts
    return ample_s if ample_s <= _LONGEST_CYCLE_S else None


def constraint_estimate(traffic: Traffic, least_s: int, most_s: int) -> float:
    """Roughly how many constraints the exact model has, found without building it."""
    fixed = sum(path.leeway.fixed for path in traffic.paths)
    pairs = traffic.instance.train_count**2 - fixed**2
    loops = sum(point.has_loops for point in traffic.line.points)
    nodes = max(len(path.nodes) for path in traffic.paths)
    single = any(section.tracks == 1 for section in traffic.line.sections)
    journeys_s = [path.train_class.journey_s for path in traffic.paths]
    spread_s = max(journeys_s) - (0 if single else min(journeys_s))
    wait_s = max(path.max_wait_s for path in traffic.paths)
    laps = 2 + 2 * wait_s / least_s + spread_s * (1 / least_s - 1 / most_s)
    return 2 * pairs * laps * (nodes + 2 * loops * (1 + wait_s / least_s))


def exact_model_fits(traffic: Traffic, least_s: int, most_s: int) -> bool:
    """Past this size the exact model could take more than 2 GB, and would prove nothing."""
    return constraint_estimate(traffic, least_s, most_s) <= _MOST_CONSTRAINTS


def graph_fits(traffic: Traffic, least_s: int, most_s: int) -> bool:
    """The graph alone is far smaller than the model, and is all that neighbourhood search needs."""
    return constraint_estimate(traffic, least_s, most_s) <= _MOST_CONSTRAINTS_TO_SEARCH_IN
