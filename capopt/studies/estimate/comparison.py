"""The solver's timetables, as rows beside the methods."""

from dataclasses import replace
from typing import NamedTuple

from capopt.formulas.capacity import capacity
from capopt.railway.durations import format_minutes
from capopt.railway.errors import InputError
from capopt.railway.estimate import Estimate, Inapplicable, MethodRow
from capopt.railway.instance import Instance
from capopt.railway.result import Result
from capopt.solvers.budget import Budget
from capopt.studies.estimate.on_instance.figures import Figures
from capopt.studies.solve import solve

_LEAST_SEARCH_S = 0.05


class _Search(NamedTuple):
    """`share` is of the time that is left when its turn comes."""

    id: str
    name: str
    share: float
    solver: str = "auto"
    worst: bool = False


_SEARCHES = (
    _Search("greedy", "Solver: greedy", 0.2, solver="greedy"),
    _Search("optimal", "Solver: best order", 0.6),
    _Search("worst", "Solver: worst order", 1.0, worst=True),
)


def with_timetables(answer: Estimate, instance: Instance, budget: Budget) -> Estimate:
    rows, absent = list(answer.methods), list(answer.inapplicable)
    interrupted = budget.interrupted
    for search in _SEARCHES:
        if interrupted:
            absent.append(Inapplicable(search.id, search.name, "time: the search was interrupted"))
            continue
        limit_s = max(budget.left_s * search.share, _LEAST_SEARCH_S)
        budget.charge(limit_s)
        try:
            result = solve(
                instance,
                worst=search.worst,
                solver=search.solver,
                time_limit_s=limit_s,
                workers=budget.workers,
                seed=budget.seed,
                deterministic=budget.deterministic,
                on_progress=budget.on_progress,
            )
        except InputError as error:
            absent.append(Inapplicable(search.id, search.name, error.message))
            continue
        interrupted = result.interrupted
        rows.append(_row(search, result))
    return replace(
        answer,
        methods=tuple(rows),
        inapplicable=tuple(absent),
        compared=True,
        interrupted=interrupted,
    )


def _row(search: _Search, result: Result) -> MethodRow:
    taken = ["every rule of the instance"]
    if result.status != "optimal" and result.bound_s is not None:
        side = "at most" if search.worst else "at least"
        taken.append(f"the cycle sought is proven to be {side} {format_minutes(result.bound_s)}")
    figures = Figures((None, None, None, None), None, None, taken, ())
    if timetable := result.timetable:
        rates = capacity(result.instance, len(timetable.trains), timetable.cycle_s)
        figures = figures._replace(rates=rates, cycle_s=timetable.cycle_s)
    return replace(figures.row(search.id, search.name, "timetable"), status=result.status)
