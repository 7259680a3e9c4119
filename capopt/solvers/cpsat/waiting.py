"""The exact search for the least waiting at a fixed cycle."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from threading import Event

from capopt.railway.timetable import Timetable
from capopt.solvers.budget import Budget
from capopt.solvers.cpsat.line_model import hint_timetable, line_model
from capopt.solvers.cpsat.running import SUMMING, Run, fitting, run
from capopt.solvers.graph.build import full_graph
from capopt.solvers.graph.placing import timetable_at
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.rounding import lower_bound


def search_waiting(
    traffic: Traffic,
    timetable: Timetable,
    order: Sequence[str],
    budget: Budget,
    below_s: int | None = None,
) -> tuple[Timetable | None, int]:
    """The best timetable found, which waits less than `below_s` if that is given, and a proven
    lower bound on the waiting. Raises OutOfTimeError."""
    cycle_s = timetable.cycle_s
    encoding = line_model(graph := full_graph(traffic, order, cycle_s, cycle_s, budget), budget)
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
    if below_s is not None:
        encoding.model.add(encoding.waiting() < below_s)
    hint_timetable(encoding, timetable)
    budget.report("least waiting", cycle_s)
    # Neither tuning is always the faster, so they race, or on one core take turns.
    settled = Event()

    def attempt(tuning: str, share: float) -> Run | None:
        if settled.is_set():
            return None
        result = run(encoding.model, budget.slice(share), tuning, settled)
        if result.finished:
            settled.set()
        return result

    with ThreadPoolExecutor(min(budget.workers, 2)) as pool:
        shares = (1 if budget.workers > 1 else 0.5, 1)
        runs = [each for each in pool.map(attempt, (SUMMING, fitting(graph)), shares) if each]
    solvers = [each.solver for each in runs if each.found]
    if settled.is_set() and not solvers:
        if below_s is None:
            raise RuntimeError("the model refuses a valid timetable; this is a fault in capopt")
        return None, below_s
    if not solvers:
        return None, 0
    best = min(solvers, key=lambda solver: solver.objective_value)
    found = timetable_at(graph, [best.value(time) for time in encoding.times], cycle_s)
    if settled.is_set():
        return found, best.value(encoding.waiting())
    return found, max(lower_bound(each.best_objective_bound) // weight for each in solvers)
