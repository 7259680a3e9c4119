import json
import random
from dataclasses import replace
from decimal import Decimal
from itertools import combinations

import pytest

import capopt
from capopt.railway.projects import disallowed, with_projects
from capopt.results.gain import Standing
from capopt.studies.invest import frontier
from tests.paths import INSTANCES
from tests.tiny import tiny_mapping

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


def random_study(seed):
    """Loops, longer loops, doubling and signalling, with excludes and requires."""
    chance, mapping = random.Random(seed), tiny_mapping(seed, most_trains=4, most_points=5)
    ids = [point["id"] for point in mapping["points"]]
    mapping["projects"] = []
    for number in range(30):
        first, last = sorted(chance.sample(range(len(ids)), 2))
        span, point = {"from": ids[first], "to": ids[last]}, {"point": chance.choice(ids[1:-1])}
        kinds = [
            point | {"loops": 1},
            point | {"loop_length": 750},
            *[span | {"tracks": 2}] * 2,
            span | {"headway": "1s"},
        ]
        project = {
            "id": f"p{number}",
            "cost": chance.choice([0, 1, 1, 2, 2.5, 4]),
            **chance.choice(kinds),
        }
        if mapping["projects"] and chance.random() < 0.3:
            project[chance.choice(["excludes", "requires"])] = [
                chance.choice(mapping["projects"])["id"]
            ]
        try:
            capopt.load(mapping | {"projects": [*mapping["projects"], project]})
        except capopt.InputError:
            continue
        mapping["projects"] = [*mapping["projects"], project][:4]
    return capopt.load(mapping)


def enumerated(instance, judge):
    rows = []
    for size in range(len(instance.projects) + 1):
        for chosen in combinations(instance.projects, size):
            if not disallowed(instance.projects, ids := [project.id for project in chosen]):
                rows.append((sum(project.cost for project in chosen), *judge(ids)))
    steps = [min(rows)]
    for row in sorted(rows):
        steps += [row] * (row[1] < steps[-1][1])
    return steps


@pytest.mark.parametrize("seed", range(30))
def test_the_frontier_equals_enumeration_down_to_the_waiting(monkeypatch, seed):
    monkeypatch.setattr(frontier, "_SETS_FOR_EQUAL_TIME", [100, 0.01][seed % 2])
    instance = random_study(seed)

    def figures(result):
        return result.cycle_s, capopt.to_dict(result)["waiting_s"]

    expected = enumerated(
        instance, lambda ids: figures(capopt.solve(instance, build=ids, workers=1))
    )
    study = capopt.invest(instance, workers=1)
    assert study.status == "optimal"
    assert [(entry.cost, *figures(entry.result)) for entry in study.frontier] == expected
    within = capopt.invest(instance, budget=2, workers=1).best
    assert (within.cost, within.cycle_s) == [step for step in expected if step[0] <= 2][-1][:2]


@pytest.mark.parametrize("seed", range(104, 114))
def test_the_frontier_of_trains_equals_enumeration(seed):
    instance = random_study(seed)
    classes = tuple(replace(each, max_count=each.count + 1) for each in instance.classes)
    instance = replace(
        instance, classes=classes, period_s=max(capopt.solve(instance).cycle_s - seed % 2, 1)
    )

    def loss(result):
        return -(result.value or Decimal("-inf"))

    expected = enumerated(
        instance, lambda ids: [loss(capopt.maximize(instance, build=ids, workers=1))]
    )
    study = capopt.invest(instance, objective="trains", workers=1)
    assert [(entry.cost, loss(entry.result)) for entry in study.frontier] == expected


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
    study = capopt.invest(instance, sensitivity=True, time_limit_s=300)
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
