import json
import random
import subprocess
import sys
from dataclasses import replace

import pytest
from pytest import approx

import capopt
from capopt import formulas
from capopt.formulas import FastClass
from capopt.studies.estimate.view import methods_table
from tests.methods.test_bounds import random_line
from tests.paths import INSTANCES


def rules(name):
    return capopt.estimate(INSTANCES / "rules" / f"{name}.yaml")


def lacks(estimate):
    return {each.id: each.lacks for each in estimate.inapplicable}


@pytest.mark.parametrize("seed", range(80))
def test_every_method_gives_positive_figures_or_says_what_it_lacks(seed):
    estimate = capopt.estimate(capopt.load(random_line(random.Random(seed))))
    every = {each.id for each in (*rules("hold").methods, *rules("hold").inapplicable)}
    assert sorted([*(row.id for row in estimate.methods), *lacks(estimate)]) == sorted(every)
    for row in estimate.methods:
        assert 0 < row.practical_per_day < (row.trains_per_day or 1e6)
        assert row.taken
    assert estimate.headline == approx(estimate.weakest.line_per_day)


def test_uic405_weighs_pairs_at_random_or_as_the_timetable_has_them():
    estimate = rules("alternating")
    # A fast train needs 13 minutes behind a slow one: a quarter of all pairs, but half of today's.
    assert estimate.row("uic405").practical_per_day == approx(1440 / (1.67 * 5.5 + 0.25))
    assert estimate.row("uic405").practical_per_hour == approx(60 / (1.33 * 5.5 + 0.25))
    assert estimate.row("uic405-timetable").practical_per_day == approx(1440 / (1.67 * 8 + 0.25))
    assert estimate.row("uic405").trains_per_day is None


def test_the_quick_mean_headway_is_that_of_the_formula():
    counts, runs = {"a": 3, "b": 1, "c": 2}, {"a": 10, "b": 25, "c": 14}
    own = {"b": {"a": 7, "c": 1}, "c": {"c": 4}}
    trains = [{"id": name, "count": counts[name], "run": [runs[name]]} for name in counts]
    line = {"headway": 3, "headways": own, "points": [{"id": "A"}, {"id": "B"}], "trains": trains}
    gaps = {
        i: {j: max(3, own.get(i, {}).get(j, 0)) + max(runs[i] - runs[j], 0) for j in runs}
        for i in runs
    }
    (section,) = capopt.estimate(capopt.load(line)).sections
    assert section.mean_headway_s == approx(60 * formulas.random_headway_min(counts, gaps))


def test_single_track_is_set_by_its_longest_section():
    estimate = rules("single-track")
    assert [section.name for section in estimate.sections] == ["A - B", "B - C", "C - D"]
    assert estimate.weakest.name == "B - C"
    # Half the pairs follow at the headway of 4, and half wait 11 + 1.5 for an opposing train.
    assert estimate.weakest.mean_headway_s == 60 * 8.25
    assert estimate.row("korail-single-track").practical_per_day == approx(2 * 864 / 25)
    assert estimate.row("krueger").trains_per_day == approx(1440 / 22 * 2)
    assert lacks(estimate)["aggregate-cyclic"] == "a track for each direction"


def test_single_track_runs_on_past_a_point_with_no_loop():
    estimate = rules("part-double")
    ends = [(each.first, each.last, each.first_km, each.last_km) for each in estimate.sections]
    assert ends == [("A", "B", 0, 15), ("B", "C", 15, 26), ("C", "E", 26, 41)]


def test_the_weakest_section_is_not_the_one_that_fewest_trains_use():
    estimate = rules("short-turn")
    assert min(estimate.sections, key=lambda each: each.trains_per_day).name == "C - E"
    assert estimate.weakest.name == "B - C"


def test_double_track_counts_both_directions():
    line = {"headway": 3, "points": [{"id": "A"}, {"id": "B"}, {"id": "C"}]}
    down = {"id": "down", "run": [4, 6], "stops": {"B": 1}}
    up = {"id": "up", "from": "C", "to": "A", "run": [6, 4], "stops": {"B": 1}}
    estimate = capopt.estimate(capopt.load(line | {"trains": [down, up], "utilisation": 0.5}))
    assert estimate.row("korail-one-kind").practical_per_day == approx(2 * 720 / 3)
    assert estimate.row("arema").trains_per_day == approx(2 * 1440 / 4)
    assert estimate.row("korail-interlocked").practical_per_day == approx(2 * 720 / 7.5)
    assert estimate.row("korail-interlocked").weakest == "B - C"


