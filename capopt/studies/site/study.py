"""Where on the line should new loops go?"""

import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from capopt.questions.public import takes_path
from capopt.railway.errors import InputError
from capopt.railway.instance import Instance
from capopt.railway.new_loops import Chainage, chainage
from capopt.railway.progress import OnProgress
from capopt.results.gain import gain, standing
from capopt.results.investment import Position, Siting
from capopt.results.result import Result, Status
from capopt.solvers.budget import Budget, budgeted
from capopt.studies.advice import warn_about, warn_about_short_loops
from capopt.studies.finishing import checked
from capopt.studies.goal import asked
from capopt.studies.site.placements import Placements
from capopt.studies.site.search import search_placements
from capopt.studies.trials import before_the_end

MAX_POSITIONS = 1_000
MAX_NEW_LOOPS = 50
_DEFAULT_POSITIONS = 40


@takes_path
def site(
    instance: Instance,
    *,
    loops: int,
    step_km: float | None = None,
    objective: str = "cycle",
    cycle_s: int | None = None,
    keep_s: int | None = None,
    grow: Sequence[str] = (),
    time_limit_s: float = 60,
    workers: int | None = None,
    seed: int = 0,
    deterministic: bool = False,
    on_progress: OnProgress | None = None,
) -> Siting:
    """The best different positions for new loops: today's points, and every `step_km` between.

    On a line without km, positions and the step are minutes of running time. The default step is
    a round number that gives at most 40 positions. For one loop the result has the figure at
    every position. The objectives are those of `invest`.
    """
    with budgeted(time_limit_s, workers, seed, deterministic, on_progress) as budget:
        along = chainage(instance)
        problem, goal = asked(instance, objective, grow, cycle_s, keep_s)
        step, candidates = _candidates(problem, along, loops, step_km)
        sites = Placements(problem, goal, candidates, loops)
        warn_about(problem, loops_planned=True)
        warn_about_short_loops(problem)
        search_placements(sites, before_the_end(budget).slice(0.9))
        best, today = _finished(sites, before_the_end(budget))
        status: Status = best.status
        if not sites.proven:
            status = "feasible" if best.timetable else "unknown"
        after, before = (
            standing(goal.objective, result, sites.trial(places).waiting_bound_s)
            for result, places in ((best, sites.best), (today, ()))
        )
        in_km = along.unit == "km"
        return Siting(
            instance=problem,
            status=status,
            loops=loops,
            step_km=float(step) if in_km else None,
            step_min=None if in_km else float(step),
            positions_km=best.options.new_loops_km or None,
            positions_min=best.options.new_loops_min or None,
            today=today,
            best=best,
            bound_s=sites.bound_s(),
            profile=tuple(_position(sites, n) for n in range(len(candidates)) if loops == 1),
            objective=goal.objective,
            best_proven=sites.best_proven,
            gain=gain(after, before),
            unused=tuple(candidates[place] for place in sites.unused()),
            elapsed_s=budget.elapsed_s,
            interrupted=budget.interrupted,
        )


def _finished(sites: Placements, budget: Budget) -> tuple[Result, Result]:
    """The best placement's result, then today's, which may gain from the other's finishing."""
    best = sites.trial(sites.best).result(sites.options(sites.best), budget.slice(0.6))
    sites.share_with_today(sites.best)
    return best, sites.trial(()).result(sites.options(()), budget)


def _candidates(
    problem: Instance, along: Chainage, loops: int, given_step: float | None
) -> tuple[Fraction, list[float]]:
    points = along.points
    length = abs(points[-1] - points[0])
    if not 1 <= loops <= MAX_NEW_LOOPS:
        raise InputError(f"--loops is {loops}. Give a number from 1 to {MAX_NEW_LOOPS}.")
    if given_step is None:
        steps = (lead * Fraction(10) ** power for power in range(-1, 16) for lead in (1, 2, 5))
        step = next(step for step in steps if length / step <= _DEFAULT_POSITIONS + 1)
    elif not (math.isfinite(given_step) and (step := along.exact(given_step)) > 0):
        wanted = "a distance above 0, in km" if along.unit == "km" else "minutes, at least 0.02"
        raise InputError(f"--step is {given_step:g}. Give {wanted}.")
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
    return step, [along.typed(each) for each in candidates]


def _position(sites: Placements, place: int) -> Position:
    trial, objective = sites.trial((place,)), sites.goal.objective
    at, timetable = sites.candidates[place], trial.timetable
    km, minutes = (at, None) if sites.along.unit == "km" else (None, at)
    bound_s = int(trial.bound) if objective == "cycle" and math.isfinite(trial.bound) else None
    if timetable is None:
        status: Status = "infeasible" if trial.settled else "unknown"
        return Position(km, status, None, bound_s, minutes=minutes)
    counts = dict.fromkeys(trial.problem.counts, 0) | timetable.counts
    checked(trial.problem.with_counts(counts), timetable)
    value = sum((each.value * counts[each.id] for each in trial.problem.classes), Decimal(0))
    return Position(
        km,
        "optimal" if trial.settled else "feasible",
        timetable.cycle_s,
        bound_s,
        value=value if objective == "trains" else None,
        waiting_s=int(trial.loss) if objective == "waiting" else None,
        minutes=minutes,
    )
