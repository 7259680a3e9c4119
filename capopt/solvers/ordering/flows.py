"""Transition counts: how often each class follows each other. A connected set of them is a tour."""

import numpy as np
from ortools.graph.python import min_cost_flow

from capopt.solvers.ordering.table import NEVER, Ints


def cheapest_flow(gaps_s: Ints, counts: Ints) -> Ints:
    """The transportation problem: every train has one follower, connected or not."""
    size = len(counts)
    most = most_transitions(gaps_s, counts)
    leaders, followers = np.nonzero(most)
    solver = min_cost_flow.SimpleMinCostFlow()
    arcs = solver.add_arcs_with_capacity_and_unit_cost(
        leaders.astype(np.int32),
        (followers + size).astype(np.int32),
        most[leaders, followers],
        gaps_s[leaders, followers],
    )
    solver.set_nodes_supplies(np.arange(2 * size, dtype=np.int32), np.r_[counts, -counts])
    if solver.solve() != solver.OPTIMAL:
        raise RuntimeError("the transportation problem failed; this is a fault in capopt")
    flow = np.zeros_like(gaps_s)
    flow[leaders, followers] = solver.flows(arcs)
    return flow


def most_transitions(gaps_s: Ints, counts: Ints) -> Ints:
    most: Ints = np.minimum.outer(counts, counts)
    if len(counts) > 1:
        np.fill_diagonal(most, counts - 1)
    most[gaps_s >= NEVER] = 0
    return most


def components(size: int, leaders: Ints, followers: Ints) -> Ints:
    """For each class, the lowest class that these transitions connect it to."""
    root = list(range(size))

    def find(node: int) -> int:
        while root[node] != node:
            root[node] = root[root[node]]
            node = root[node]
        return node

    for one, other in zip(leaders.tolist(), followers.tolist(), strict=True):
        one, other = find(one), find(other)
        root[max(one, other)] = min(one, other)
    return np.array([find(node) for node in range(size)], dtype=np.int64)


def patched(gaps_s: Ints, flow: Ints) -> Ints:
    """Join separate circuits into one, each time by the cheapest swap of two followers."""
    flow = flow.copy()
    label = components(len(flow), *np.nonzero(flow))
    leaders, followers = np.nonzero(flow)
    while (label != label[0]).any():
        names, sizes = np.unique(label, return_counts=True)
        smallest = names[sizes.argmin()]
        used = flow[leaders, followers] > 0
        leaders, followers = leaders[used], followers[used]
        inside = label[leaders] == smallest
        a, b, c, d = leaders[inside], followers[inside], leaders[~inside], followers[~inside]
        extra_s = gaps_s[np.ix_(a, d)] + gaps_s[np.ix_(c, b)].T
        extra_s -= gaps_s[a, b][:, None] + gaps_s[c, d]
        i, j = np.unravel_index(extra_s.argmin(), extra_s.shape)
        np.add.at(flow, ([a[i], c[j], a[i], c[j]], [b[i], d[j], d[j], b[i]]), [-1, -1, 1, 1])
        leaders, followers = np.r_[leaders, a[i], c[j]], np.r_[followers, d[j], b[i]]
        label[label == smallest] = label[c[j]]
    return flow


def walk(flow: Ints) -> list[int]:
    """An Euler circuit of connected transition counts, with each class's own trains together."""
    left = [
        [int(j) for j in np.nonzero(row)[0] if j != i for _ in range(row[j])]
        for i, row in enumerate(flow)
    ]
    circuit, trail = [], [int(np.nonzero(flow)[0][0])]
    while trail:
        if left[trail[-1]]:
            trail.append(left[trail[-1]].pop())
        else:
            circuit.append(trail.pop())
    repeats = np.diagonal(flow).tolist()
    tour = []
    for node in circuit[:0:-1] or circuit:
        tour += [node] * (repeats[node] + (len(circuit) > 1))
        repeats[node] = 0
    return tour


def flow_of(size: int, tour: list[int]) -> Ints:
    cells = np.array(tour) * size + np.roll(tour, -1)
    return np.bincount(cells, minlength=size * size).reshape(size, size)
