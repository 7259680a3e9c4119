"""The exact search for the shortest cycle."""

import math
from collections.abc import Sequence

from ortools.sat.python import cp_model

from capopt.railway.timetable import Timetable
from capopt.solvers.budget import Budget
from capopt.solvers.cpsat.encoding import Encoding
from capopt.solvers.cpsat.running import run
from capopt.solvers.graph.build import build_graph
from capopt.solvers.graph.implied import implied_limits
from capopt.solvers.graph.placing import choice_values, node_times, origins, timetable_at
from capopt.solvers.graph.sizing import roster
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.outcome import Outcome
from capopt.solvers.retime import retimed

_STALE_SOLUTIONS = 4


def full_encoding(
    traffic: Traffic, order: Sequence[str], least_s: int, most_s: int, budget: Budget
) -> Encoding:
    graph = build_graph(traffic, roster(traffic, order), least_s, most_s, in_order=bool(order))
    encoding = Encoding(graph, least_s, most_s, budget)
    encoding.add_arcs(graph.arcs)
    encoding.add_limits(graph.limits)
    encoding.add_limits(implied_limits(graph))
    return encoding


def hint_timetable(encoding: Encoding, timetable: Timetable) -> None:
    times = node_times(encoding.graph, timetable, origins(encoding.graph, timetable)[0])
    encoding.hint(times, timetable.cycle_s, choice_values(encoding.graph, times, timetable.cycle_s))


def search(
    traffic: Traffic, order: Sequence[str], outcome: Outcome, most_s: int, budget: Budget
) -> None:
    """Settle every cycle up to `most_s`, or as many as the budget allows."""
    encoding = full_encoding(traffic, order, outcome.bound_s, most_s, budget)
    encoding.model.minimize(encoding.cycle)
    while outcome.bound_s <= most_s and not budget.spent:
        _descend(encoding, outcome, most_s, budget)
        most_s = min(most_s, outcome.wanted_s)


def _descend(encoding: Encoding, outcome: Outcome, most_s: int, budget: Budget) -> None:
    """One run. It ends early if the solver creeps down by seconds where re-timing has leapt."""
    graph, stale = encoding.graph, 0
    encoding.model.add_linear_constraint(encoding.cycle, outcome.bound_s, most_s)

    def on_solution(found: cp_model.CpSolverSolutionCallback) -> None:
        nonlocal stale
        times = [found.value(time) for time in encoding.times]
        timetable = timetable_at(graph, times, found.value(encoding.cycle))
        timetable = retimed(graph.traffic, timetable, outcome.bound_s, budget, graph.in_order)
        stale += not outcome.offer(timetable, "cpsat")
        outcome.report(budget, "search")
        if outcome.settled or stale >= _STALE_SOLUTIONS:
            found.stop_search()

    def on_bound(bound_s: float) -> None:
        budget.report(
            "search", outcome.timetable and outcome.timetable.cycle_s, max(bound_s, outcome.bound_s)
        )

    solver, found, finished = run(
        encoding.model, budget, on_solution=on_solution, on_bound=on_bound
    )
    if finished and not found:
        outcome.prove(most_s + 1)
    else:
        outcome.prove(min(math.floor(solver.best_objective_bound), most_s + 1))
