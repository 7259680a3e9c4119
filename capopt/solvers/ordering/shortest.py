"""The shortest tour through a gap table. Its time does not depend on the counts."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from capopt.solvers.budget import Budget, OutOfTimeError
from capopt.solvers.ordering.branching import Incumbent, branch_and_cut
from capopt.solvers.ordering.flows import cheapest_flow, flow_of, patched, walk
from capopt.solvers.ordering.table import NEVER, Ints, alike_groups, tour_s

_FLOW_WORK_S = 3e-6


class Ordering(NamedTuple):
    """A tour as the class of each train, and a lower bound on the length of any."""

    tour: list[int]
    length_s: int
    bound_s: int


def shortest_tour(
    gaps_s: Ints,
    counts: Ints,
    budget: Budget,
    *,
    exact: bool = True,
    enough_s: int = 0,
    on_change: Callable[[int, int], None] | None = None,
) -> Ordering:
    """Every count is above 0.

    The transportation bound and its tour come first. They are all, unless the search is `exact`
    and that tour is longer than `enough_s`.
    """
    if counts.sum() == 1:
        return Ordering([0], int(gaps_s[0, 0]), int(gaps_s[0, 0]))
    groups = alike_groups(gaps_s, counts)
    firsts = [group[0] for group in groups]
    merged_s = gaps_s[np.ix_(firsts, firsts)]
    merged_counts = np.array([counts[group].sum() for group in groups])
    for number, group in enumerate(groups):
        if len(group) > 1:
            merged_s[number, number] = gaps_s[group[0], group[1]]
        elif merged_counts[number] == 1:
            merged_s[number, number] = NEVER
    unit_s = int(np.gcd.reduce(merged_s[merged_s < NEVER])) or 1
    costs = np.where(merged_s < NEVER, merged_s // unit_s, NEVER)

    def changed(best: Incumbent) -> None:
        if on_change:
            on_change(best.cost * unit_s, best.bound * unit_s)

    best = _first_tour(costs, merged_counts, budget, changed)
    if exact and max(best.bound, enough_s // unit_s) < best.cost:
        with suppress(OutOfTimeError):
            branch_and_cut(best, merged_counts, budget)
    members = [iter(np.repeat(group, counts[group]).tolist()) for group in groups]
    tour = [next(members[group]) for group in walk(best.flow)]
    return Ordering(tour, tour_s(gaps_s, tour), best.bound * unit_s)


def _first_tour(
    costs: Ints, counts: Ints, budget: Budget, on_change: Callable[[Incumbent], None]
) -> Incumbent:
    work_s = _FLOW_WORK_S * costs.size
    # The flow solver cannot be stopped, so a large one is not begun without the time for it.
    if work_s > max(budget.left_s, 0.05):
        in_blocks = flow_of(len(counts), np.repeat(np.arange(len(counts)), counts).tolist())
        return Incumbent(costs, in_blocks, int(costs.min(axis=1) @ counts), on_change)
    budget.charge(work_s)
    flow = cheapest_flow(costs, counts)
    return Incumbent(costs, patched(costs, flow), int((costs * flow).sum()), on_change)
