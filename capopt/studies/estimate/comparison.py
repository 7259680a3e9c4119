"""The solver's timetables, as rows beside the methods."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

from capopt.formulas.capacity import capacity
from capopt.railway.durations import format_minutes
from capopt.railway.errors import InputError
from capopt.railway.instance import Instance
from capopt.results.estimate import Estimate, Inapplicable, MethodRow
from capopt.results.result import Result
from capopt.solvers.budget import Budget
from capopt.studies.estimate.on_instance.figures import Figures
from capopt.studies.solve.study import solve

_LEAST_SEARCH_S = 0.05


class _Comparison(NamedTuple):
    """`share` is of the time that is left when its turn comes."""

    id: str
    name: str
    share: float
    solver: str = "auto"
    worst: bool = False


_SEARCHES = (
    _Comparison("greedy", "Solver: greedy", 0.2, solver="greedy"),
    _Comparison("optimal", "Solver: best order", 0.6),
    _Comparison("worst", "Solver: worst order", 1.0, worst=True),
)


def with_timetables(answer: Estimate, instance: Instance, budget: Budget) -> Estimate:
    rows, absent = list(answer.methods), list(answer.inapplicable)
    interrupted = budget.interrupted
    with _each_warning_once():
        for search in _SEARCHES:
            lacks = "time: the search was interrupted" if interrupted else _lacks(search, instance)
            if lacks:
                absent.append(Inapplicable(search.id, search.name, lacks))
                continue
            try:
                result = _solve(search, instance, budget)
            except InputError as error:
                lacks = f"a problem within its reach: {error.message}"
                absent.append(Inapplicable(search.id, search.name, lacks))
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


def _lacks(search: _Comparison, instance: Instance) -> str | None:
    if not instance.running:
        return "trains: every count is 0"
    if search.worst and len({each.route for each in instance.running}) > 1:
        return "trains that all share one route"
    return None


def _solve(search: _Comparison, instance: Instance, budget: Budget) -> Result:
    limit_s = max(budget.left_s * search.share, _LEAST_SEARCH_S)
    budget.charge(limit_s)
    return solve(
        instance,
        worst=search.worst,
        solver=search.solver,
        time_limit_s=limit_s,
        workers=budget.workers,
        seed=budget.seed,
        deterministic=budget.deterministic,
        on_progress=budget.on_progress,
    )


@contextmanager
def _each_warning_once() -> Iterator[None]:
    """Every search gives the same advice about the instance."""
    seen: set[str] = set()

    def is_new(record: logging.LogRecord) -> bool:
        known = len(seen)
        seen.add(record.getMessage())
        return len(seen) > known

    log = logging.getLogger("capopt")
    log.addFilter(is_new)
    try:
        yield
    finally:
        log.removeFilter(is_new)


def _row(search: _Comparison, result: Result) -> MethodRow:
    taken = ["every rule of the instance"]
    if result.status != "optimal" and result.bound_s is not None:
        side = "at most" if search.worst else "at least"
        taken.append(f"the cycle sought is proven to be {side} {format_minutes(result.bound_s)}")
    figures = Figures((None, None, None, None), None, None, taken, ())
    if timetable := result.timetable:
        rates = capacity(result.instance, len(timetable.trains), timetable.cycle_s)
        figures = figures._replace(rates=rates, cycle_s=timetable.cycle_s)
    return replace(figures.row(search.id, search.name, "timetable"), status=result.status)
