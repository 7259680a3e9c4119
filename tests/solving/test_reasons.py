"""What an answer says of the limit at fault, of waiting, and of what would help."""

import pytest

import capopt
from tests.paths import INSTANCES

CROSSING = {
    "headway": 3,
    "tracks": 1,
    "points": [{"id": "A"}, {"id": "B", "loops": 1}, {"id": "C"}],
    "trains": [
        {"id": "out", "run": [10, 10], "departs": ["00:00"], "keep_within": 0},
        {"id": "home", "from": "C", "to": "A", "run": [5, 5], "between": ["00:00", "00:01"]},
    ],
}


def remedies(result):
    return {each.key: (each.classes, each.values) for each in result.reason.remedies}


def test_each_limit_at_fault_is_named_with_the_least_value_that_does():
    # Home leaves C by 00:01 and is at B by 00:06. It goes on once out has cleared A - B, at 00:11.
    # Or it starts at 00:04 and still waits, so without max_wait it follows out, at 00:21.
    # Or out starts once home has arrived and cleared, at 00:11.
    found = remedies(capopt.solve(capopt.load(CROSSING)))
    assert found == {
        "max_wait": (("home",), ("5",)),
        "between": (("home",), ('["00:00", "00:21"]',)),
        "keep_within": (("out",), ("11",)),
    }


def test_the_named_values_do_and_the_words_name_the_kept_train(cli, tmp_path):
    line = capopt.load(CROSSING)
    assert capopt.solve(capopt.vary(line, trains={"home": {"max_wait": 5}})).status == "optimal"
    capopt.save(line, tmp_path / "line.yaml")
    run = cli("solve", tmp_path / "line.yaml")
    words = " ".join(run.out.split())
    assert run.code == 1
    assert "out kept at 00:00, 1 x home starting from 00:00 to 00:01" in words
    assert "`max_wait: 5` for home" in words


def test_only_the_kept_trains_that_are_in_the_way_are_named():
    line = capopt.vary(capopt.load(CROSSING), trains={"out": {"departs": ["00:00", "00:35"]}})
    assert capopt.solve(line).reason.kept_s == {"out": (0,)}


def test_a_closure_at_fault_is_named():
    line = {
        "headway": 3,
        "points": [{"id": "A"}, {"id": "B"}],
        "closures": [{"from": "A", "to": "B", "between": ["00:00", "00:55"]}],
        "trains": [{"id": "train", "run": [8]}],
    }
    assert '"00:52"' in remedies(capopt.solve(capopt.load(line)))["closures"][1][0]


def test_two_seconds_more_that_save_much_waiting_are_pointed_out(cli):
    run = cli("solve", INSTANCES / "rules/waits-for-three.yaml")
    assert "A cycle 2 s longer, 42 min, saves 27.97 min of waiting" in " ".join(run.out.split())


@pytest.mark.parametrize(("loops", "advised"), [(0, True), (1, False)])
def test_a_crossing_loop_is_advised_only_where_there_is_none(cli, tmp_path, loops, advised):
    trains = [
        {"id": "out", "run": [10, 10], "max_wait": 20},
        {"id": "home", "from": "C", "to": "A", "run": [10, 10], "max_wait": 20},
    ]
    line = capopt.vary(capopt.load(CROSSING), trains=trains, points={"B": {"loops": loops}})
    capopt.save(line, tmp_path / "line.yaml")
    words = " ".join(cli("solve", tmp_path / "line.yaml").out.split())
    assert ("a crossing loop at B" in words, "a loop at a new point" in words) == (
        advised,
        not advised,
    )


@pytest.mark.parametrize("points", [None, [{"id": "A"}, {"id": "B"}]])
def test_no_train_is_named_like_a_class(points):
    route = {"run": [5]} if points else {}
    trains = [{"id": "train", "count": 2, **route}, {"id": "train-2", **route}]
    line = {"headway": 3, "trains": trains} | ({"points": points} if points else {})
    ids = {train.id for train in capopt.solve(capopt.load(line)).trains}
    assert ids == {"train#1", "train#2", "train-2#1"}
