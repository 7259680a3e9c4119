"""The station tracks that fixed trains leave to the others."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from capopt.solvers.graph.rule import Pool
from capopt.solvers.graph.traffic import Traffic

Span = tuple[int, int]


def tracks_taken(traffic: Traffic) -> dict[Pool, list[Span]]:
    """From when to when each is held. Fixed trains may overfill a pool; here they only fill it."""
    cycle_s, stays = traffic.cycle_s or 1, []
    for path in traffic.paths:
        for place in range(path.low + 1, path.high) if path.leeway.fixed else ():
            pools, arrives_s = traffic.pools(place, path), path.fixed_arrival_s(place)
            stays.append((pools, (arrives_s, arrives_s + path.least_stand_s(place))))
    spans: dict[Pool, list[Span]] = defaultdict(list)
    for pools, span in sorted(stays, key=lambda stay: (len(stay[0]), stay[1][0] % cycle_s)):
        take_pool(spans, pools, span, cycle_s)
    return {pool: list(_levels(each, pool.tracks, cycle_s)) for pool, each in spans.items()}


def take_pool(
    spans: dict[Pool, list[Span]], pools: Sequence[Pool], stay: Span, cycle_s: int
) -> int | None:
    """Add a stay to the last of its pools that has room, and say which; else to the first."""
    for number, pool in reversed(list(enumerate(pools))):
        span = (stay[0], stay[1] + pool.clearing_s)
        fits = len(pools) == 1 or (
            max(held for *_, held in _held([*spans[pool], span], cycle_s)) <= pool.tracks
        )
        if fits or not number:
            spans[pool].append(span)
            return number if fits else None
    return None


def _held(spans: list[Span], cycle_s: int) -> Iterator[tuple[int, int, int]]:
    """From when to when, within the cycle, how many are there."""
    changes = Counter({0: 0, cycle_s: 0})
    held = sum(end_s // cycle_s - begin_s // cycle_s for begin_s, end_s in spans)
    for begin_s, end_s in spans:
        changes[begin_s % cycle_s] += 1
        changes[end_s % cycle_s] -= 1
    for from_s, to_s in pairwise(sorted(changes)):
        held += changes[from_s]
        yield from_s, to_s, held


def _levels(spans: list[Span], tracks: int, cycle_s: int) -> Iterator[Span]:
    for from_s, to_s, held in _held(spans, cycle_s):
        yield from [(from_s, to_s)] * min(held, tracks)
