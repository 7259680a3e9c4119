"""Which timetable is run, with which delays, and how the answer reaches the user."""

import json
import signal
from dataclasses import replace

import pytest

import capopt
from capopt.report.charts.images import svg_of
from capopt.report.pictures import pictures
from capopt.report.view import view_of
from tests.delays.lines import meet, one_section, two_speeds
from tests.paths import INSTANCES

BRANCH = INSTANCES / "delays/branch-line.yaml"
SHORT = {"days": 1, "workers": 1}
PLAIN = """
headway: 3
line_type: {}
points: [{{id: A}}, {{id: B}}]
trains: [{{id: a, run: [5], departs: ["00:00"]}}, {{id: b, run: [9], departs: ["00:30"]{}}}]
"""


def test_json_has_the_figures_each_with_its_interval(cli):
    code, out, _ = cli("simulate", BRANCH, "--json", "--days", 100, "--threshold", 3)
    stored = json.loads(out)
    assert (code, stored["question"], stored["options"]["threshold_s"]) == (0, "simulate", 180)
    for key in ("punctuality", "mean_entry_delay_s", "mean_exit_delay_s"):
        assert 0 < stored[f"{key}_ci"] < 0.2 * stored[key]
    assert [each["name"] for each in stored["by_direction"]] == ["forward", "backward"]
    shares = [each["punctuality"] for each in stored["by_class"]]
    assert sum(shares) / 2 == pytest.approx(stored["punctuality"], abs=0.001)
    assert stored["knock_on"][0]["point"] == "Mill" and 2400 <= stored["cycles_run"] < 2800


def test_the_seed_alone_decides_the_result():
    one, two, other = (
        capopt.to_dict(capopt.simulate(BRANCH, days=50, workers=workers, seed=seed))
        for workers, seed in ((1, 0), (2, 0), (1, 1))
    )
    assert one == two and one["punctuality"] != other["punctuality"]


def test_the_timetable_is_the_result_named_else_todays_else_a_solved_one():
    instance = capopt.load(meet())
    solved = capopt.solve(instance, workers=1)
    assert capopt.simulate(instance, solved, **SHORT).trains == solved.trains
    today = capopt.simulate(instance, **SHORT)
    assert (today.origin, today.cycle_s) == ("departs", 180 * 60)
    free = capopt.simulate(one_section(departs=[]), **SHORT)
    assert (free.origin, free.cycle_s, free.grows_without_end) == ("solve", 180, True)
    assert "grows without end" in view_of(free).headline


def test_a_longer_cycle_is_planned_with_even_buffers():
    """Twelve minutes would do, so each of the two headways gets half of the other eight."""
    answer = capopt.simulate(two_speeds(), cycle_s=1200, **SHORT)
    starts_s = {train.class_id: train.start_s for train in answer.trains}
    assert (starts_s["slow"] - starts_s["fast"]) % 1200 == pytest.approx(180 + 240, abs=8)


def test_trains_that_are_added_run_among_the_kept_ones_or_are_said_to_be_left_out():
    line = meet()
    line["trains"].append({"id": "freight", "run": [12] * 4, "max_wait": 30})
    alone = capopt.simulate(capopt.load(line), **SHORT)
    assert alone.counts["freight"] == 0 and "not the other trains of freight" in alone.warnings[0]
    among = capopt.simulate(capopt.load(line), keep_s=0, **SHORT)
    assert [each.name for each in among.by_class] == ["up", "down", "freight"]


@pytest.mark.parametrize("dispatch", ["planned", "adaptive"])
def test_todays_trains_that_break_the_stated_rules_are_not_late_for_that(dispatch):
    """They cross where the file has no loop, and two follow closer than its headway."""
    line = meet()
    line["points"][2]["loops"] = 0
    line["trains"][1]["departs"] = ["00:00", "01:30", "01:32"]
    instance = capopt.load(line)
    answer = capopt.simulate(instance, delays=["up=none", "down=none"], dispatch=dispatch, **SHORT)
    assert (answer.punctuality, answer.mean_exit_delay_s) == (1, 0) and answer.warnings
    late = capopt.simulate(instance, late={"down-2": 300}, dispatch=dispatch)
    assert late.total_exit_delay_s == 2 * 300


def test_an_imported_timetable_runs_with_assumed_delays():
    source = INSTANCES / "timetables/valley-line.csv"
    imported = capopt.import_timetable(source, "Aton", "Eastend", between=("07:00", "09:00"))
    answer = capopt.simulate(imported.instance, days=20, workers=1)
    assert answer.origin == "departs" and {each.kind for each in answer.assumed} == {"regional"}
    assert 0.5 < answer.punctuality < answer.most_punctuality + answer.punctuality_ci


