"""Running CP-SAT within a budget."""

from threading import Event
from typing import NamedTuple

from ortools.sat.python import cp_model

from capopt.solvers.budget import Budget

# Timetabling is difference logic, on which these parts of CP-SAT cost more than they find.
# The first alone takes a third of the time.
_TIMETABLING = """
    use_linear3_for_no_overlap_2d_precedences: false
    transitive_precedences_work_limit: 0
    auto_detect_greater_than_at_least_one_of: false
    use_sat_inprocessing: false
    linearization_level: 0
    cp_model_presolve: false
    cp_model_probing_level: 0
    symmetry_level: 0
"""
_PORTFOLIO = """
    subsolvers: ["no_lp", "quick_restart_no_lp"]
    use_feasibility_jump: false
"""
_COUNTING = "linearization_level: 2 num_workers: 1"


class Run(NamedTuple):
    """`finished` means proven: the solution is optimal, or there is none."""

    solver: cp_model.CpSolver
    found: bool
    finished: bool


def run(
    model: cp_model.CpModel, budget: Budget, *, with_lp: bool = False, unwanted: Event | None = None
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
    settings.merge_text_format(
        _COUNTING if with_lp else _TIMETABLING + _PORTFOLIO * (budget.workers > 1)
    )
    status = budget.run(lambda: solver.solve(model), solver.stop_search, unwanted)
    budget.charge(solver.deterministic_time + 0.002)
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused a model ({model.validate()}); a fault in capopt")
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return Run(solver, found, status in (cp_model.OPTIMAL, cp_model.INFEASIBLE))
