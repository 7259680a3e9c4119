"""The best ordering of each stretch by itself is a bound on the whole line."""

from capopt.solvers.bounds.stretches import MOST_CLASSES, reach_table, reaches
from capopt.solvers.budget import Budget
from capopt.solvers.graph.assumptions import Premise
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.ordering.shortest import shortest_tour
from capopt.solvers.ordering.table import tour_s

_ENTRY_WORK_S = 1e-8


def ordering_bound_s(traffic: Traffic, known_s: int, budget: Budget) -> int:
    """At least `known_s`. The longest stretches go first, since they tend to bind."""
    if not traffic.allows(Premise.ALWAYS_APART):
        return known_s
    for reach in sorted(reaches(traffic), key=lambda reach: reach.low - reach.high):
        work_s = _ENTRY_WORK_S * len(reach.paths) ** 2 * (reach.high - reach.low)
        if len(reach.paths) > MOST_CLASSES or work_s >= budget.left_s:
            continue
        budget.charge(work_s)
        table, counts = reach_table(traffic, reach), reach.counts
        in_blocks = [number for number, count in enumerate(counts) for _ in range(count)]
        if tour_s(table.gaps_s, in_blocks) > known_s:
            known_s = max(known_s, shortest_tour(table.gaps_s, counts, budget.slice(0.5)).bound_s)
    return known_s
