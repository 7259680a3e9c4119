"""No size of number, and no float, makes a solver's proof false."""

import itertools
from decimal import Decimal

import pytest
from ortools.sat.python import cp_model

import capopt
from capopt.solvers.budget import budgeted
from capopt.solvers.cpsat.running import COUNTING, run
from capopt.solvers.rounding import MIP_ERROR, lower_bound, upper_bound


def six_trains(unit=1):
    """All six fit, and are worth 1 + 5 * 22 = 111 units."""
    grows = {"count": 0, "value": str(22 * unit)}
    back = {"from": "C", "to": "A"}
    return {
        "period": 26,
        "headway": 3,
        "tracks": 1,
        "points": [{"id": "A"}, {"id": "B", "loops": 1}, {"id": "C"}],
        "trains": [
            {"id": "a", "value": str(unit), "run": [3, 3], "max_wait": 5},
            {"id": "b", "max_count": 2, "run": [4, 5], "max_wait": 10} | grows | back,
            {"id": "c", "max_count": 3, "run": [3, 5], "max_wait": 5} | grows,
        ],
    }


@pytest.mark.parametrize("value", [110.99999999999999, 111.0, 111.00000000000001])
def test_a_float_beside_a_whole_number_is_that_number(value):
    assert lower_bound(value) == upper_bound(value) == 111


def test_a_fraction_is_rounded_inward_and_a_solvers_error_outward():
    assert (lower_bound(110.5), upper_bound(110.5)) == (111, 110)
    assert lower_bound(40_000.02, MIP_ERROR) == 40_000


def test_the_bound_of_the_greedy_search_is_not_cut_below_what_fits():
    assert capopt.maximize(capopt.load(six_trains()), solver="greedy").value_bound == 111


@pytest.mark.parametrize("unit", [1, Decimal("0.000001"), 10**13])
def test_the_answer_does_not_depend_on_the_unit_of_value(unit):
    result = capopt.maximize(capopt.load(six_trains(unit)), workers=1)
    assert (result.status, result.value, result.value_bound) == ("optimal", 111 * unit, 111 * unit)


def test_cp_sat_lists_every_affordable_set_by_rising_cost_when_costs_are_in_the_billions():
    """With its presolve, CP-SAT 9.15 skips one of them."""
    costs = [17624831649, 8543754796, 16319050445, 13511371520, 5586130538, 29137419810]
    excludes, most = [(3, 0), (4, 0), (5, 2)], 53 * 10**9
    model = cp_model.CpModel()
    built = [model.new_bool_var("") for _ in costs]
    total = cp_model.LinearExpr.weighted_sum(built, costs)
    for one, other in excludes:
        model.add_implication(built[one], ~built[other])
    model.add(total <= most)
    model.minimize(7 * total + sum(built))
    listed = []
    with budgeted(30) as budget:
        while (latest := run(model, budget, COUNTING)).found:
            listed.append(latest.solver.value(total))
            model.add_bool_or([~each if latest.solver.value(each) else each for each in built])
    totals = (
        sum(itertools.compress(costs, chosen))
        for chosen in itertools.product((0, 1), repeat=len(costs))
        if not any(chosen[one] and chosen[other] for one, other in excludes)
    )
    assert listed == sorted(each for each in totals if each <= most)


def test_the_mip_proves_a_gap_table_whatever_the_unit_of_its_gaps():
    def solved(unit_s):
        gaps = {"a": (9, 1, 7), "b": (8, 9, 2), "c": (6, 1, 9)}
        rows = {
            key: {other: f"{gap * unit_s}s" for other, gap in zip(gaps, row, strict=True)}
            for key, row in gaps.items()
        }
        table = capopt.load({"headways": rows, "trains": [{"id": key} for key in gaps]})
        result = capopt.solve(table, solver="mip")
        return result.status, result.cycle_s

    assert solved(1) == ("optimal", 9)
    assert solved(60_000_000) == ("optimal", 9 * 60_000_000)
