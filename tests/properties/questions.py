"""Each question's answer as ranges in which the truth is claimed to lie.

A proven figure is a range of one number. So two answers can be compared whether or not their
searches finished: their ranges must overlap.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import capopt
from capopt.railway.meetings import waiting_s
from tests.properties import instances

NONE = math.inf
"""The cycle, waiting or cost of what does not exist."""


class Claim(NamedTuple):
    """`unit` is "time", "money" or "count"."""

    low: float
    high: float
    unit: str = "time"


def exactly(number, unit="time"):
    return Claim(number, number, unit)


def search(solver="auto", seed=0):
    """Counted work in place of the clock, so that a failure repeats. The MIP has only the clock."""
    return {"time_limit_s": 1, "workers": 1, "seed": seed, "deterministic": "mip" not in solver}


def of_result(result):
    """What a result of `solve` or `maximize` claims."""
    if result.question == "maximize":
        low, high = (-NONE if each is None else each for each in (result.value, result.value_bound))
        return {"value": Claim(low, high, "money")}
    if result.options.worst:
        return {"worst": Claim(result.cycle_s or 0, result.bound_s)}
    free = result.options.cycle_s is None and result.bound_s is not None
    if result.status == "infeasible":
        return {"cycle": exactly(NONE), "waiting": exactly(NONE)}
    claims = {"cycle": Claim(result.bound_s if free else 0, result.cycle_s or NONE)}
    if result.status == "optimal" and result.instance.line:
        total_s = sum(waiting_s(result.instance, result.timetable).values())
        claims["waiting"] = Claim(total_s * result.least_waiting_proven, total_s)
    return claims


def solve(instance, solver="auto", seed=0, **options):
    return of_result(capopt.solve(instance, solver=solver, **options, **search(solver, seed)))


def fits(instance, **options):
    return solve(instance, cycle_s=instance.period_s, **options)


def worst(instance, **options):
    return solve(instance, worst=True, **options)


def maximize(instance, solver="auto", seed=0, **options):
    return of_result(capopt.maximize(instance, solver=solver, **options, **search(solver, seed)))


def invest_result(instance, objective, seed=0):
    asked = {"cycle_s": instance.period_s} if objective == "fit" else {"objective": objective}
    return capopt.invest(instance, **asked, **search(seed=seed))


def _invest(objective, figure):
    def ask(instance, seed=0):
        study = invest_result(instance, objective, seed)
        if study.status != "optimal":
            return {}
        claims = {"steps": exactly(len(study.frontier), "count")}
        for step, entry in enumerate(study.frontier):
            claims[f"cost {step}"] = exactly(entry.cost, "money")
            if figure:
                claims[f"{figure} {step}"] = of_result(entry.result)[figure]
        return claims

    return ask


def site(instance, seed=0):
    study = capopt.site(instance, loops=1, step_km=1, **search(seed=seed))
    if study.status == "infeasible":
        return {"cycle": exactly(NONE)}
    return {"cycle": Claim(study.bound_s or 0, study.cycle_s or NONE)}


def compress(instance):
    """Trains that run through each other have no order to keep, so they claim only that."""
    answer = capopt.compress(instance)
    if answer.too_close:
        return {"too close": exactly(1, "count")}
    occupied_s = sorted(section.occupied_s for section in answer.sections)
    claims = {f"section {rank}": exactly(each) for rank, each in enumerate(occupied_s)}
    return claims | {"too close": exactly(0, "count")}


def estimate(instance):
    rows = capopt.estimate(instance).methods
    return {row.id: exactly(row.cycle_s) for row in rows if row.kind == "bound"}


class Question(NamedTuple):
    generate: Callable
    ask: Callable | None = None


QUESTIONS = {
    "solve": Question(instances.line_or_table, solve),
    "cycle": Question(instances.line_or_table, fits),
    "worst": Question(instances.one_route, worst),
    "maximize": Question(instances.growing, maximize),
    "maximize-kept": Question(instances.among_todays_trains, maximize),
    "invest-cycle": Question(instances.with_projects_and_no_clock, _invest("cycle", "cycle")),
    "invest-fit": Question(instances.with_projects, _invest("fit", None)),
    "invest-waiting": Question(instances.with_projects, _invest("waiting", "waiting")),
    "invest-trains": Question(instances.growing_with_projects, _invest("trains", "value")),
    "site": Question(instances.with_km, site),
    "compress": Question(instances.with_departs, compress),
    "estimate": Question(instances.line_or_table, estimate),
    "simulate": Question(instances.line),
    "punctuality": Question(instances.with_projects),
}
