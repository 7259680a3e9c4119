"""Branch and cut: the exact search for the shortest tour."""

import heapq
import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count

import numpy as np
from numpy.typing import NDArray

from capopt.solvers.budget import Budget
from capopt.solvers.ordering.flows import (
    cheapest_flow,
    components,
    flow_of,
    most_transitions,
    patched,
    walk,
)
from capopt.solvers.ordering.improve import MOST_TRAINS, improved
from capopt.solvers.ordering.relaxation import Floats, Relaxation, Solution
from capopt.solvers.ordering.table import Ints
from capopt.solvers.rounding import lower_bound

_FIRST_COLUMNS = 5
_CANDIDATES = 5
_WHOLE = 1e-6

_Branch = tuple[int, float, float]
"""A column and its new lower and upper bound."""


@dataclass
class Incumbent:
    """The best connected transition counts so far, and a bound on any."""

    costs: Ints
    flow: Ints
    bound: int
    on_change: Callable[["Incumbent"], None]

    def __post_init__(self) -> None:
        self.cost = int((self.costs * self.flow).sum())

    def offer(self, flow: Ints) -> None:
        if (cost := int((self.costs * flow).sum())) < self.cost:
            self.flow, self.cost = flow, cost
            self.on_change(self)

    def prove(self, bound: float) -> None:
        if (whole := min(lower_bound(bound), self.cost)) > self.bound:
            self.bound = whole
            self.on_change(self)


def branch_and_cut(best: Incumbent, counts: Ints, budget: Budget) -> None:
    """Improve `best` until it is proven. Raises OutOfTimeError if the budget ends first."""
    most = most_transitions(best.costs, counts)
    root, solution, reduced, bound = _root(best, counts, most, budget)
    best.prove(bound)
    if best.bound < best.cost:
        _round(best, root, solution, reduced, 4 * len(counts), budget)
    # Only transitions with a small reduced cost can be in a short tour. Seek such a tour first,
    # among few of them, and widen the search only when there is none.
    ranked = np.sort(reduced[most > 0])
    columns = 12 * len(counts)
    while best.bound < best.cost:
        ceiling = best.cost - 1
        if columns < len(ranked):
            ceiling = min(ceiling, max(math.floor(bound + ranked[columns]), best.bound))
        relaxation = Relaxation(best.costs, counts, most)
        relaxation.add_columns(bound + reduced <= ceiling)
        relaxation.add_cuts(root.cuts)
        _explore(best, relaxation, reduced, ceiling, budget)
        best.prove(ceiling + 1)
        columns = 3 * max(columns, len(relaxation.leaders))


def _root(
    best: Incumbent, counts: Ints, most: Ints, budget: Budget
) -> tuple[Relaxation, Solution, Floats, float]:
    relaxation = Relaxation(best.costs, counts, most)
    relaxation.add_columns((best.flow > 0) | _lowest(np.where(most > 0, best.costs, np.inf)))
    while True:
        solution = relaxation.solve_with_cuts(budget)
        assert solution is not None, "the columns hold a tour"
        reduced, bound = relaxation.price(solution)
        best.prove(bound)
        promising = np.where(most > 0, reduced, np.inf)
        promising[relaxation.leaders, relaxation.followers] = np.inf
        if best.bound == best.cost or not relaxation.add_columns(
            (promising < -_WHOLE) & _lowest(promising)
        ):
            relaxation.drop_slack_cuts(solution)
            return relaxation, solution, reduced, bound


def _lowest(values: Floats) -> NDArray[np.bool_]:
    """The few lowest entries of each row and of each column."""
    chosen = np.zeros(values.shape, dtype=bool)
    for view, marks in ((values, chosen), (values.T, chosen.T)):
        np.put_along_axis(marks, view.argsort(kind="stable")[:, :_FIRST_COLUMNS], True, axis=1)
    return chosen


