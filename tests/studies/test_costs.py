"""Exact arithmetic decides what is affordable and what is cheaper, in any unit."""

import random
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import pytest

import capopt
from capopt.railway.instance import Project
from capopt.solvers.budget import budgeted
from capopt.solvers.cpsat.project_sets import ProjectSets

LARGE = Path(__file__).parent / "cases" / "large-costs.yaml"


@pytest.mark.parametrize("power", [0, -9, -25])
def test_the_best_set_is_the_same_in_every_unit(power):
    instance = capopt.load(LARGE)
    projects = tuple(replace(p, cost=p.cost.scaleb(power)) for p in instance.projects)
    budget = f"{Decimal(53_000_000_000).scaleb(power):f}"
    study = capopt.invest(replace(instance, projects=projects), budget=budget, workers=1)
    # Only sections of 5 minutes stay single: there and back, with a minute of clearing each.
    assert (study.status, study.best.projects, study.best.cycle_s) == (
        "optimal",
        ("AB", "BC", "CD"),
        12 * 60,
    )


def test_a_set_that_costs_one_unit_too_much_is_not_affordable():
    instance = capopt.load(LARGE)
    cycles_s = [
        capopt.invest(instance, budget=budget, workers=1).best.cycle_s
        for budget in (42_487_636_890, 42_487_636_889)
    ]
    assert cycles_s == [12 * 60, 38 * 60]


@pytest.mark.parametrize("seed", range(4))
def test_sets_come_by_exactly_rising_cost(seed):
    chance = random.Random(seed)
    base = chance.choice([0, 2**28 - 2, 10**14])
    costs = [
        Decimal(
            f"{base + chance.randrange(10 ** chance.choice([1, 11]))}e{chance.choice([0, -18])}"
        )
        for _ in range(4)
    ]
    sets = ProjectSets([Project(str(n), cost) for n, cost in enumerate(costs)], None)
    found = []
    with budgeted() as budget:
        while (ids := sets.cheapest(budget)) is not None:
            found.append(sum(Fraction(costs[int(key)]) for key in ids))
            sets.rule_out(ids, set("0123") - ids)
    every = (chosen for size in range(5) for chosen in combinations(map(Fraction, costs), size))
    assert found == sorted(map(sum, every))


@pytest.mark.parametrize("costs", [(2**14 - 1, 1, 2**14), (10**15 + 1, 10**15, 3)])
def test_limits_on_the_cost_are_exact_across_the_columns(costs):
    projects = [Project(str(n), Decimal(cost)) for n, cost in enumerate(costs)]
    totals = sorted(sum(chosen) for size in range(4) for chosen in combinations(costs, size))
    sets = ProjectSets(projects, None)
    sets.keep_from(Decimal(totals[2]))
    sets.keep_below(Decimal(totals[-2]))
    with budgeted() as budget:
        found = [sum(costs[int(key)] for key in ids) for ids in sets.in_turn(budget)]
    assert found == [total for total in totals if totals[2] <= total < totals[-2]]
