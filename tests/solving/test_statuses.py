"""A status says no more than is proven."""

import math
import subprocess
import sys

import pytest

import capopt
from capopt.railway.timetable import Timetable
from capopt.solvers.mip import shortest as mip_shortest
from capopt.solvers.mip.adapter import Solved
from capopt.solvers.outcome import Outcome
from capopt.studies.solve import study as solve_study
from tests.fitting import solver_fits
from tests.paths import INSTANCES

TWO_POINTS = {"headway": 3, "points": [{"id": "A"}, {"id": "B"}]}


def case(name):
    return capopt.load(INSTANCES / f"{name}.yaml")


def test_a_search_that_runs_out_of_time_is_feasible_with_a_true_bound():
    result = capopt.solve(case("speed/corridor-20x05"), deterministic=True, time_limit_s=0.3)
    assert result.status == "feasible"
    assert result.bound_s < 7608 <= result.cycle_s


def test_greedy_never_calls_a_cycle_infeasible_that_it_merely_missed():
    assert (
        capopt.solve(case("rules/single-track-gap"), cycle_s=2700, solver="greedy").status
        == "unknown"
    )


def test_the_same_input_gives_the_same_answer_when_deterministic():
    first, second = (
        capopt.solve(case("speed/corridor-16x04"), deterministic=True, time_limit_s=0.9)
        for _ in range(2)
    )
    assert capopt.to_dict(first) == capopt.to_dict(second)


def test_a_stopped_mip_with_empty_values_is_not_optimal(monkeypatch):
    monkeypatch.setattr(mip_shortest, "minimize", lambda *_: Solved(True, False, -math.inf))
    result = capopt.solve(case("rules/part-double"), solver="mip")
    assert result.status == "feasible"
    assert result.bound_s < 3342 <= result.cycle_s


def test_another_of_pulps_solvers_can_be_named():
    result = capopt.solve(case("rules/three-loops"), solver="mip:cbc")
    assert (result.status, result.cycle_s) == ("optimal", 810)


def test_a_timetable_that_fails_the_checker_never_reaches_the_user(monkeypatch):
    instance = case("rules/two-speeds")
    good = capopt.solve(instance).timetable
    bad = Outcome(1, timetable=Timetable(good.cycle_s - 1, good.trains))
    monkeypatch.setattr(solve_study, "shortest_cycle", lambda *_, **__: bad)
    with pytest.raises(RuntimeError, match="failed its check"):
        capopt.solve(instance)


def test_an_order_that_even_spacing_forbids_is_infeasible_at_every_cycle():
    # Two evenly spaced pairs must interleave.
    trains = [{"id": name, "count": 2, "run": [10], "even_within": 0} for name in "ab"]
    instance = capopt.load(TWO_POINTS | {"trains": [*trains, {"id": "c", "run": [10]}]})
    result = capopt.solve(instance, order=list("aabbc"))
    assert (result.status, result.bound_s, result.reason.classes) == (
        "infeasible",
        None,
        ("a", "b"),
    )
    assert capopt.solve(instance, order=list("abab")).cycle_s == 720


def test_the_reason_names_the_few_classes_and_the_stretch_that_do_not_fit():
    # Only on B-C do fast and slow differ, by 20 minutes: they alone need 26.
    runs = {"fast": [5, 5, 5], "middling": [5, 9, 5], "slow": [5, 25, 5]}
    trains = [{"id": name, "run": run} for name, run in runs.items()]
    instance = capopt.load({"headway": 3, "points": [{"id": p} for p in "ABCD"], "trains": trains})
    reason = capopt.solve(instance, cycle_s=25 * 60).reason
    assert (reason.classes, reason.stretch) == (("fast", "slow"), ("B", "C"))
    assert (reason.needs_s, reason.needs_proven) == (29 * 60, True)


def test_maximize_gives_the_cycle_that_the_least_counts_need():
    trains = [{"id": "a", "count": 21, "run": [10]}]
    result = capopt.maximize(capopt.load(TWO_POINTS | {"trains": trains}), grow=["a"])
    assert (result.status, result.reason.needs_s) == ("infeasible", 63 * 60)


def test_directions_that_never_meet_still_need_one_cycle_that_suits_both():
    # Alone, down fits 13.5 minutes and up needs 18. Down need not fit 18 just because it fits less.
    down = case("rules/three-loops")
    points = [{"id": p.id, "km": p.km, "loops": p.loops_forward} for p in down.line.points]
    trains = [
        {"id": "fast", "speed": 160},
        {"id": "slow", "speed": 80, "max_wait": 18},
        {"id": "up", "from": "E", "to": "A", "speed": 100, "count": 6},
    ]
    both = capopt.solve(capopt.load({"headway": 3, "points": points, "trains": trains}))
    expected_s = next(s for s in range(1080, 3000) if solver_fits(down, s))
    assert (both.status, both.cycle_s) == ("optimal", expected_s)
    assert both.trains_per_hour_by_direction == {
        "forward": 2 * 3600 / expected_s,
        "backward": 6 * 3600 / expected_s,
    }


def test_no_train_is_overtaken_for_nothing():
    # The stop is long enough to be overtaken in, but at an hour's cycle nothing calls for it.
    points = [{"id": "A"}, {"id": "B", "loops": 1}, {"id": "C"}]
    trains = [
        {"id": "calling", "run": [5, 5], "stops": {"B": 20}},
        {"id": "through", "count": 3, "run": [5, 5]},
    ]
    result = capopt.solve(
        capopt.load({"headway": 3, "points": points, "trains": trains}), cycle_s=3600
    )
    from capopt.railway.meetings import meetings

    assert meetings(result.instance, result.timetable) == []


@pytest.mark.parametrize("order", [("mip", "cpsat"), ("cpsat", "mip")])
def test_both_solver_libraries_work_in_one_process_in_either_order(order):
    code = (
        "import capopt, sys\n"
        "for solver in sys.argv[2:]:\n"
        "    print(capopt.solve(capopt.load(sys.argv[1]), solver=solver).cycle_s)"
    )
    command = [sys.executable, "-c", code, INSTANCES / "rules/part-double.yaml", *order]
    assert (
        subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
        == ["3342"] * 2
    )


def test_trains_that_follow_each_other_only_at_a_platform_are_still_kept_apart():
    # Other trains end and start at B, so x and y are neighbours on neither section.
    trains = [
        *({"id": name, "run": [5, 5], "stops": {"B": 6}} for name in "xy"),
        {"id": "m", "count": 3, "to": "B", "run": [5], "even_within": 0},
        {"id": "n", "count": 3, "from": "B", "run": [5], "even_within": 0},
    ]
    instance = capopt.load({"headway": 2, "points": [{"id": p} for p in "ABC"], "trains": trains})
    assert [capopt.solve(instance, solver=name).cycle_s for name in ("cpsat", "mip")] == [989, 989]


def test_evenly_spaced_trains_together_keep_the_limit_on_overtakes():
    trains = [
        {"id": "slow", "count": 2, "run": [5, 5], "stops": {"B": 12}, "even_within": 0},
        {"id": "fast", "count": 4, "run": [5, 5], "max_wait": 1, "even_within": 0},
    ]
    points = [{"id": "A"}, {"id": "B", "loops": 1}, {"id": "C"}]
    instance = capopt.load({"headway": 2, "max_overtakes": 1, "points": points, "trains": trains})
    exact, quick = (capopt.solve(instance, solver=name) for name in ("auto", "greedy"))
    assert capopt.verify(instance, quick).valid
    assert (exact.status, exact.cycle_s <= quick.cycle_s) == ("optimal", True)