@pytest.mark.parametrize(
    ("line_type", "stated", "asked", "assumed"),
    [
        ("mixed", "", [], [("a", "regional", 0.6, 270), ("b", "regional", 0.6, 270)]),
        ("suburban", "", ["b=Freight"], [("a", "suburban", 0.25, 120), ("b", "freight", 0.6, 600)]),
        ("high-speed", "", ["b=none"], [("a", "long-distance", 0.5, 300), ("b", "none", 0, 0)]),
        ("mixed", ", delay: {chance: 1, mean: 1}", [], []),
        (
            "mixed",
            ", delay: {chance: 1, mean: 1}",
            "long distance",
            [("a", "long-distance", 0.5, 300)],
        ),
    ],
)
def test_late_starts_are_assumed_only_where_none_are_stated(
    write, line_type, stated, asked, assumed
):
    answer = capopt.simulate(
        write("a.yaml", PLAIN.format(line_type, stated)), delays=asked, **SHORT
    )
    assert list(answer.assumed) == assumed
    assert ("Assumed late starts" in [b.title for b in view_of(answer).blocks]) == bool(assumed)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--late up", '"up" is not TRAIN=MINUTES'),
        ("--late upp-1=3", 'Did you mean "up-1"?'),
        ("--late up=-3", "negative"),
        ("--late up=3 --late up-1=4", "one train twice"),
        ("--late up=25h", "up to 24 hours"),
        ("--late up=3 --target 90", "Leave out --target"),
        ("--target 0.9", "a percentage from 1 to 100"),
        ("--target many", "not a finite number"),
        ("--dispatch clever", "Choose adaptive or planned"),
        ("--delays frieght", 'Did you mean "freight"?'),
        ("--delays dwn=freight", 'Did you mean "down"?'),
        ("--days 0", "above 0"),
        ("--days nan", "above 0"),
    ],
)
def test_bad_usage_is_named(cli, flags, message):
    code, _, err = cli("simulate", BRANCH, *flags.split())
    assert code == 2 and message in " ".join(err.split())


def test_a_result_that_breaks_a_rule_is_not_run(cli, write):
    stored = capopt.to_dict(capopt.simulate(BRANCH, late={"up": 0}))
    stored["trains"][0]["times"][2]["depart_s"] -= 90
    code, _, err = cli("simulate", BRANCH, write("edited.json", json.dumps(stored)))
    assert code == 2 and "edited.json: this timetable cannot be run" in err


def test_trains_that_do_not_fit_are_the_answer_no(cli):
    code, out, _ = cli("simulate", BRANCH, "--cycle", 10, "--workers", 1)
    assert code == 1 and "nothing to run" in out


def test_ctrl_c_keeps_the_figures_so_far():
    stages = []

    def interrupt(progress):
        stages.append(progress.stage)
        if "punctual" in progress.stage:
            signal.raise_signal(signal.SIGINT)

    answer = capopt.simulate(one_section(), on_progress=interrupt, workers=1)
    assert answer.interrupted and not answer.precise and answer.punctuality_ci > 0.005
    assert stages[-1].startswith("simulating: ")


def test_every_kind_of_answer_is_drawn_stored_and_read_back(tmp_path):
    gaps = capopt.load({"headway": 3, "trains": [{"id": "<b>a", "count": 2}, {"id": "=b"}]})
    quick = {"time_limit_s": 0.7, "deterministic": True, "dispatch": "planned"}
    answers = {
        "Where knock-on delay arises": capopt.simulate(BRANCH, **SHORT),
        "Planned against actual": capopt.simulate(BRANCH, late={"up": 1200}, build="loop-Ford"),
        "Exit delays": capopt.simulate(gaps, cycle_s=900, late={"=b": 400}),
        "never recovers": capopt.simulate(one_section(3), late={"t": 60}),
        "grows without end": capopt.simulate(gaps),
        "Punctuality against trains": capopt.simulate(gaps, target_percent=60, **quick),
        "late starts alone": capopt.simulate(gaps, target_percent=99),
    }
    for words, answer in answers.items():
        for suffix in ("json", "csv", "xlsx"):
            capopt.save(answer, tmp_path / f"a.{suffix}")
        again = capopt.load_result(tmp_path / "a.json")
        assert again == replace(answer, elapsed_s=0)
        drawn = list(pictures(again))
        assert words in " ".join([view_of(again).headline, *(each.title for each in drawn)])
        assert "<b>" not in svg_of(drawn[0].spec)


def test_the_gate_fails_a_less_punctual_line(write, tmp_path):
    def gated(out, mean, **more):
        path = write("in/a.yaml", PLAIN.format("mixed", f", delay: {{chance: 1, mean: {mean}}}"))
        asked = {"question": "simulate", "days": 50, "dispatch": "planned", "jobs": 1}
        return capopt.batch(path, tmp_path / out, **asked, **more)

    first, baseline = gated("first", 4), tmp_path / "first/summary.csv"
    # Only b is ever late, e^(-5/4) of the time by more than 5 minutes.
    assert first.rows[0].value == pytest.approx(0.857, abs=2 * first.rows[0].value_ci)
    assert gated("worse", 8, baseline=baseline).findings[0].verdict == "worse"
