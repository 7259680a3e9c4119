"""Finding sets of classes that fractional transition counts leave too loosely connected."""

import heapq

import numpy as np
from numpy.typing import NDArray

from capopt.solvers.ordering.flows import components
from capopt.solvers.ordering.table import Ints

_TOLERANCE = 1e-4


def loose_sets(
    size: int, leaders: Ints, followers: Ints, amounts: NDArray[np.float64]
) -> list[list[int]]:
    """Sets that less than one transition leaves. There is one here if there is any."""
    used = (amounts > _TOLERANCE / 100) & (leaders != followers)
    leaders, followers, amounts = leaders[used], followers[used], amounts[used]
    label = components(size, leaders, followers)
    if (label != 0).any():
        return [np.nonzero(label == name)[0].tolist() for name in np.unique(label)]
    # No loose set parts the two ends of a whole transition, so they can be one node.
    whole = amounts > 1 - _TOLERANCE / 100
    label = components(size, leaders[whole], followers[whole])
    members: dict[int, list[int]] = {}
    for node, name in enumerate(label.tolist()):
        members.setdefault(name, []).append(node)
    links: dict[int, dict[int, float]] = {name: {} for name in members}
    for a, b, amount in zip(
        label[leaders].tolist(), label[followers].tolist(), amounts.tolist(), strict=True
    ):
        if a != b:
            links[a][b] = links[b][a] = links[a].get(b, 0) + amount
    return _light_cuts(links, members)


def _light_cuts(
    links: dict[int, dict[int, float]], members: dict[int, list[int]]
) -> list[list[int]]:
    """Stoer and Wagner's method, keeping every light cut that it meets and not just the lightest.

    As much enters a set as leaves it, so a loose set has less than 2 across it.
    """
    found = []
    while len(links) > 1:
        attached = dict.fromkeys(links, 0.0)
        heap, order, across = [(0.0, next(iter(links)))], [], 0.0
        while heap:
            _, node = heapq.heappop(heap)
            if node in attached:
                across = attached.pop(node)
                order.append(node)
                for other, amount in links[node].items():
                    if other in attached:
                        attached[other] += amount
                        heapq.heappush(heap, (-attached[other], other))
        kept, last = order[-2:]
        if across < 2 - 2 * _TOLERANCE:
            found.append(list(members[last]))
        members[kept] += members.pop(last)
        for other, amount in links.pop(last).items():
            del links[other][last]
            if other != kept:
                links[kept][other] = links[other][kept] = links[kept].get(other, 0) + amount
    return found
