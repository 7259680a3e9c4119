"""The exact search for the least waiting at a fixed cycle."""

from collections.abc import Sequence

from capopt.railway.timetable import Timetable
from capopt.solvers.budget import Budget
from capopt.solvers.cpsat.line_model import hint_timetable, line_model
from capopt.solvers.cpsat.running import run
from capopt.solvers.graph.build import full_graph
from capopt.solvers.graph.placing import timetable_at
from capopt.solvers.graph.traffic import Traffic


def search_waiting(
    traffic: Traffic, timetable: Timetable, order: Sequence[str], budget: Budget
) -> tuple[Timetable | None, bool]:
    """The best timetable found, and whether it is proven. Raises OutOfTimeError."""
    cycle_s = timetable.cycle_s
    encoding = line_model(graph := full_graph(traffic, order, cycle_s, cycle_s), budget)
    # An overtake within a planned dwell costs no waiting, so it is counted by itself.
    free = [
        (each.choice, 1)
        for each in graph.overtakes
        if graph.paths[each.standing].least_stand_s(each.place)
        >= traffic.overtaking_stand_s(
            each.place, graph.paths[each.standing], graph.paths[each.passing]
        )
    ]
    weight = 1 + sum(graph.choices[choice].high for choice, _ in free)
    encoding.model.minimize(weight * encoding.waiting() + encoding.total(free))
    hint_timetable(encoding, timetable)
    budget.report("least waiting", cycle_s)
    solver, found, finished = run(encoding.model, budget)
    if finished and not found:
        raise RuntimeError("the model refuses a valid timetable; this is a fault in capopt")
    if not found:
        return None, False
    return timetable_at(graph, [solver.value(time) for time in encoding.times], cycle_s), finished
