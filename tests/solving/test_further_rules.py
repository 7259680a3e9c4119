"""Rules 9 to 13, alone and mixed: against stored answers, exhaustive search and each other."""

import csv
import json
import math
import random
from collections import Counter
from itertools import islice

import highspy
import pytest

import capopt
from capopt.railway.checker import conflicts
from capopt.railway.meetings import waiting_s
from capopt.solvers.budget import budgeted
from capopt.solvers.choice import Solver
from capopt.solvers.cpsat.line_model import line_model
from capopt.solvers.cpsat.running import FITTING, run
from capopt.solvers.graph.build import full_graph
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.shortest import shortest_cycle
from capopt.solvers.sublines import clipped, cut_points
from tests import exhaustive
from tests.paths import INSTANCES
from tests.tiny import FURTHER_RULES, some_rules, tiny, tiny_mapping

STORED = [
    json.loads(line) for line in (INSTANCES / "rules/new-rules.jsonl").read_text().splitlines()
]
ZHANG = list(csv.DictReader((INSTANCES / "zhang/expected.csv").read_text().splitlines()))


def solve(instance, **options):
    return capopt.solve(instance, workers=1, **options)


def waiting(instance, timetable):
    return sum(waiting_s(instance, timetable).values())


@pytest.mark.parametrize("case", STORED, ids=range(len(STORED)))
def test_each_stored_case_gives_its_answer(case):
    question = getattr(capopt, case["question"])
    answer = capopt.to_dict(question(capopt.load(case["instance"]), workers=1))
    expected = {key: value for key, value in case.items() if key != "instance"}
    assert {key: answer[key] for key in expected} == expected


@pytest.mark.parametrize("row", ZHANG, ids=lambda row: row["file"])
def test_the_published_examples_give_their_least_waiting_proven(row):
    instance = capopt.load(INSTANCES / "zhang" / row["file"])
    result = solve(instance, cycle_s=instance.period_s, deterministic=True)
    assert (result.status, result.least_waiting_proven) == ("optimal", True)
    assert waiting(instance, result.timetable) == int(row["waiting_s"])


