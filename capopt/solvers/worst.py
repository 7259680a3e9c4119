"""The order that needs the longest cycle, on an instance with no loops, waiting or spacing."""

from typing import NamedTuple

import numpy as np

from capopt.railway.instance import Instance
from capopt.railway.timetable import Timetable
from capopt.solvers.bounds.stretches import Reach, ordering_table, reach_table
from capopt.solvers.budget import Budget
from capopt.solvers.choice import Solver
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.ordering.flows import walk
from capopt.solvers.ordering.shortest import shortest_tour
from capopt.solvers.ordering.table import NEVER, GapTable, Ints, stated_table, tour_s
from capopt.solvers.shortest import shortest_cycle

_MOST_CLASSES_TO_CHOOSE_FROM = 150


class Worst(NamedTuple):
    """No order needs more than `bound_s`. The timetable is None if time ran out."""

    timetable: Timetable | None
    bound_s: int
    method: str


def worst_order(instance: Instance, solver: Solver, budget: Budget) -> Worst:
    if instance.line is None:
        table, only_next_binds = stated_table(instance), True
        slowness = np.where(table.gaps_s < NEVER, table.gaps_s, 0).sum(axis=1)
    else:
        traffic = Traffic(instance)
        whole = Reach(traffic.paths[0].low, traffic.paths[0].high, traffic.paths)
        simple = ordering_table(traffic)
        table, only_next_binds = simple or reach_table(traffic, whole), simple is not None
        slowness = np.array([each.journey_s for each in instance.running])
    counts = table.counts(instance)
    tour, method = _alternating(slowness, counts), "greedy"
    exact = solver.kind != "greedy"
    search = _longest_tour if only_next_binds else _longest_part_tour
    found, bound_s = search(table, counts, exact, budget.slice(0.9))
    if exact and found and tour_s(table.gaps_s, found) >= tour_s(table.gaps_s, tour):
        left_over = counts - np.bincount(found, minlength=len(counts))
        tour, method = found + np.repeat(np.arange(len(counts)), left_over).tolist(), "ordering"
    order = [table.class_ids[number] for number in tour]
    closest = shortest_cycle(instance, Solver(), budget.grace(max(budget.left_s, 5)), order=order)
    return Worst(closest.timetable if closest.settled else None, max(bound_s, 1), method)


def _alternating(slowness: Ints, counts: Ints) -> list[int]:
    """Oh and Hong's order, train by train: slowest, fastest, second slowest, and so on."""
    ranked = np.argsort(-slowness, kind="stable")
    trains = np.repeat(ranked, counts[ranked]).tolist()
    return [trains[-1 - rank // 2 if rank % 2 else rank // 2] for rank in range(len(trains))]


def _longest_tour(
    table: GapTable, counts: Ints, exact: bool, budget: Budget
) -> tuple[list[int], int]:
    possible = table.gaps_s < NEVER
    top_s = int(table.gaps_s[possible].max())
    found = shortest_tour(
        np.where(possible, top_s - table.gaps_s, NEVER), counts, budget, exact=exact
    )
    return found.tour, top_s * int(counts.sum()) - found.bound_s


def _longest_part_tour(
    table: GapTable, counts: Ints, exact: bool, budget: Budget
) -> tuple[list[int], int]:
    """Where a headway reaches past the next train, a chain may skip trains. Any chain is a tour
    of some of the trains, and putting the others in its way cannot shorten it."""
    bound_s = int(table.gaps_s.max(axis=1) @ counts)
    if not exact or len(counts) > _MOST_CLASSES_TO_CHOOSE_FROM:
        return [], bound_s
    from capopt.solvers.cpsat.mixes import MixModel

    model = MixModel({key: (0, int(n)) for key, n in zip(table.class_ids, counts, strict=True)})
    mix = model.maximize(model.add_tour(table), budget)
    return walk(mix.flows[0]) if mix.counts else [], int(min(bound_s, mix.bound))
