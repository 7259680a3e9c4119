"""The cheapest set that fits, the least waiting, and the most trains, with today's trains kept."""

import json

import pytest

import capopt
from tests.paths import INSTANCES

# Each train takes 30 minutes. They leave the two ends 10 minutes apart, and so meet at C.
LINE = """
headway: 3
tracks: 1
points: [{id: A}, {id: B}, {id: C}, {id: D}]
trains:
  - {id: down, run: [10, 10, 10], max_wait: 30, departs: ["00:00"]}
  - {id: up, from: D, to: A, run: [10, 10, 10], max_wait: 30, departs: ["00:10"]}
projects:
  - {id: loop-B, cost: 5, point: B, loops: 1}
  - {id: loop-C, cost: 8, point: C, loops: 1}
"""


@pytest.fixture
def ask(cli, write, tmp_path):
    """A study's JSON and headline. Whatever timetables it has must verify."""

    def run(command, *flags, text=LINE, code=0):
        path, stored = write("line.yaml", text), tmp_path / "study.json"
        answer = cli(command, path, *flags, "--workers", 1, "-o", stored)
        assert answer.code == code
        assert code or cli("verify", path, stored).code == 0
        return json.loads(stored.read_text()), answer.out

    return run


def steps(study, key):
    return [(entry["cost"], entry[key]) for entry in study["frontier"]]


def test_the_cheapest_set_that_fits_a_cycle(ask):
    # With no loop, there and back with a minute of clearing at each end takes 62 minutes.
    study, out = ask("invest", "--cycle", 60)
    assert (study["status"], steps(study, "projects")) == ("optimal", [(5, ["loop-B"])])
    assert "The trains fit a cycle of 60 min with loop-B, at a cost of 5" in out
    assert "nothing need be built" in ask("invest", "--cycle", 62)[1]


def test_where_no_set_fits_the_answer_is_no_and_says_why(ask):
    study, out = ask("invest", "--cycle", 20, code=1)
    assert (study["status"], study["frontier"]) == ("infeasible", [])
    assert "with every project built" in out
    assert ask("invest", "--cycle", 60, "--budget", 4, code=1)[0]["status"] == "infeasible"


def test_kept_trains_make_the_dearer_loop_save_waiting(ask):
    # A crossing costs two minutes of clearing. To cross at B, down must stand until up is there:
    # from 00:11 at the latest, to a minute after 00:29 at the earliest.
    study, _ = ask("invest", "--objective", "waiting", "--keep", 1)
    assert steps(study, "waiting_s") == [(5, 19 * 60), (8, 2 * 60)]
    assert study["options"] == {"cycle_s": 3600, "keep_s": 60, "objective": "waiting"}


def test_clock_times_ask_for_the_cheapest_set_that_fits(ask):
    study, _ = ask("invest", "--keep", 1, text=LINE.replace("max_wait: 30", "max_wait: 5"))
    assert steps(study, "projects") == [(8, ["loop-C"])]


def test_resignalling_adds_trains_among_fixed_ones(ask):
    text = """
    headway: 5
    block: absolute
    points: [{id: A}, {id: B}]
    trains:
      - {id: today, run: [14], departs: ["00:00"]}
      - {id: more, count: 0, run: [14]}
    projects: [{id: signals, cost: 9, from: A, to: B, block: headway}]
    """
    study, _ = ask("invest", "--objective", "trains", "--grow", "more", "--keep", 0, text=text)
    # One train each 15 minutes under absolute block, and then one each 5.
    assert steps(study, "value") == [(0, 4), (9, 12)]
    assert study["best"]["gain"] == {"found": 8, "least": 8, "most": 8, "established": True}


def test_a_gain_that_max_count_cuts_short_is_pointed_out(ask):
    text = LINE.replace("max_wait: 30, d", "max_wait: 30, max_count: 2, d", 1)
    _, out = ask("invest", "--objective", "trains", text=text)
    assert "Held back by max_count, so the line may carry more: down." in out
    assert "Only the least counts were tried" in ask("invest", "--cycle", 62, text=text)[1]


def test_sensitivity_changes_paired_classes_together():
    there = {"id": "down", "run": [5], "pairs_with": "up"}
    back = {"id": "up", "from": "B", "to": "A", "run": [5]}
    mapping = {
        "headway": 10,
        "period": 30,
        "points": [{"id": "A"}, {"id": "B"}],
        "trains": [there, back, {"id": "more", "run": [5], "count": 0, "max_count": 9}],
        "projects": [{"id": "signals", "cost": 1, "from": "A", "to": "B", "headway": 6}],
    }
    study = capopt.invest(capopt.load(mapping), objective="trains", sensitivity=True, workers=1)
    # Five trains fit one way with the signals, and the second pair adds one the other way.
    more = study.sensitivity[0]
    assert (sorted(more.change.split()), more.survives) == (
        ["and", "down", "more", "one", "one", "up"],
        True,
    )
    assert (study.best.value, more.recommended.value) == (6, 7)


def test_a_line_without_km_is_sited_by_running_time(ask):
    # In the middle, each half takes 15 minutes each way and two of clearing.
    study, out = ask("site", "--loops", 1, "--step", 5)
    assert (study["positions_km"], study["positions_min"], study["cycle_s"]) == (
        None,
        [15],
        32 * 60,
    )
    assert "minute 15 (50% of the way from B to C)" in out


def test_site_says_that_its_proof_is_only_about_the_positions_tried(ask):
    _, out = ask("site", "--loops", 1, "--step", 4, "--cycle", 32, code=1)
    headline = out.splitlines()[1]
    assert "at the positions tried" in headline
    assert "every 4 min; a shorter --step may do better" in headline
    assert ask("site", "--loops", 1, "--step", 5, "--cycle", 32)[0]["positions_min"] == [15]


def test_waiting_names_the_cheapest_set_that_fits_too(ask):
    _, out = ask("invest", "--objective", "waiting", "--keep", 1)
    assert "The cheapest set that fits is loop-B, at a cost of 5, with 19 min of waiting" in out


def test_site_keeps_todays_trains_too(ask):
    study, _ = ask("site", "--loops", 1, "--step", 5, "--keep", 1, "--objective", "waiting")
    assert (study["positions_min"], study["waiting_s"]) == ([20], 2 * 60)


def test_the_published_study_of_waiting_is_proven():
    study = capopt.invest(INSTANCES / "studies/wkd-15min.yaml", objective="waiting", workers=1)
    assert (study.status, [(e.cost, e.waiting_s) for e in study.frontier]) == (
        "optimal",
        [(41, 3261)],
    )


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--cycle", 50, "--keep", 1], "repeat after the period"),
        (["--cycle", 50, "--objective", "trains", "--grow", "up"], "fills the period"),
        (["--threshold", 3], "need --objective punctuality"),
        (["--objective", "punctuality", "--sensitivity"], "does not go with"),
        (["--objective", "speed"], "waiting or punctuality"),
    ],
)
def test_options_that_contradict_each_other_are_refused(cli, write, flags, words):
    run = cli("invest", write("line.yaml", LINE), *flags)
    assert run.code == 2
    assert words in " ".join(run.err.split())
