"""Running CP-SAT within a budget."""

from collections.abc import Callable
from typing import NamedTuple

from ortools.sat.python import cp_model

from capopt.solvers.budget import Budget

OnSolution = Callable[[cp_model.CpSolverSolutionCallback], None]


class Run(NamedTuple):
    """`finished` means proven: the solution is optimal, or there is none."""

    solver: cp_model.CpSolver
    found: bool
    finished: bool


class _Listener(cp_model.CpSolverSolutionCallback):
    def __init__(self, on_solution: OnSolution) -> None:
        super().__init__()
        self._on_solution = on_solution

    def on_solution_callback(self) -> None:
        self._on_solution(self)


def run(
    model: cp_model.CpModel,
    budget: Budget,
    *,
    with_lp: bool = False,
    on_solution: OnSolution | None = None,
    on_bound: Callable[[float], None] | None = None,
) -> Run:
    """Timetabling models do best without an LP; counting models need one."""
    solver = cp_model.CpSolver()
    settings = solver.parameters
    settings.random_seed = budget.seed
    settings.num_workers = budget.workers
    # Left on, CP-SAT swallows Ctrl-C and removes Python's own handler.
    settings.catch_sigint_signal = False
    if budget.deterministic:
        settings.max_deterministic_time = budget.left_s
    else:
        settings.max_time_in_seconds = budget.left_s
    if with_lp:
        settings.linearization_level = 2
        settings.num_workers = 1
    else:
        settings.linearization_level = 0
        settings.cp_model_probing_level = 0
        settings.symmetry_level = 0
        settings.max_presolve_iterations = 1
        if budget.workers > 1:
            settings.subsolvers.extend(["no_lp", "quick_restart_no_lp"])
            settings.num_full_subsolvers = budget.workers
            settings.use_lns = settings.use_feasibility_jump = False
    solver.best_bound_callback = on_bound
    listener = on_solution and _Listener(on_solution)
    status = budget.run(lambda: solver.solve(model, listener), solver.stop_search)
    budget.charge(solver.deterministic_time + 0.002)
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused a model ({model.validate()}); a fault in capopt")
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return Run(solver, found, status in (cp_model.OPTIMAL, cp_model.INFEASIBLE))