def test_yamagishi_takes_its_inputs_from_the_line():
    # Four sections, each between passing places; t′ 15 and t 7.5; r = u = h = 3.
    fast = FastClass(share=0.5, group_share=0.5, delay_min=4 / 8 * 7.5 + 6)
    expected = formulas.yamagishi_capacity([fast], slow_share=0.5, headway_min=3)
    assert rules("three-loops").row("yamagishi").practical_per_day == approx(expected)


def test_a_gap_table_has_a_bound_and_uic405_and_no_sections():
    estimate = capopt.estimate(INSTANCES / "suwon-cheonan.yaml")
    assert [row.id for row in estimate.methods] == ["aggregate-grouped", "uic405"]
    assert estimate.methods[0].cycle_s == 116 * 249 + 25 * 340 + 11 * 624
    assert "gap table" in lacks(estimate)["yamagishi"]
    assert not estimate.sections


def test_a_gap_table_with_departs_has_todays_order():
    trains = [{"id": "a", "departs": ["7:00", "7:30"]}, {"id": "b", "departs": ["7:10", "7:40"]}]
    table = capopt.load({"headway": 3, "headways": {"b": {"a": 9}}, "trains": trains})
    assert "t_fm 6 min" in capopt.estimate(table).row("uic405-timetable").taken


@pytest.mark.parametrize("change", [{"headway_s": 0}, {"classes": ()}])
def test_no_gaps_or_no_trains_give_no_figure_rather_than_an_infinite_one(change):
    table = replace(capopt.load({"headway": 3, "trains": [{"id": "a"}]}), **change)
    estimate = capopt.estimate(table)
    assert (estimate.methods, estimate.headline) == ((), None)
    assert methods_table(estimate).rows == []


def test_the_command_prints_methods_inputs_sections_and_what_is_lacking(cli):
    run = cli("estimate", INSTANCES / "caltrain-peak.yaml")
    assert run.code == 0
    for words in ("bound", "Assumed", "weakest section is Bayshore - Lawrence", "It lacks"):
        assert words in run.out


def test_compare_adds_three_timetables_to_the_json(cli):
    run = cli(
        "estimate", INSTANCES / "rules/two-speeds.yaml", "--compare", "--workers", 1, "--json"
    )
    data = json.loads(run.out)
    solved = {row["id"]: row for row in data["methods"] if row["kind"] == "timetable"}
    assert (run.code, data["question"], data["options"]) == (0, "estimate", {"compare": True})
    assert (solved["optimal"]["cycle_s"], solved["optimal"]["status"]) == (1680, "optimal")
    assert solved["greedy"]["cycle_s"] >= 1680
    assert solved["worst"]["cycle_s"] == 2880
    assert data["headline"] == approx(data["weakest"]["line_per_day"])


def test_compare_says_why_there_is_no_worst_order_for_trains_from_two_points():
    estimate = capopt.estimate(INSTANCES / "rules/single-track.yaml", compare=True, workers=1)
    assert estimate.row("optimal").cycle_s == 1500
    assert lacks(estimate)["worst"] == "trains that all share one route"


def test_compare_gives_each_warning_once(cli, write):
    text = "{headway: 3, points: [{id: A}, {id: B}], trains: [{id: x, run: [5], max_wait: 5}]}"
    assert cli("estimate", write("line.yaml", text), "--compare").err.count("max_wait does") == 1


def test_an_interrupted_comparison_starts_no_further_search(cli, monkeypatch):
    from capopt.studies.estimate import comparison

    def stopped(*args, **options):
        return replace(capopt.solve(*args, **options), interrupted=True)

    monkeypatch.setattr(comparison, "solve", stopped)
    run = cli("estimate", INSTANCES / "rules/two-speeds.yaml", "--compare", "--json")
    assert run.code == 130
    assert [row["id"] for row in json.loads(run.out)["methods"] if row["status"]] == ["greedy"]


def test_importing_the_formulas_loads_nothing_heavy():
    code = "import sys, capopt.formulas; print({'numpy', 'pydantic', 'ortools'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
