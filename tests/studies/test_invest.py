import json
from dataclasses import replace

import pytest

import capopt
from capopt.railway.projects import with_projects
from capopt.results.gain import Standing
from tests.paths import INSTANCES

FRONTIERS = json.loads((INSTANCES / "invest/frontiers.json").read_text())
UPGRADES = INSTANCES / "invest/single-track-upgrades.yaml"


@pytest.mark.parametrize("name", FRONTIERS)
def test_each_study_gives_its_known_frontier(cli, tmp_path, name):
    path, stored = INSTANCES / "invest" / name, tmp_path / "study.json"
    study = json.loads(cli("invest", path, "--json", "--time-limit", 300, "-o", stored).out)
    assert study["status"] == "optimal"
    assert [(e["cost"], e["cycle_s"]) for e in study["frontier"]] == [
        (e["cost"], e["cycle_s"]) for e in FRONTIERS[name]
    ]
    assert study["best"] == study["frontier"][-1]
    assert cli("verify", path, stored).code == 0


def test_doubling_uses_up_a_loop_and_keeps_the_places_to_wait():
    line = {
        "headway": 3,
        "tracks": 1,
        "points": [{"id": "A"}, {"id": "B"}, {"id": "C", "loops": 2}, {"id": "D"}, {"id": "E"}],
        "sections": [{"from": "A", "to": "B", "tracks": 2}],
        "trains": [{"id": "x", "run": [1] * 4}],
        "projects": [
            {"id": "double", "cost": 1, "from": "B", "to": "E", "tracks": 2},
            {"id": "loop", "cost": 1, "point": "C", "loops": 1},
        ],
    }
    points = with_projects(capopt.load(line), ["double", "loop"]).line.points[1:4]
    assert [(p.loops_forward, p.loops_backward, p.hold) for p in points] == [
        (0, 0, True),
        (2, 0, True),
        (0, 0, False),
    ]


def test_doubling_can_make_a_line_worse(cli, write):
    # The one loop becomes the second track, so the slow train can no longer be overtaken.
    path = write(
        "line.yaml",
        "headway: 3\ntracks: 1\npoints: [{id: A}, {id: B, loops: 1}, {id: C}]\n"
        "trains: [{id: fast, run: [5, 5]}, {id: slow, run: [20, 20], max_wait: 10}]\n"
        "projects: [{id: double, cost: 1, from: A, to: C, tracks: 2}]\n",
    )
    study = capopt.invest(capopt.load(path))
    assert (study.today.cycle_s, study.singles["double"].cycle_s, study.best.projects) == (
        21 * 60,
        36 * 60,
        (),
    )
    assert "Makes the line worse by itself: double" in cli("invest", path).out


def test_the_report_says_what_gains_nothing_and_what_ties(cli, write):
    path = write("line.yaml", UPGRADES.read_text() + "  west: [loop-B]\n  east: [loop-D]\n")
    out = cli("invest", path, "--budget", 12).out
    assert "The best set within a budget of 12 is loop-B, at a cost of 10" in out
    assert "Gains nothing by itself: resignal" in out
    assert '"west" and "east" tie' in out


def test_overlapping_gaps_are_not_ranked():
    today, unproven, shorter = Standing(6000, 6000), Standing(5000, 6000), Standing(5500, 5500)
    assert [shorter.against(today), shorter.against(unproven), today.against(today)] == [
        "better",
        "overlap",
        "tie",
    ]


def test_a_study_out_of_time_claims_nothing_and_its_rows_stay_true():
    study = capopt.invest(
        capopt.load(INSTANCES / "invest/ten-loops.yaml"), time_limit_s=0.05, deterministic=True
    )
    assert study.status == "feasible"
    assert study.singles["loop-S07"].result.bound_s <= 2382 <= study.singles["loop-S07"].cycle_s


def test_sensitivity_finds_the_change_that_overturns_the_recommendation():
    instance = capopt.load(UPGRADES)
    instance = replace(instance, projects=instance.projects[:3], alternatives={})
    study = capopt.invest(instance, sensitivity=True, time_limit_s=300, workers=1)
    # With freight in one direction only, two long trains never meet, so C need not be lengthened.
    overturned = {
        each.change: each.best.projects for each in study.sensitivity if not each.survives
    }
    assert len(study.sensitivity) == 9
    assert overturned == dict.fromkeys(
        ["one freight-down fewer", "one freight-up fewer"], ("loop-B", "loop-D")
    )


def test_a_built_result_verifies_only_with_its_projects(cli, tmp_path):
    stored = tmp_path / "built.json"
    result = json.loads(
        cli("solve", UPGRADES, "--build", "loop-B,loop-D", "--json", "-o", stored).out
    )
    assert (result["cycle_s"], result["options"]) == (3300, {"build": ["loop-B", "loop-D"]})
    assert cli("verify", UPGRADES, stored).code == 0
    stored.write_text(json.dumps(result | {"options": {}}))
    assert cli("verify", UPGRADES, stored).code == 1
