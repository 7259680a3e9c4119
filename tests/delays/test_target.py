"""The most trains at a target punctuality."""

import pytest

import capopt
from capopt.report.view import view_of
from tests.delays.lines import chance_within, one_section, two_speeds

QUICK = {"workers": 1, "deterministic": True, "dispatch": "planned"}


def test_the_cycle_is_the_one_that_the_formula_gives():
    exact_s = next(180 + b for b in range(1, 999) if chance_within(300, b) >= 0.75)
    answer = capopt.simulate(one_section(), target_percent=75, time_limit_s=3, **QUICK)
    assert answer.status == "feasible" and answer.punctuality >= 0.75
    assert exact_s - 2 <= answer.cycle_s <= 1.025 * exact_s
    assert answer.unbuffered_cycle_s == 180
    # UIC 406 leaves a quarter of the cycle free.
    at_uic = next(point for point in answer.curve if point.cycle_s == 240)
    assert at_uic.punctuality == pytest.approx(chance_within(300, 60), abs=0.015)


@pytest.mark.parametrize("gap_table", [False, True])
def test_placed_buffers_beat_even_ones_and_keep_every_rule(gap_table, tmp_path):
    instance = two_speeds()
    if gap_table:
        trains = [
            {"id": each.id, "delay": {"chance": each.delay.chance, "mean": each.delay.mean_s / 60}}
            for each in instance.classes
        ]
        instance = capopt.load({"headway": 3, "trains": trains})
    answer = capopt.simulate(instance, target_percent=82, time_limit_s=2.5, **QUICK)
    assert answer.origin == "placed buffers" and answer.punctuality >= 0.82
    assert answer.even.gain > 2 * answer.even.gain_ci > 0
    assert answer.cycle_s < 0.95 * answer.even_cycle_s
    capopt.save(answer, tmp_path / "target.json")
    assert capopt.verify(instance, tmp_path / "target.json").valid
    again = capopt.simulate(instance, tmp_path / "target.json", seed=7, **QUICK)
    assert again.punctuality == pytest.approx(answer.punctuality, abs=0.01)


def test_late_starts_alone_can_miss_the_target():
    """Half start late, and e^(-5/4) of those by more than 5 minutes."""
    answer = capopt.simulate(one_section(), target_percent=90)
    assert (answer.status, answer.cycle_s) == ("infeasible", None)
    assert "late starts alone leave at most 85.7%" in view_of(answer).headline


def test_planned_waiting_can_make_up_for_late_starts():
    """Alone, at most 88.9% are punctual, unless the slow train has minutes in hand."""
    assert capopt.simulate(two_speeds(), target_percent=92).status == "infeasible"
    answer = capopt.simulate(two_speeds(max_wait=8), target_percent=92, time_limit_s=2.5, **QUICK)
    assert answer.status == "feasible" and 0 < answer.waiting_s <= 480


def test_in_a_cycle_that_is_set_the_answer_is_yes_or_not_found():
    asked = {"target_percent": 82, "time_limit_s": 1, **QUICK}
    roomy, tight = (capopt.simulate(two_speeds(), cycle_s=s, **asked) for s in (1500, 800))
    assert (roomy.status, roomy.cycle_s) == ("feasible", 1500)
    assert (tight.status, tight.trains) == ("unknown", ())
    assert max(point.punctuality for point in tight.curve) < 0.82


def test_kept_trains_stay_where_they_are():
    line = {
        "period": 30,
        "headway": 3,
        "points": [{"id": "A"}, {"id": "B"}],
        "trains": [
            {"id": "kept", "run": [10], "departs": ["00:07"], "keep_within": 0},
            {"id": "new", "count": 2, "run": [12]},
        ],
    }
    instance = capopt.load(line)
    answer = capopt.simulate(instance, target_percent=60, time_limit_s=1, **QUICK)
    assert answer.cycle_s == 1800 and capopt.verify(instance, answer).valid
    assert [train.start_s for train in answer.trains if train.class_id == "kept"] == [420]
