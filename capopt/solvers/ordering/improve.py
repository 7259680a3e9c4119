"""Local search on a tour: swap two neighbouring runs of trains, which reverses nothing."""

import random

import numpy as np

from capopt.solvers.budget import Budget
from capopt.solvers.ordering.table import Ints, tour_s

MOST_TRAINS = 3_000
_NEAR = 6
_MOVE_WORK_S = 2e-5


def improved(gaps_s: Ints, tour: list[int], guide: Ints, kicks: int, budget: Budget) -> list[int]:
    """Iterated local search. `guide` ranks each class's likely followers, lowest first."""
    if not 8 <= len(tour) <= MOST_TRAINS:
        return tour
    classes = np.array(tour)
    ranks = guide[np.ix_(classes, classes)].astype(float)
    np.fill_diagonal(ranks, np.inf)
    search = _Improver(
        gaps_s[np.ix_(classes, classes)].tolist(), ranks.argsort(kind="stable")[:, :_NEAR].tolist()
    )
    chance = random.Random(budget.seed)
    best = search.descend(list(range(len(tour))), set(range(len(tour))), budget)
    best_s = tour_s(gaps_s, classes[best].tolist())
    for _ in range(kicks):
        if budget.spent:
            break
        kicked, touched = _kick(best, chance)
        trial = search.descend(kicked, touched, budget)
        if (trial_s := tour_s(gaps_s, classes[trial].tolist())) <= best_s:
            best, best_s = trial, trial_s
    return [tour[visit] for visit in best]


def _kick(order: list[int], chance: random.Random) -> tuple[list[int], set[int]]:
    """Put three short runs in reverse order: a move that no single swap undoes."""
    turn = chance.randrange(len(order))
    order = order[turn:] + order[:turn]
    a, b, c = sorted(chance.sample(range(1, min(len(order), 60)), 3))
    touched = {order[place + side] for place in (0, a, b, c) for side in (-1, 0)}
    return order[b:c] + order[a:b] + order[:a] + order[c:], touched


class _Improver:
    def __init__(self, gaps_s: list[list[int]], near: list[list[int]]) -> None:
        self._gaps_s, self._near = gaps_s, near

    def descend(self, order: list[int], pending: set[int], budget: Budget) -> list[int]:
        place = _places(order)
        while pending and not budget.spent:
            first = pending.pop()
            budget.charge(_MOVE_WORK_S)
            if move := self._best_swap(order, place, first):
                start = place[first] + 1
                order = order[start:] + order[:start]
                middle, end = move
                pending |= {order[at] for at in (-1, 0, middle - 1, middle, end - 1, end)}
                order = order[middle:end] + order[:middle] + order[end:]
                place = _places(order)
        return order

    def _best_swap(self, order: list[int], place: list[int], a: int) -> tuple[int, int] | None:
        """Turn a, b..c, d..e, f into a, d..e, b..c, f. Returns how far past b are d and f."""
        gaps, size = self._gaps_s, len(order)
        start = place[a] + 1
        b = order[start % size]
        best, move = 0, None
        for d in self._near[a]:
            if not (middle := (place[d] - start) % size):
                continue
            c = order[place[d] - 1]
            gain = gaps[a][b] + gaps[c][d] - gaps[a][d]
            for f in self._near[c]:
                if (end := (place[f] - start) % size) > middle:
                    e = order[place[f] - 1]
                    if (total := gain - gaps[c][f] + gaps[e][f] - gaps[e][b]) > best:
                        best, move = total, (middle, end)
        return move


def _places(order: list[int]) -> list[int]:
    places: list[int] = np.argsort(order).tolist()
    return places
