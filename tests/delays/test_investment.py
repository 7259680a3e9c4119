"""Which projects buy punctuality?"""

import json

import pytest

import capopt
from capopt.report.pictures import pictures
from capopt.report.view import view_of
from tests.delays.lines import meet

PROJECTS = [
    {"id": "spare", "cost": 10, "point": "D", "loops": 1},
    {"id": "idle", "cost": 1, "point": "C", "loops": 1},
]
QUICK = {"objective": "punctuality", "time_limit_s": 3, "deterministic": True}


@pytest.fixture(scope="module")
def line():
    return capopt.load(meet(False, projects=PROJECTS, alternatives={"both": ["spare", "idle"]}))


@pytest.fixture(scope="module")
def study(line):
    return capopt.invest(line, **QUICK)


def test_a_spare_loop_shows_its_worth_and_an_idle_one_is_a_tie(study):
    assert [each.projects for each in study.frontier] == [(), ("spare",)]
    gain = study.best.over_today
    assert gain.punctuality > gain.punctuality_ci > 0 and not gain.tie
    # On the same draws, a loop that no train uses changes nothing at all.
    assert study.singles["idle"].over_today == (0, 0, 0, 0, True)
    assert study.ties == (study.alternatives["both"],)
    assert gain.punctuality_ci < study.best.punctuality_ci


def test_nothing_is_called_optimal_and_the_answer_is_read_back(line, study, tmp_path):
    capopt.save(study, tmp_path / "study.json")
    text = (tmp_path / "study.json").read_text()
    assert "optimal" not in text and json.loads(text)["status"] == "feasible"
    again = capopt.load_result(tmp_path / "study.json")
    assert view_of(again).headline == view_of(study).headline
    assert next(pictures(again)).title == "What each set buys"
    assert capopt.verify(line, tmp_path / "study.json").valid


def test_simulate_confirms_the_best_set(line, study):
    alone = capopt.simulate(line, study, seed=3, days=2000, workers=1)
    noise = alone.punctuality_ci + study.best.punctuality_ci
    assert alone.options.build == ("spare",)
    assert alone.punctuality == pytest.approx(study.best.punctuality, abs=noise)


@pytest.mark.parametrize("asked", [{"dispatch": "planned"}, {"budget": 9}])
def test_without_the_dispatcher_or_the_money_nothing_beats_today(line, asked):
    study = capopt.invest(line, **QUICK | {"time_limit_s": 1.5}, **asked)
    assert study.best.projects == () and "measurably better" in view_of(study).headline


def test_a_service_that_needs_a_project_is_timetabled_with_it():
    """With no loop the two trains take 84 minutes, one after the other."""
    line = meet(False, projects=[{"id": "loop", "cost": 5, "point": "C", "loops": 1}])
    line["points"][2]["loops"] = 0
    asked = QUICK | {"dispatch": "planned", "time_limit_s": 2}
    study = capopt.invest(capopt.load(line), cycle_s=3600, **asked)
    assert (study.today.status, study.best.projects) == ("infeasible", ("loop",))
    assert study.best.own_timetable and study.best.over_today is None
    assert capopt.invest(capopt.load(line), cycle_s=1200, **asked).status == "infeasible"
