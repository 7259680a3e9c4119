import json

import pytest

import capopt
from tests.paths import INSTANCES, ROOT

TWO_SPEEDS = INSTANCES / "rules/two-speeds.yaml"


@pytest.fixture
def edited(cli, write):
    """Solves, lets `change` edit the result, and verifies that."""

    def run(change, *args):
        result = json.loads(cli(*(args or ["solve"]), TWO_SPEEDS, "--json").out)
        change(result)
        return cli(
            "verify", TWO_SPEEDS, write("result.json", json.dumps(result, indent=1)), "--json"
        )

    return run


def messages(run):
    assert run.code == 1
    return " ".join(conflict["message"] for conflict in json.loads(run.out)["conflicts"])


def test_a_conflict_is_listed_by_rule_trains_place_and_time(edited):
    def one_second_sooner(result):
        train = result["trains"][1]
        train["start_s"] -= 1
        for call in train["times"]:
            call["arrive_s"] -= 1
            call["depart_s"] -= 1

    run = edited(one_second_sooner, "solve", "--order", "fast,fast,slow")
    (conflict,) = json.loads(run.out)["conflicts"]
    assert run.code == 1
    assert (
        conflict.items()
        >= {"rule": 4, "trains": ["fast-1", "fast-2"], "place": "A - B", "time_s": 0}.items()
    )


def test_a_result_must_be_what_its_options_asked_for(edited):
    def other_order(result):
        result["options"]["order"] = ["fast", "slow"] * 3

    assert "order" in messages(edited(other_order))
    assert "3600 s is asked for" in messages(
        edited(lambda r: r.update(cycle_s=3601), "solve", "--cycle", 60)
    )
    assert "3 are asked for" in messages(edited(lambda result: result["trains"].pop()))


def test_maximize_may_vary_the_counts_only_within_their_range(edited):
    def drop_a_fast_train(result):
        result["trains"].remove(
            next(train for train in result["trains"] if train["class"] == "fast")
        )

    assert "3 to 20 are allowed" in messages(edited(drop_a_fast_train, "maximize"))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (
            lambda result: result["trains"][0].update(start_s=0.5),
            'train "fast-1", start_s: 0.5 is not a whole number',
        ),
        (lambda result: result["trains"][0].pop("class"), 'the key "class" is missing'),
        (lambda result: result.update(format=2), "newer"),
        (lambda result: result.update(trains=[]), "no timetable"),
        (lambda result: result.update(options={"build": ["x"]}), "do not suit the instance"),
    ],
)
def test_a_result_that_cannot_be_read_is_bad_input(edited, change, words):
    run = edited(change, "solve", "--order", "fast,slow")
    assert (run.code, words in run.err) == (2, True)


@pytest.mark.parametrize("name", ["solve", "maximize", "invest", "site"])
def test_results_stored_in_format_1_still_open(cli, name):
    stored = ROOT / "tests/commands/format-1"
    assert cli("verify", stored / "line.yaml", stored / f"{name}.json").code == 0


def test_a_simulated_timetable_may_have_the_counts_of_maximize():
    train = {"id": "a", "run": [5], "max_count": 3, "delay": {"chance": 0.1, "mean": 1}}
    line = capopt.load({"headway": 3, "points": [{"id": "A"}, {"id": "B"}], "trains": [train]})
    run = capopt.simulate(line, capopt.maximize(line), days=1)
    assert capopt.verify(line, run).valid
