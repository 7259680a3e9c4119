"""A new rule that declares nothing loses speed, and never truth."""

from itertools import count

import pytest

import capopt
from capopt.railway import rulebook
from capopt.solvers.graph.assumptions import Premise
from capopt.solvers.graph.traffic import allows
from tests import exhaustive
from tests.tiny import tiny

TWO_WAYS = {
    "headway": "2s",
    "clearing": "1s",
    "period": "12s",
    "points": [{"id": "A"}, {"id": "B"}, {"id": "C"}],
    "trains": [
        {"id": "out", "count": 2, "run": ["2s", "2s"], "max_count": 6},
        {"id": "home", "from": "C", "to": "A", "run": ["2s", "2s"], "max_count": 6},
    ],
}


@pytest.fixture
def toy(monkeypatch):
    monkeypatch.setattr(rulebook, "RULES", (*rulebook.RULES, "tests.solving.toy_rule"))


def test_without_the_rule_the_directions_are_solved_apart():
    assert capopt.solve(capopt.load(TWO_WAYS)).cycle_s == 4
    assert capopt.maximize(capopt.load(TWO_WAYS)).value == 12


def test_it_turns_every_shortcut_off(toy):
    assert not any(allows(capopt.load(TWO_WAYS), each) for each in Premise)


@pytest.mark.parametrize("solver", ["auto", "mip"])
def test_the_directions_are_solved_together(toy, solver):
    # Two trains out 2 s apart, 4 s to the train home, and 4 s back to the first.
    result = capopt.solve(capopt.load(TWO_WAYS), solver=solver)
    assert (result.status, result.cycle_s) == ("optimal", 10)


def test_maximize_keeps_the_rule(toy):
    # The two changes of direction take 8 s of the 12, which leaves two more headways.
    result = capopt.maximize(capopt.load(TWO_WAYS))
    assert (result.status, result.value) == ("optimal", 4)


def test_invest_keeps_the_rule(toy):
    projects = [{"id": "signals", "cost": 1, "from": "A", "to": "C", "headway": "1s"}]
    study = capopt.invest(capopt.load(TWO_WAYS | {"projects": projects}))
    assert (study.status, [each.cycle_s for each in study.frontier]) == ("optimal", [10, 9])


@pytest.mark.parametrize("seed", range(10))
def test_the_optimum_is_that_of_exhaustive_search(toy, seed):
    instance = tiny(seed, most_points=3)
    optimum_s = next(s for s in count(1) if exhaustive.fits(instance, s, shift=False))
    result = capopt.solve(instance, workers=1)
    assert (result.status, result.cycle_s) == ("optimal", optimum_s)
