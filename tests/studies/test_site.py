import json

import capopt
from capopt.railway.new_loops import with_new_loops
from tests.paths import INSTANCES

PLAIN = INSTANCES / "two-loops-to-place.yaml"


def test_two_loops_part_the_line_in_thirds(cli, tmp_path):
    # Each third costs δ = 20 minutes, plus two headways of 4.
    stored = tmp_path / "site.json"
    study = json.loads(cli("site", PLAIN, "--loops", 2, "--step", 5, "--json", "-o", stored).out)
    assert [study[key] for key in ("positions_km", "status", "cycle_s", "bound_s")] == [
        [30, 60],
        "optimal",
        1680,
        1680,
    ]
    assert cli("verify", PLAIN, stored).code == 0


def test_one_loop_has_the_cycle_of_the_longer_part_at_every_position():
    study = capopt.site(capopt.load(PLAIN), loops=1, step_km=15)
    assert [(each.km, each.cycle_s / 60) for each in study.profile] == [
        (15, 58),
        (30, 48),
        (45, 38),
        (60, 48),
        (75, 58),
    ]
    assert study.positions_km == (45,)


def test_positions_can_be_ranked_by_trains_in_the_period():
    instance = capopt.load(PLAIN)
    study = capopt.site(instance, loops=1, step_km=15, objective="trains", grow=["fast"])
    expected = [
        capopt.maximize(with_new_loops(instance, [each.km]), grow=["fast"]).value
        for each in study.profile
    ]
    assert [each.value for each in study.profile] == expected
    assert (study.status, study.best.value, study.today.status) == (
        "optimal",
        max(expected),
        "infeasible",
    )


def test_a_new_point_keeps_each_journey_and_leaves_stop_losses_at_the_stop():
    points = [{"id": "A", "km": 30}, {"id": "B", "km": 20}, {"id": "C", "km": 0}]
    train = {"id": "x", "speed": 60, "stops": {"B": 1}, "brake_loss": 1, "start_loss": 2}
    built = with_new_loops(
        capopt.load({"headway": 3, "points": points, "trains": [train]}), [25, 20, 5]
    )
    assert [(p.id, p.loops_forward) for p in built.line.points] == [
        ("A", 0),
        ("km 25", 1),
        ("B", 1),
        ("km 5", 1),
        ("C", 0),
    ]
    assert [seconds / 60 for seconds in built.classes[0].run_s] == [5, 6, 17, 5]


def test_a_new_point_shares_out_the_slowing_and_stays_within_a_closure():
    mapping = {
        "headway": 3,
        "points": [{"id": "A"}, {"id": "B"}, {"id": "C"}],
        "closures": [{"from": "A", "to": "C", "between": ["00:10", "00:20"]}],
        "trains": [{"id": "x", "run": [8, 4], "max_run": [12, 4], "max_wait": 4}],
    }
    built = with_new_loops(capopt.load(mapping), (), [2])
    assert [seconds / 60 for seconds in built.classes[0].max_run_s] == [3, 9, 4]
    assert built.closures[0].span == (0, 3)


def test_a_new_loop_beside_a_short_one_is_warned_of(cli):
    run = cli("site", INSTANCES / "rules/short-loop.yaml", "--loops", 1, "--step", 40)
    assert "a new loop at C gets the loop_length there" in run.err