def _round(
    best: Incumbent, lp: Relaxation, solution: Solution, reduced: Floats, kicks: int, budget: Budget
) -> None:
    """A tour that follows the fractional solution where it can."""
    liking = np.zeros(reduced.shape)
    liking[lp.leaders, lp.followers] = np.minimum(solution.amounts, 1)
    scale = max(best.cost - best.bound, 1)
    guide = np.round(1000 * (np.clip(reduced / scale, 0, 1000) + 1 - liking)).astype(np.int64)
    flow = patched(best.costs, cheapest_flow(np.where(lp.most > 0, guide, best.costs), lp.counts))
    if lp.counts.sum() <= MOST_TRAINS:
        ranks = np.where(lp.most > 0, guide, guide.max() + 1)
        flow = flow_of(lp.size, improved(best.costs, walk(flow), ranks, kicks, budget))
    best.offer(flow)


def _explore(
    best: Incumbent, lp: Relaxation, reduced: Floats, ceiling: int, budget: Budget
) -> None:
    """Search, lowest bound first, for the best tour that costs at most `ceiling`."""
    widest, ticket = lp.upper.copy(), count()
    history: dict[int, float] = {}
    open_nodes: list[tuple[float, int, tuple[_Branch, ...]]] = [(best.bound, next(ticket), ())]
    solved = 0
    while open_nodes and open_nodes[0][0] <= (enough := min(ceiling, best.cost - 1)):
        node_bound, _, branches = heapq.heappop(open_nodes)
        best.prove(node_bound)
        lower, upper = np.zeros(len(widest)), widest.copy()
        for column, low, high in branches:
            lower[column], upper[column] = low, high
        lp.restrict(lower, upper)
        solution = lp.solve_with_cuts(budget, enough) if len(widest) else None
        if solution is None or solution.bound > enough:
            continue
        solved += 1
        fractional = np.abs(solution.amounts - np.round(solution.amounts)) > _WHOLE
        if not fractional.any():
            _accept(best, lp, solution)
            # Rounding can leave the bound a hair short; then the node is still open.
            if solution.bound > min(ceiling, best.cost - 1) or (lower == upper).all():
                continue
            fractional = lower < upper
        if solved % 16 == 0:
            _round(best, lp, solution, reduced, lp.size // 4, budget)
        if solved % 4 == 0:
            lp.drop_slack_cuts(solution)
        for child_bound, branch in _split(lp, solution, fractional, enough, history, budget):
            heapq.heappush(open_nodes, (child_bound, -next(ticket), (*branches, branch)))


def _accept(best: Incumbent, lp: Relaxation, solution: Solution) -> None:
    flow = np.zeros_like(best.flow)
    flow[lp.leaders, lp.followers] = np.round(solution.amounts)
    balanced = (flow.sum(axis=0) == lp.counts).all() and (flow.sum(axis=1) == lp.counts).all()
    if balanced and not components(lp.size, *np.nonzero(flow)).any():
        best.offer(flow)


def _split(
    lp: Relaxation,
    solution: Solution,
    fractional: NDArray[np.bool_],
    enough: int,
    history: dict[int, float],
    budget: Budget,
) -> list[tuple[float, _Branch]]:
    """Try a few columns, and branch on the one that raises both halves' bounds the most."""
    lower, upper = lp.lower, lp.upper
    columns = np.nonzero(fractional)[0]
    evenness = np.abs(solution.amounts[columns] % 1 - 0.5)
    by_evenness = columns[
        np.lexsort((-lp.costs[lp.leaders, lp.followers][columns], evenness.round(1)))
    ].tolist()
    known = sorted((c for c in by_evenness if c in history), key=lambda c: -history[c])
    fresh = [column for column in by_evenness if column not in history]
    trials = []
    for column in known[:2] + fresh[:_CANDIDATES]:
        below = min(math.floor(solution.amounts[column] + _WHOLE), upper[column] - 1)
        halves = []
        for low, high in ((lower[column], below), (below + 1, upper[column])):
            trial_lower, trial_upper = lower.copy(), upper.copy()
            trial_lower[column], trial_upper[column] = low, high
            lp.restrict(trial_lower, trial_upper)
            half = lp.solve(budget)
            bound = math.inf if half is None else max(half.bound, solution.bound)
            halves.append((bound, (column, float(low), float(high))))
        gains = [min(bound, enough + 1) - solution.bound + 0.01 for bound, _ in halves]
        history[column] = gains[0] * gains[1]
        trials.append((history[column], halves))
    return [half for half in max(trials)[1] if half[0] <= enough]
