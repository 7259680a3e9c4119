"""Running CP-SAT within a budget."""

from threading import Event
from typing import NamedTuple

from ortools.sat.python import cp_model

from capopt.railway.durations import DAY_S
from capopt.solvers.budget import Budget
from capopt.solvers.graph.model import EventGraph

# Fitting trains into a cycle is difference logic, on which these parts of CP-SAT cost more than
# they find. The first alone takes a third of the time.
_LEAN = """
    use_linear3_for_no_overlap_2d_precedences: false
    transitive_precedences_work_limit: 0
    auto_detect_greater_than_at_least_one_of: false
    use_sat_inprocessing: false
    cp_model_probing_level: 0
    symmetry_level: 0
"""
FITTING = _LEAN + "linearization_level: 0 cp_model_presolve: false"
"""For any timetable at all. `fitting` tunes this to a line."""
SUMMING = _LEAN + "linearization_level: 2 max_presolve_iterations: 1"
"""For the least sum of waits, where without an LP the search takes off one second at a time."""
COUNTING = "linearization_level: 2"
"""For small models of counts and costs."""
_MANY_LOOPS = 12
_LARGEST_SUM_TO_PRESOLVE = 2**30


def fitting(graph: EventGraph) -> str:
    """CP-SAT's older propagator is often twice as fast. But it is slower with many loops or a
    very long cycle, and with even spacing it can take a hundred times as long."""
    spaced = any(path.train_class.even_within_s is not None for path in graph.paths)
    loops = sum(point.has_loops for point in graph.traffic.line.points)
    if spaced or loops > _MANY_LOOPS or graph.most_s > DAY_S:
        return FITTING
    return FITTING + " new_linear_propagation: false"


class Run(NamedTuple):
    """`finished` means proven: the solution is optimal, or there is none."""

    solver: cp_model.CpSolver
    found: bool
    finished: bool


def run(model: cp_model.CpModel, budget: Budget, tuning: str, unwanted: Event | None = None) -> Run:
    solver = cp_model.CpSolver()
    settings = solver.parameters
    settings.random_seed = budget.seed
    # One core a model: the search shares the cores out among models.
    settings.num_workers = 1
    # Left on, CP-SAT swallows Ctrl-C and removes Python's own handler.
    settings.catch_sigint_signal = False
    if budget.deterministic:
        settings.max_deterministic_time = budget.left_s
    else:
        settings.max_time_in_seconds = budget.left_s
    settings.merge_text_format(tuning)
    # Presolve adds up coefficients in 32 bits, and past that proves what is false (OR-Tools
    # 9.15). The search itself counts in 64 bits, and refuses a model that could overflow them.
    if settings.cp_model_presolve and _largest_sum(model) > _LARGEST_SUM_TO_PRESOLVE:
        settings.cp_model_presolve = False
    status = budget.run(lambda: solver.solve(model), solver.stop_search, unwanted)
    budget.charge(solver.deterministic_time + 0.002)
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused a model ({model.validate()}); a fault in capopt")
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return Run(solver, found, status in (cp_model.OPTIMAL, cp_model.INFEASIBLE))


def _largest_sum(model: cp_model.CpModel) -> int:
    """The most that a variable, the objective or the terms of a constraint could come to."""
    proto = model.proto
    sizes = [max(1, *map(abs, variable.domain)) for variable in proto.variables]
    sums = [
        (each.linear.vars, each.linear.coeffs) for each in proto.constraints if each.has_linear()
    ]
    if proto.has_objective():
        sums.append((proto.objective.vars, proto.objective.coeffs))
    totals = (sum(abs(c) * sizes[max(v, ~v)] for v, c in zip(*each, strict=True)) for each in sums)
    return max([0, *sizes, *totals])
