"""Where on the line should new loops go?"""

import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from capopt.railway.errors import InputError
from capopt.railway.instance import Instance
from capopt.railway.new_loops import exact_km, positions_of
from capopt.railway.progress import OnProgress
from capopt.results.investment import Position, Siting
from capopt.results.result import Options, Status
from capopt.solvers.budget import budgeted
from capopt.studies.advice import warn_about, warn_about_short_loops
from capopt.studies.finishing import checked
from capopt.studies.problem import posed
from capopt.studies.site.placements import PlacementSearch
from capopt.studies.trials import Trial, objective_for

MAX_POSITIONS = 1_000
MAX_NEW_LOOPS = 50
_DEFAULT_POSITIONS = 40


def site(
    instance: Instance,
    *,
    loops: int,
    step_km: float | None = None,
    objective: str = "cycle",
    grow: Sequence[str] = (),
    time_limit_s: float = 60,
    workers: int | None = None,
    seed: int = 0,
    deterministic: bool = False,
    on_progress: OnProgress | None = None,
) -> Siting:
    """The best different positions for new loops: today's points, and every `step_km` between.

    The default step is a round number that gives at most 40 positions. For one loop the result
    has the cycle at every position.
    """
    with budgeted(time_limit_s, workers, seed, deterministic, on_progress) as budget:
        grown = tuple(dict.fromkeys(grow))
        problem = posed(instance, Options(grow=grown))
        step, candidates = _candidates(problem, loops, step_km)
        search = PlacementSearch(
            problem, objective_for(problem, objective, bool(grown)), candidates, loops
        )
        warn_about(problem, loops_planned=True)
        warn_about_short_loops(problem)
        search.run(budget.slice(0.88))
        chosen = search.positions_km(search.best)
        best = search.trial(search.best).result(
            Options(grow=grown, new_loops_km=chosen), budget.slice(0.6)
        )
        status: Status = best.status
        if not search.proven:
            status = "feasible" if best.timetable else "unknown"
        return Siting(
            instance=problem,
            status=status,
            loops=loops,
            step_km=float(step),
            positions_km=chosen,
            today=search.trial(()).result(Options(grow=grown), budget.slice(0.5)),
            best=best,
            bound_s=search.bound_s(),
            profile=tuple(
                _position(km, search.trial((n,))) for n, km in enumerate(candidates) if loops == 1
            ),
            objective=search.objective,
            elapsed_s=budget.elapsed_s,
            interrupted=budget.interrupted,
        )


def _candidates(
    problem: Instance, loops: int, step_km: float | None
) -> tuple[Fraction, list[float]]:
    points = positions_of(problem)
    length = abs(points[-1] - points[0])
    if not 1 <= loops <= MAX_NEW_LOOPS:
        raise InputError(f"--loops is {loops}. Give a number from 1 to {MAX_NEW_LOOPS}.")
    if step_km is None:
        steps = (
            Fraction(lead) * Fraction(10) ** power for power in range(-1, 16) for lead in (1, 2, 5)
        )
        step = next(step for step in steps if length / step <= _DEFAULT_POSITIONS + 1)
    elif math.isfinite(step_km) and step_km > 0:
        step = exact_km(step_km)
    else:
        raise InputError(f"--step is {step_km:g}. Give a distance above 0, in km.")
    count = math.ceil(length / step) - 1
    if count > MAX_POSITIONS:
        raise InputError(
            f"--step gives {count:,} positions; the limit is {MAX_POSITIONS:,}. Lengthen it."
        )
    direction = 1 if points[-1] > points[0] else -1
    grid = {points[0] + direction * number * step for number in range(1, count + 1)}
    candidates = sorted(grid.union(points[1:-1]), reverse=direction < 0)
    if len(candidates) < loops:
        message = f"the line has {len(candidates)} positions for {loops} loops. Shorten --step."
        raise InputError(message, problem.source)
    return step, [float(km) for km in candidates]


def _position(km: float, trial: Trial) -> Position:
    timetable = trial.timetable
    bound_s = (
        int(trial.bound) if trial.objective == "cycle" and math.isfinite(trial.bound) else None
    )
    if timetable is None:
        return Position(km, "infeasible" if trial.settled else "unknown", None, bound_s)
    counts = dict.fromkeys(trial.problem.counts, 0) | timetable.counts
    checked(trial.problem.with_counts(counts), timetable)
    value = sum((each.value * counts[each.id] for each in trial.problem.classes), Decimal(0))
    status: Status = "optimal" if trial.settled else "feasible"
    return Position(
        km, status, timetable.cycle_s, bound_s, value if trial.objective == "trains" else None
    )
