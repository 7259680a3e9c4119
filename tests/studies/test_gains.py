"""No phantom gain: a gain is claimed only as far as it is proven."""

from dataclasses import replace
from decimal import Decimal

import pytest

import capopt
from capopt.report.view import view_of
from capopt.results.gain import Gain, Standing, gain
from capopt.solvers.budget import budgeted
from capopt.studies.goal import asked
from capopt.studies.invest.candidates import Candidates
from capopt.studies.invest.remarks import remarks
from capopt.studies.invest.versions import NONE
from tests.paths import INSTANCES

PAIR = INSTANCES / "studies/dacheng-pair.yaml"
UPGRADES = INSTANCES / "invest/single-track-upgrades.yaml"


def test_a_gain_runs_from_todays_bound_to_the_sets_bound():
    today, built = Standing(bound=50, found=60), Standing(bound=40, found=45)
    assert gain(built, today) == Gain(found=15, least=5, most=20, established=True)
    assert gain(Standing(40, 55), today) == Gain(5, -5, 20, False)
    assert gain(Standing(40, 55), today, no_worse=True) == Gain(5, 0, 20, False)
    assert not gain(Standing(40, 50), today).established


@pytest.mark.parametrize("work_s", [0.05, 0.4])
def test_a_short_search_claims_no_gain_that_is_not_there(work_s):
    study = capopt.invest(PAIR, budget=3, time_limit_s=work_s, deterministic=True)
    # Today's line gives 2232 s, and only the loop in the longest section gains alone.
    for name, entry in study.singles.items():
        true_s = 2232 - 1884 if name == "Chengxiang-ChengduBei" else 0
        assert entry.gain.least <= true_s <= entry.gain.most
    named = [name for name in study.singles if name in view_of(study).headline]
    assert not named or "Chengxiang-ChengduBei" in named


def test_a_timetable_passes_to_the_cheapest_line_that_it_runs_on():
    sets = Candidates(*asked(capopt.load(UPGRADES), "cycle", (), None, None), None)
    for built, needs in (({"resignal"}, NONE), ({"resignal", "loop-B"}, frozenset({"loop-B"}))):
        found = capopt.solve(sets.instance, build=sorted(needs), workers=1).timetable
        sets.trial(frozenset(built)).offer(found.cycle_s, found, "cpsat")
        sets.pass_down(frozenset(built))
        assert (sets.frontier()[-1], sets.trial(needs).loss) == (needs, found.cycle_s)


def test_a_floor_bounds_only_the_affordable_sets_below_its_cost():
    sets = Candidates(*asked(capopt.load(UPGRADES), "cycle", (), None, None), Decimal(10))
    with budgeted() as budget:
        today_s = sets.examine(NONE, budget).loss
    sets.prove(Decimal(10), today_s)
    assert (sets.proven, sets.proven_below) == (False, 10)
    assert sets.trial(frozenset({"loop-B"})).bound < today_s


def test_doubling_starts_from_the_trains_that_do_not_need_the_loop_it_takes():
    mapping = {
        "headway": 3,
        "tracks": 1,
        "period": 30,
        "points": [{"id": "A"}, {"id": "B", "loops": 1}, {"id": "C"}],
        "trains": [
            {"id": "fast", "run": [5, 5]},
            {"id": "slow", "run": [20, 20], "max_wait": 10, "count": 0, "max_count": 1},
        ],
        "projects": [{"id": "double", "cost": 1, "from": "A", "to": "C", "tracks": 2}],
    }
    sets = Candidates(*asked(capopt.load(mapping), "trains", (), None, None), None)
    with budgeted() as budget:
        today, doubled = sets.examine(NONE, budget), sets.trial(frozenset({"double"}))
    assert not doubled.borrow(today)
    assert (today.loss, doubled.loss, doubled.timetable.counts) == (-2, -1, {"fast": 1})


def unproven(result, bound_s):
    return replace(result, status="feasible", bound_s=bound_s)


@pytest.fixture(scope="module")
def study():
    return capopt.invest(UPGRADES, budget=20, workers=1)


def test_the_headline_names_no_set_whose_gain_is_not_established(study):
    today = replace(study.today, result=unproven(study.today.result, study.best.cycle_s))
    best = replace(study.best, gain=gain(study.standing(study.best), study.standing(today)))
    doubtful = replace(
        study, status="feasible", today=today, best=best, frontier=(today, best), best_proven=False
    )
    headline = view_of(doubtful).headline
    assert "A gain is not established" in headline
    assert "saves 0 to " in headline
    assert not any(name in headline for name in best.projects)


def test_the_headline_says_when_a_cheaper_set_may_do_as_well(study):
    today, cheaper, *_, best = study.frontier
    cheaper = replace(cheaper, result=unproven(cheaper.result, best.cycle_s))
    doubtful = replace(study, status="feasible", frontier=(today, cheaper, best), best_proven=False)
    assert (
        "which set is best within a budget of 20 is not established" in view_of(doubtful).headline
    )


def test_one_remark_names_the_steps_that_are_not_established(study):
    today, cheaper, *_, best = study.frontier
    assert not any("row above" in remark for remark in remarks(study))
    today, cheaper = (
        replace(entry, result=unproven(entry.result, best.cycle_s)) for entry in (today, cheaper)
    )
    doubtful = replace(study, status="feasible", today=today, frontier=(today, cheaper, best))
    (remark,) = (each for each in remarks(doubtful) if "row above" in each)
    assert remark.endswith(f"at a cost of {cheaper.cost} or {best.cost}.")


def test_site_names_no_position_whose_gain_is_not_established():
    study = capopt.site(INSTANCES / "two-loops-to-place.yaml", loops=1, step_km=45, workers=1)
    assert study.gain == Gain(30 * 60, 30 * 60, 30 * 60, True)
    assert "km 45" in view_of(study).headline
    today = unproven(study.today, 30 * 60)
    doubtful = replace(study, today=today, gain=Gain(30 * 60, -8 * 60, 30 * 60, False))
    headline = view_of(doubtful).headline
    assert "A gain is not established" in headline
    assert "between a loss of 8 and a gain of 30 min" in headline
    assert "km 45" not in headline
