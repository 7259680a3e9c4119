"""The one place that talks to PuLP's solvers."""

import math
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import pulp

from capopt.railway.errors import InputError, listing, suggestion
from capopt.solvers.budget import Budget

_SHORT_NAMES = {"cbc": "PULP_CBC_CMD", "glpk": "GLPK_CMD", "scip": "SCIP_PY", "cplex": "CPLEX_PY"}


class Solved(NamedTuple):
    """`found` means that the variables hold something worth re-timing, not that it is valid.

    `bound` is the least that a minimized objective can be, as far as the solver says.
    """

    found: bool
    finished: bool
    bound: float


def pulp_name(typed: str) -> str | None:
    known = {name.lower(): name for name in pulp.listSolvers()} | _SHORT_NAMES
    return known.get(typed.strip().lower())


def installed_name(typed: str) -> str:
    name = pulp_name(typed)
    if name is None:
        hint = suggestion(typed, pulp.listSolvers())
        raise InputError(f'--solver: PuLP knows no solver "{typed}". {hint}')
    if not _is_installed(name):
        others = listing(filter(_is_installed, pulp.listSolvers()))
        raise InputError(f"--solver: {name} is not installed. Install it, or use one of: {others}.")
    return name


def _is_installed(name: str) -> bool:
    try:
        return bool(pulp.getSolver(name, msg=False).available())
    except (pulp.PulpSolverError, TypeError):
        return False


class _Highs(pulp.HiGHS):  # type: ignore[misc]
    def callSolver(self, lp: Any) -> None:
        lp.solverModel.HandleUserInterrupt = True
        super().callSolver(lp)


def minimize(problem: pulp.LpProblem, name: str, budget: Budget) -> Solved:
    """Raises OutOfTimeError if no time is left to begin."""
    budget.check()
    limit_s = budget.left_s
    if name == "HiGHS":
        solver = _Highs(msg=False, timeLimit=limit_s, gapRel=0, gapAbs=0, random_seed=budget.seed)
    else:
        try:
            solver = pulp.getSolver(name, msg=False, timeLimit=math.ceil(limit_s), gapRel=0)
        except TypeError:
            solver = pulp.getSolver(name, msg=False, timeLimit=math.ceil(limit_s))

    def stop() -> None:
        with suppress(AttributeError):
            problem.solverModel.cancelSolve()

    try:
        budget.run(lambda: problem.solve(solver), stop)
    except pulp.PulpSolverError as error:
        if budget.spent:
            return Solved(False, False, -math.inf)
        raise InputError(f"--solver: {name} failed: {error}") from None
    found = problem.sol_status in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible)
    if name == "HiGHS":
        model = problem.solverModel
        status = model.getModelStatus().name
        if status == "kInfeasible":
            return Solved(False, True, math.inf)
        if status != "kOptimal":
            return Solved(
                found, False, model.getInfo().mip_dual_bound if problem.isMIP() else -math.inf
            )
    # PuLP calls some stopped runs optimal or infeasible, so one that used up its time is neither.
    elif budget.spent:
        return Solved(found, False, -math.inf)
    elif problem.status == pulp.LpStatusInfeasible:
        return Solved(False, True, math.inf)
    elif problem.sol_status != pulp.LpSolutionOptimal:
        return Solved(found, False, -math.inf)
    return Solved(True, True, pulp.value(problem.objective) or 0)


def model_text(problem: pulp.LpProblem, suffix: str) -> str:
    """The model in LP or MPS form."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "model")
        if suffix == ".lp":
            problem.writeLP(str(path))
        else:
            # Plain MPS always minimizes, and CBC refuses the OBJSENSE section that says otherwise.
            problem.writeMPS(str(path), mpsSense=pulp.LpMinimize)
            if problem.sense == pulp.LpMaximize:
                return f"* The objective is negated, to be minimized.\n{path.read_text()}"
        return path.read_text()
