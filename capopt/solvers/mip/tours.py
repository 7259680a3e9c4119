"""A gap table as a mixed-integer program: transition counts, connected by a flow."""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pulp

from capopt.solvers.budget import Budget, OutOfTimeError
from capopt.solvers.mip.adapter import minimize
from capopt.solvers.ordering.flows import components, walk
from capopt.solvers.ordering.shortest import Ordering
from capopt.solvers.ordering.shortest import shortest_tour as quick_tour
from capopt.solvers.ordering.table import NEVER, Ints, tour_s
from capopt.solvers.rounding import MIP_ERROR, lower_bound, mip_can_prove

_MOST_CLASSES = 300


class TourMip:
    """Each class has from its least to its greatest count of trains."""

    def __init__(self, gaps_s: Ints, ranges: Sequence[tuple[int, int]]) -> None:
        self.problem = pulp.LpProblem("capopt", pulp.LpMinimize)
        new, add, size = self.problem.add_variable, self.problem.addConstraint, len(ranges)
        pairs = [(int(i), int(j)) for i, j in np.argwhere(gaps_s < NEVER)]
        self.counts = [new(f"count_{i}", *ranges[i], pulp.LpInteger) for i in range(size)]
        self.follows = {
            (i, j): new(f"follows_{i}_{j}", 0, min(ranges[i][1], ranges[j][1]), pulp.LpInteger)
            for i, j in pairs
        }
        self.length_s = pulp.lpSum(int(gaps_s[pair]) * x for pair, x in self.follows.items())
        # One class is the root, and sends a unit along the transitions to every class that runs.
        carries = {(i, j): new(f"carries_{i}_{j}", 0) for i, j in pairs if i != j}
        sure = next((i for i in range(size) if ranges[i][0]), None)
        roots = [new(f"root_{i}", 0, int(sure in (None, i)), pulp.LpInteger) for i in range(size)]
        add(pulp.lpSum(roots) <= 1)
        for pair, carried in carries.items():
            add(carried <= size * self.follows[pair])
        for i in range(size):
            runs = new(f"runs_{i}", int(ranges[i][0] > 0), 1, pulp.LpInteger)
            add(self.counts[i] <= ranges[i][1] * runs)
            add(_sum(self.follows, [(i, j) for j in range(size)]) == self.counts[i])
            add(_sum(self.follows, [(j, i) for j in range(size)]) == self.counts[i])
            kept = _sum(carries, [(j, i) for j in range(size)]) - _sum(
                carries, [(i, j) for j in range(size)]
            )
            add(kept >= runs - (size + 1) * roots[i])


def _sum(variables: dict[tuple[int, int], Any], keys: list[tuple[int, int]]) -> Any:
    return pulp.lpSum(variables[key] for key in keys if key in variables)


def shortest_tour(gaps_s: Ints, counts: Ints, name: str, budget: Budget) -> tuple[Ordering, str]:
    """The tour and what found it. The bound is the MIP's own."""
    tour, method = quick_tour(gaps_s, counts, budget, exact=False).tour, "greedy"
    bound_s = int(gaps_s.min(axis=1) @ counts)
    if len(counts) <= _MOST_CLASSES:
        possible = gaps_s < NEVER
        unit_s = int(np.gcd.reduce(gaps_s[possible])) or 1
        gaps = np.where(possible, gaps_s // unit_s, NEVER)
        mip = TourMip(gaps, [(count, count) for count in counts.tolist()])
        mip.problem.setObjective(mip.length_s)
        with suppress(OutOfTimeError):
            found, _, bound = minimize(mip.problem, name, budget)
            if (
                found
                and (better := _tour_of(mip, counts))
                and tour_s(gaps_s, better) <= tour_s(gaps_s, tour)
            ):
                tour, method = better, "mip"
            if math.isfinite(bound) and mip_can_prove(gaps[possible].max()):
                bound_s = max(bound_s, unit_s * lower_bound(bound, MIP_ERROR))
    return Ordering(tour, tour_s(gaps_s, tour), bound_s), method


def _tour_of(mip: TourMip, counts: Ints) -> list[int] | None:
    flow = np.zeros((len(counts), len(counts)), dtype=np.int64)
    for pair, variable in mip.follows.items():
        flow[pair] = round(variable.varValue or 0)
    balanced = (flow.sum(axis=0) == counts).all() and (flow.sum(axis=1) == counts).all()
    connected = not components(len(counts), *np.nonzero(flow)).any()
    return walk(flow) if balanced and connected else None
