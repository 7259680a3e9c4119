"""The shortest cycle where a gap table says all."""

from collections.abc import Sequence

from capopt.railway.instance import Instance
from capopt.solvers.budget import Budget
from capopt.solvers.choice import Solver
from capopt.solvers.ordering.shortest import Ordering, shortest_tour
from capopt.solvers.ordering.table import GapTable, tour_s
from capopt.solvers.ordering.timetables import tour_timetable
from capopt.solvers.outcome import Outcome


def search_table(
    instance: Instance,
    table: GapTable,
    order: Sequence[str],
    solver: Solver,
    outcome: Outcome,
    budget: Budget,
) -> None:
    method = "greedy" if solver.kind == "greedy" else "ordering"
    if order:
        number = {class_id: place for place, class_id in enumerate(table.class_ids)}
        tour = [number[class_id] for class_id in order]
        length_s = tour_s(table.gaps_s, tour)
        found, method = Ordering(tour, length_s, length_s), "ordering"
    elif solver.kind == "mip":
        from capopt.solvers.mip.tours import shortest_tour as shortest_by_mip

        found, method = shortest_by_mip(table.gaps_s, table.counts(instance), solver.name, budget)
    else:
        found = shortest_tour(
            table.gaps_s,
            table.counts(instance),
            budget,
            exact=solver.kind != "greedy",
            enough_s=outcome.bound_s,
            on_change=lambda best_s, bound_s: budget.report("ordering", best_s, bound_s),
        )
    outcome.prove(found.bound_s)
    if found.length_s <= outcome.wanted_s and not outcome.settled:
        outcome.offer(tour_timetable(instance, table, found.tour, outcome.bound_s), method)
