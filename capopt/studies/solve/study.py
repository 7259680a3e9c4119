"""What is the shortest cycle for these trains?"""

from collections.abc import Sequence
from dataclasses import replace

from capopt.questions.public import takes_path
from capopt.railway.errors import InputError
from capopt.railway.instance import Instance
from capopt.railway.progress import OnProgress
from capopt.results.result import Options, Result
from capopt.solvers.bounds.stretches import MOST_CLASSES
from capopt.solvers.budget import Budget, budgeted
from capopt.solvers.chain import binding_chain
from capopt.solvers.choice import Solver, solver_named
from capopt.solvers.graph.assumptions import Premise
from capopt.solvers.graph.traffic import Traffic, allows
from capopt.solvers.outcome import NO_LIMIT_S, Outcome
from capopt.solvers.retime import retimed
from capopt.solvers.shortest import shortest_cycle
from capopt.solvers.worst import worst_order
from capopt.studies.advice import warn_about
from capopt.studies.finishing import before_finishing, checked, status_of, with_least_waiting
from capopt.studies.problem import posed, require_trains
from capopt.studies.remedies import explained
from capopt.studies.solve.next_minute import next_minute

_CHAIN_S = 2.0
_REASON_S = 20.0


@takes_path
def solve(
    instance: Instance,
    *,
    order: Sequence[str] = (),
    worst: bool = False,
    cycle_s: int | None = None,
    keep_s: int | None = None,
    build: Sequence[str] = (),
    solver: str = "auto",
    time_limit_s: float = 60,
    workers: int | None = None,
    seed: int = 0,
    deterministic: bool = False,
    on_progress: OnProgress | None = None,
) -> Result:
    """The shortest repeating cycle, with the least waiting, and what is proven about it.

    `order` lists the class of each train as they start, and sets the counts. `worst` asks for
    the order that needs the longest cycle, and `cycle_s` whether the trains fit exactly that.
    `keep_s` keeps today's trains to within that of their `departs`; with any clock times, the
    cycle asked for is the period. `build` names projects to carry out first. Ctrl-C ends the
    search with the best so far.
    """
    with budgeted(time_limit_s, workers, seed, deterministic, on_progress) as budget:
        options = Options(tuple(order), cycle_s, worst, tuple(dict.fromkeys(build)), keep_s=keep_s)
        problem = posed(instance, options)
        if problem.uses_clock:
            options = replace(options, cycle_s=problem.period_s)
        require_trains(problem)
        chosen = solver_named(solver, deterministic)
        if not worst:
            warn_about(problem)
        answer = _worst if worst else searched
        result = answer(problem, options, chosen, before_finishing(budget, problem))
        return replace(result, elapsed_s=budget.elapsed_s, interrupted=budget.interrupted)


def searched(problem: Instance, options: Options, solver: Solver, budget: Budget) -> Result:
    """`solve` for a problem that is already posed, within a caller's budget."""
    outcome = shortest_cycle(
        problem,
        solver,
        budget.slice(0.96),
        order=options.order,
        least_s=options.cycle_s or 1,
        most_s=options.cycle_s or NO_LIMIT_S,
    )
    outcome.report(budget, "finishing")
    result = finished(problem, options, outcome, budget, search=solver.kind != "greedy")
    if result.status == "infeasible":
        reason = explained(problem, options.order, options.cycle_s, budget.slice(most_s=_REASON_S))
        return replace(result, reason=reason)
    if result.timetable and options.cycle_s is None and not problem.uses_clock:
        return replace(result, next_minute=next_minute(result, solver, budget))
    return result


def finished(
    problem: Instance, options: Options, outcome: Outcome, budget: Budget, *, search: bool
) -> Result:
    """A search's outcome as a result: least waiting, checked, and with its binding chain."""
    timetable, calm, chain = outcome.timetable, False, None
    in_order, free_cycle = bool(options.order), options.cycle_s is None and not problem.uses_clock
    while timetable is not None:
        timetable, calm = with_least_waiting(
            problem, timetable, options.order, budget, search=search
        )
        if outcome.settled:
            break
        # Other choices wait less, and may also allow a shorter cycle.
        grace = budget.grace(_CHAIN_S)
        if problem.line is None or not outcome.offer(
            retimed(Traffic(problem), timetable, outcome.bound_s, grace, in_order),
            outcome.method or "greedy",
        ):
            break
        timetable = outcome.timetable
    if timetable is not None and free_cycle:
        chain = binding_chain(problem, timetable, in_order, budget.grace(_CHAIN_S))
    status = status_of(outcome)
    return Result(
        question="solve",
        instance=problem,
        status=status,
        timetable=timetable and checked(problem, timetable),
        bound_s=outcome.bound_s if free_cycle and status != "infeasible" else None,
        options=options,
        method=outcome.method,
        least_waiting_proven=calm,
        chain=chain,
    )


def _worst(problem: Instance, options: Options, solver: Solver, budget: Budget) -> Result:
    if solver.kind == "mip":
        raise InputError("--worst is an ordering problem, with no MIP. Use auto or greedy.")
    if problem.line and not allows(problem, Premise.GAP_TABLE | Premise.CLASS_SYMMETRY):
        raise InputError("--worst needs rules that a table of gaps can state.", problem.source)
    if len(problem.running) > MOST_CLASSES:
        message = f"--worst takes at most {MOST_CLASSES:,} classes. Merge those that run alike."
        raise InputError(message, problem.source)
    timetable, bound_s, method = worst_order(problem, solver, budget)
    if timetable is None:
        return Result("solve", problem, "unknown", bound_s=bound_s, options=options)
    return Result(
        question="solve",
        instance=problem,
        status="optimal" if timetable.cycle_s == bound_s else "feasible",
        timetable=checked(problem, timetable),
        bound_s=bound_s,
        options=options,
        method=method,
        least_waiting_proven=True,
    )
