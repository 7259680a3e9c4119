"""Paths and spacings as arrays by section, in line order, for work on many paths at once."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from capopt.solvers.graph.path import Path
from capopt.solvers.graph.rule import Spacing
from capopt.solvers.graph.traffic import Traffic

_Ints = NDArray[np.int64]
UNBOUND_S = -(10**15)
"""A spacing that asks for nothing."""
EITHER = -1


class Profile(NamedTuple):
    """By path, by `ENTERS` or `LEAVES`, and by section. Times count from entering the first."""

    earliest_s: _Ints
    latest_s: _Ints
    stops: _Ints
    """1 if it stops at that end, 0 if it passes, else `EITHER`."""


def profile(paths: Sequence[Path], low: int, high: int, *, waits: bool = True) -> Profile:
    """For paths that run all the way between two points. Without `waits`, none loses time."""
    rows = []
    for path in paths:
        first, last = sorted((path.step(low), path.step(high)))
        turn = 1 if path.train_class.forward else -1
        origin, gains_s = path.depart[first], path.gains_s
        wait_s, zero_s = path.max_wait_s * waits, gains_s[origin.node]
        ends = (path.depart[first:last][::turn], path.arrive[first + 1 : last + 1][::turn])
        rows.append(
            [
                [(m.offset_s - origin.offset_s, min(gains_s[m.node] - zero_s, wait_s),
                  EITHER if (stops := path.stops(m.step)) is None and waits else bool(stops))
                 for m in moments]
                for moments in ends
            ]
        )  # fmt: skip
    table = np.array(rows, dtype=np.int64)
    return Profile(table[..., 0], table[..., 0] + table[..., 1], table[..., 2])


def spacing_arrays(
    traffic: Traffic, low: int, high: int, same_way: bool
) -> list[tuple[Spacing, _Ints]]:
    """Each kind of spacing between two points, with its seconds on each section."""
    found: dict[object, tuple[Spacing, _Ints]] = {}
    for section in range(low, high):
        for each in traffic.spacings(section, same_way):
            key = (*each._replace(seconds=0, by_class=None), id(each.by_class))
            if key not in found:
                found[key] = (each, np.full(high - low, UNBOUND_S))
            found[key][1][section - low] = max(found[key][1][section - low], each.seconds)
    return list(found.values())


def where_bound(times_s: _Ints, stops: _Ints, wanted: bool | None) -> _Ints:
    """The times, but only where a train is sure to stop, or to pass, as a spacing names it."""
    return times_s if wanted is None else np.where(stops == wanted, times_s, UNBOUND_S)
