"""How many trains fit in the period?"""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from math import gcd, lcm

from capopt.questions.public import takes_path
from capopt.railway.checker import conflicts
from capopt.railway.errors import InputError
from capopt.railway.gap_table import missing_gap
from capopt.railway.instance import Instance
from capopt.railway.progress import OnProgress
from capopt.results.result import Options, Result
from capopt.solvers.bounds.room import Room
from capopt.solvers.budget import Budget, budgeted
from capopt.solvers.choice import Solver, solver_named
from capopt.solvers.most_trains.search import MixSearch
from capopt.studies.advice import warn_about
from capopt.studies.finishing import before_finishing, checked, with_least_waiting
from capopt.studies.maximize.findings import in_the_way, practical_trains
from capopt.studies.problem import posed
from capopt.studies.remedies import explained

_LARGEST_TOTAL = 2**52
_BALANCING_S = 10.0
_FINDINGS_S = 2.0
_FIXED_FIRST_S = 3.0


@takes_path
def maximize(
    instance: Instance,
    *,
    grow: Sequence[str] = (),
    build: Sequence[str] = (),
    keep_s: int | None = None,
    solver: str = "auto",
    time_limit_s: float = 60,
    workers: int | None = None,
    seed: int = 0,
    deterministic: bool = False,
    on_progress: OnProgress | None = None,
) -> Result:
    """The greatest total value of trains that fits the period, with a proven bound.

    Each class runs from `count` to `max_count` trains; those in `grow` have no upper limit.
    With `keep_s`, today's trains keep their `departs` to within that many seconds. Of mixes of
    one value, the one most even between the directions is taken.
    """
    with budgeted(time_limit_s, workers, seed, deterministic, on_progress) as budget:
        built, grown = tuple(dict.fromkeys(build)), tuple(dict.fromkeys(grow))
        options = Options(build=built, grow=grown, keep_s=keep_s)
        problem = posed(instance, options)
        require_growth(problem)
        chosen = solver_named(solver, deterministic)
        warn_about(problem)
        rest = before_finishing(budget, problem)
        search = mix_search(problem, chosen, rest.slice(0.94))
        if search.grows_both_ways:
            search.budget = rest.slice(0.85)
        _begin_with_fixed_trains(search)
        search.run()
        search.balance(rest.slice(0.6, most_s=_BALANCING_S))
        exact = chosen.kind != "greedy"
        result = most_trains_result(options, search, rest.slice(0.8), calm=exact)
        result = _with_findings(problem, search, result, rest.quiet())
        return replace(result, elapsed_s=budget.elapsed_s, interrupted=budget.interrupted)


def _begin_with_fixed_trains(search: MixSearch) -> None:
    """What fits among today's trains as they run is far quicker to find, and mostly still valid."""
    problem = search.instance
    if any(each.keep_within_s for each in problem.classes):
        classes = (replace(e, keep_within_s=0) if e.kept_s else e for e in problem.classes)
        budget = search.budget.slice(0.15, most_s=_FIXED_FIRST_S).quiet()
        first = mix_search(replace(problem, classes=tuple(classes)), search.solver, budget)
        first.run()
        if first.timetable and not conflicts(problem.with_counts(first.counts), first.timetable):
            search.offer(first.timetable, first.method)


def _with_findings(problem: Instance, search: MixSearch, result: Result, budget: Budget) -> Result:
    if result.status == "infeasible":
        least = problem.with_counts(search.least)
        return replace(result, reason=explained(least, (), problem.period_s, budget))
    if result.timetable is None:
        return result
    practical = practical_trains(problem, result.instance, budget.grace(_FINDINGS_S / 2))
    result = replace(result, practical_trains=practical)
    if result.status == "optimal":
        reasons = in_the_way(result.instance, budget.slice(most_s=_FINDINGS_S))
        return replace(result, in_the_way=reasons)
    return result


def require_growth(problem: Instance) -> None:
    if all(each.max_count == each.count for each in problem.classes):
        message = (
            "no class can grow, so there is nothing to maximize. "
            "Give a class a max_count above its count, or name it with --grow CLASS."
        )
        raise InputError(message, problem.source)
    most = {each.id: 2 if each.max_count is None else each.max_count for each in problem.classes}
    if problem.line is None and (lacking := missing_gap(problem, most)):
        raise InputError(lacking, problem.source)


def mix_search(problem: Instance, solver: Solver, budget: Budget) -> MixSearch:
    room = Room(problem, budget.slice(0.2))
    scale = lcm(*(Fraction(each.value).denominator for each in problem.classes))
    values = {each.id: int(Fraction(each.value) * scale) for each in problem.classes}
    # In their greatest common unit, values in cents are the same numbers as values in millions.
    common = gcd(*values.values()) or 1
    values = {key: value // common for key, value in values.items()}
    if sum(values[key] * most for key, (_, most) in room.ranges.items()) > _LARGEST_TOTAL:
        message = "the classes' values have too many digits to add up exactly. Round them."
        raise InputError(message, problem.source)
    return MixSearch(problem, room, values, Decimal(common) / scale, solver, budget)


def most_trains_result(
    options: Options, search: MixSearch, budget: Budget, *, calm: bool
) -> Result:
    """With `calm`, also search for the least waiting."""
    problem, timetable, value = search.instance, search.timetable, search.value
    bound = int(max(search.bound, value or 0)) * search.unit
    if timetable is None or value is None:
        if search.bound < 0:
            return Result("maximize", problem, "infeasible", options=options)
        return Result("maximize", problem, "unknown", options=options, value_bound=bound)
    mix = problem.with_counts(dict.fromkeys(problem.counts, 0) | timetable.counts)
    timetable, least = with_least_waiting(mix, timetable, (), budget.quiet(), search=calm)
    return Result(
        question="maximize",
        instance=mix,
        status="optimal" if search.bound <= value else "feasible",
        timetable=checked(mix, timetable),
        options=options,
        value=value * search.unit,
        value_bound=bound,
        method=search.method,
        least_waiting_proven=least,
        least_counts=problem.counts,
    )
