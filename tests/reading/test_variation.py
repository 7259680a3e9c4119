"""Changing an instance in Python, and saving it."""

from dataclasses import replace

import numpy as np
import pytest

import capopt
from tests.paths import INSTANCES
from tests.tiny import FURTHER_RULES, tiny, tiny_gap_table

LINE = {
    "headway": 3,
    "points": [{"id": "A", "km": 0}, {"id": "B", "km": 18}, {"id": "C", "km": 42}],
    "trains": [
        {"id": "fast", "speed": 120, "max_slowing": 10, "max_wait": 2},
        {"id": "slow", "run": [14, 18.5], "max_count": 2},
    ],
}
FILES = [
    path
    for path in sorted(INSTANCES.rglob("*.yaml"))
    if not {"papers", "zhang", "speed", "benchmarks"} & set(path.parts)
]


@pytest.mark.parametrize("suffix", [".yaml", ".json"])
def test_a_saved_instance_reads_back_the_same(tmp_path, suffix):
    odd = {"name": "007: # \u00e9", "trains": [{"id": "NO", "value": "0.12345678901234567891"}]}
    instances = [
        *map(capopt.load, FILES),
        *(tiny(seed, rules=list(FURTHER_RULES)) for seed in range(25)),
        *(capopt.load(tiny_gap_table(seed)) for seed in range(3)),
        capopt.load(odd | {"headway": "1s"}),
    ]
    for instance in instances:
        capopt.save(instance, tmp_path / f"line{suffix}")
        assert capopt.load(tmp_path / f"line{suffix}") == instance


def test_a_sweep_of_the_headway_changes_the_cycle():
    # Two headways, and the slow train's 11.5 minutes more, less the 2 that the fast one may add.
    line = capopt.load(LINE)
    cycles_s = [capopt.solve(capopt.vary(line, headway=h)).cycle_s for h in np.arange(2, 3.5, 0.5)]
    assert cycles_s == [810, 870, 930]


def test_what_follows_from_a_changed_key_follows():
    line = capopt.load(LINE)
    faster = capopt.vary(line, trains={"fast": {"speed": np.int64(180)}}).train_class("fast")
    assert (faster.run_s, faster.max_run_s) == ((360, 480), (396, 528))
    moved = capopt.vary(line, points={"B": {"km": 20, "loops": 1}})
    assert (moved.train_class("fast").run_s, moved.line.points[1].loops_backward) == ((600, 660), 1)
    by_speed = capopt.vary(line, trains={"slow": {"speed": 60, "max_count": None}})
    assert (by_speed.classes[1].run_s, by_speed.classes[1].max_count) == ((1080, 1440), 1)


def test_classes_can_be_added_and_removed():
    changed = capopt.vary(capopt.load(LINE), trains={"slow": None, "goods": {"speed": 60}})
    assert list(changed.counts) == ["fast", "goods"]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"headway": -1}, "headway"),
        ({"headwey": 2}, 'Did you mean "headway"'),
        ({"trains": {"fsat": {"count": 2}}}, 'Did you mean "fast"'),
        ({"trains": {"fast": 2}}, "a mapping of keys"),
        ({"trains": {"slow": {"count": 3}}}, "max_count 2, below its count"),
    ],
)
def test_a_change_is_checked_as_a_file_is(changes, words):
    with pytest.raises(capopt.InputError, match=words):
        capopt.vary(capopt.load(LINE), **changes)


def test_counts_are_checked_and_numpy_ones_reach_the_json():
    line = capopt.load(LINE)
    with pytest.raises(capopt.InputError, match="not a whole number of 0 or more"):
        line.with_counts({"fast": -1})
    counts = capopt.to_dict(capopt.solve(line.with_counts({"fast": np.int64(2)})))["counts"]
    assert [type(count) for count in counts.values()] == [int, int]


def test_a_count_above_max_count_gives_an_answer_that_verifies():
    line = capopt.load(LINE | {"period": 90}).with_counts({"fast": 3})
    result = capopt.maximize(line)
    assert result.counts == {"fast": 3, "slow": 2}
    assert capopt.verify(line, result).valid


def test_replacing_the_headway_is_not_ignored():
    line = capopt.load(LINE)
    assert replace(line, headway_s=120) == capopt.vary(line, headway=2)