@pytest.mark.parametrize("seed", range(12, 62))
def test_cycle_and_waiting_are_those_of_exhaustive_search(seed):
    instance = tiny(seed, most_points=3 + seed % 3 // 2, rules=some_rules(seed))
    result = solve(instance)
    if not instance.uses_clock:
        assert result.cycle_s == exhaustive.shortest_cycle_s(instance)
    every = exhaustive.timetables(instance, result.cycle_s or instance.period_s)
    if result.timetable is None:
        assert (result.status, next(every, None)) == ("infeasible", None)
        return
    least_s = waiting(instance, result.timetable)
    assert (result.status, result.least_waiting_proven) == ("optimal", True)
    assert least_s <= min(waiting(instance, each) for each in islice(every, None if least_s else 1))


def crowded(seed):
    """One free train, with a narrow window, among fixed ones that break the rules at a point."""
    chance = random.Random(seed)
    point = {"id": "B", "loops": chance.randint(1, 2), "loop_length": 500}
    trains = []
    for number in range(chance.randint(3, 5)):
        ends = chance.choice(["AC", "AC", "CA"])
        train = {"id": f"t{number}", "from": ends[0], "to": ends[1], "run": ["1s", "1s"]}
        train |= {"stops": {"B": f"{chance.choice([0, 1, 4, 9, 14])}s"}}
        train |= {"length": chance.choice([0, 0, 700]), "max_wait": "4s"}
        kept = {"departs": [f"00:00:{chance.randrange(12):02}"], "keep_within": 0}
        trains.append(train | kept if number else train)
    begin_s = chance.randrange(14)
    trains[0]["between"] = [f"00:00:{begin_s:02}", f"00:00:{begin_s + 3:02}"]
    mapping = {"headway": "1s", "clearing": "1s", "tracks": chance.choice([1, 2, 2])}
    mapping |= {"period": f"{chance.choice([12, 20, 30])}s", "max_overtakes": chance.randint(0, 2)}
    return capopt.load(mapping | {"points": [{"id": "A"}, point, {"id": "C"}], "trains": trains})


@pytest.mark.parametrize("seed", [*range(50), 105, 168, 384, 405])
def test_only_breaches_among_fixed_trains_are_excused(seed):
    instance = crowded(seed)
    fits = exhaustive.fits(instance, instance.period_s)
    with budgeted(600, 1) as budget:
        for kind in ("greedy", "cpsat"):
            found = shortest_cycle(instance, Solver(kind), budget).timetable
            assert found is None or conflicts(instance, found) == []
        assert (found is not None) == fits
        graph = full_graph(Traffic(instance), (), instance.period_s, instance.period_s, budget)
        assert run(line_model(graph, budget).model, budget, FITTING).found == fits


@pytest.mark.parametrize("seed", range(200, 250))
def test_the_three_solvers_agree_and_the_chain_gives_the_cycle(seed):
    instance = tiny(seed, most_trains=4, most_points=5, rules=some_rules(seed))
    exact, quick, mip = (solve(instance, solver=name) for name in ("cpsat", "greedy", "mip"))
    assert exact.status in ("optimal", "infeasible")
    assert (mip.status, mip.cycle_s) == (exact.status, exact.cycle_s)
    if instance.uses_clock:
        assert quick.status in (exact.status, "unknown")
    else:
        assert quick.bound_s <= exact.cycle_s <= quick.cycle_s
        assert math.ceil(exact.chain.seconds / exact.chain.cycles) == exact.cycle_s


@pytest.mark.parametrize("seed", range(300, 340))
def test_each_stretch_fits_whatever_the_whole_line_does(seed):
    instance = tiny(seed, most_trains=4, most_points=5, rules=some_rules(seed))
    with budgeted(600, 1) as budget:
        whole = shortest_cycle(instance, Solver(), budget).timetable
        low, high = sorted(random.Random(seed).sample(cut_points(Traffic(instance)), 2))
        part = clipped(instance, low, high)
        if whole and part.train_count:
            cycle_s = whole.cycle_s
            found = shortest_cycle(part, Solver(), budget, least_s=cycle_s, most_s=cycle_s)
            assert conflicts(part, found.timetable) == []


def test_the_random_instances_use_every_key_alone_and_mixed():
    seen = Counter()
    for seed in range(60):
        mapping = tiny_mapping(seed, rules=(rules := some_rules(seed)))
        seen.update(rules if len(rules) == 1 else [f"mixed {name}" for name in rules])
        seen.update({*mapping, *(key for train in mapping["trains"] for key in train)})
    keys = [
        "station_headways",
        "closures",
        "max_run",
        "max_dwell",
        "halts",
        "keep_within",
        "between",
    ]
    assert min(seen[key] for key in [*keys, *FURTHER_RULES]) >= 3
    assert min(seen[f"mixed {name}"] for name in FURTHER_RULES) >= 3


def test_a_period_that_holds_no_train_is_an_answer():
    line = {
        "headway": 3,
        "points": [{"id": "A"}, {"id": "B"}],
        "closures": [{"from": "A", "to": "B", "between": ["00:00", "00:40"]}],
        "trains": [{"id": "freight", "count": 0, "max_count": 3, "run": [30]}],
    }
    result = capopt.maximize(capopt.load(line))
    assert (result.status, result.value) == ("optimal", 0)


@pytest.mark.parametrize("seed", range(800, 816))
def test_an_exported_model_keeps_the_rules_and_the_pairs(tmp_path, seed):
    mapping = tiny_mapping(seed, rules=some_rules(seed))
    mapping.setdefault("period", "16s")
    for train in mapping["trains"]:
        train.pop("even_within", None)
        train |= {"count": len(train.get("departs", ())), "max_count": 2}
    if len(mapping["trains"]) > 1:
        mapping["trains"][0]["pairs_with"] = mapping["trains"][1]["id"]
    instance = capopt.load(mapping)
    expected = capopt.maximize(instance, workers=1).value
    other = highspy.Highs()
    other.setOptionValue("output_flag", False)
    try:
        capopt.export_model(instance, tmp_path / "model.lp", question="maximize")
    except capopt.InputError as error:
        assert not expected and "not one train fits" in str(error)
        return
    other.readModel(str(tmp_path / "model.lp"))
    other.run()
    feasible = other.getModelStatus() != highspy.HighsModelStatus.kInfeasible
    assert (round(other.getObjectiveValue()) if feasible else None) == expected
