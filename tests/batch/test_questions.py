"""Each question's own answer reaches the summary, and the gate compares that."""

import json
import shutil

import pytest

import capopt
from capopt.questions import batch_questions
from tests.batch.helpers import summary
from tests.benchmarks.generate import corridor, write
from tests.paths import INSTANCES
from tests.promises.release import flags

GROWING = "period: 30\nheadway: {}\ntrains: [{{id: a, max_count: unlimited}}]"
TODAY = """
headway: {}
points: [{{id: A, km: 0}}, {{id: B, km: 10}}]
trains: [{{id: a, speed: 60, departs: ["07:00", "07:20", "07:40"]}}]
"""
UPGRADE = """
headway: 4
points: [{{id: A, km: 0}}, {{id: B, km: 10}}]
trains: [{{id: a, count: 2, speed: 60}}]
projects: [{{id: resignal, cost: {}, from: A, to: B, headway: 3}}]
"""


@pytest.mark.parametrize(
    ("question", "text", "column", "figure", "verdict"),
    [
        # A train every 3 minutes fills half an hour with 10.
        ("maximize", GROWING, "value", 10, "contradiction"),
        ("invest", UPGRADE, "cost", 3, "contradiction"),
        # Three headways of 3 minutes are 15% of the hour, and the peak limit is 75%.
        ("compress", TODAY, "value", 0.2, "changed"),
    ],
)
def test_the_gate_compares_the_questions_own_answer(
    question, text, column, figure, verdict, in_process, lines, out, tmp_path
):
    (lines / "a.yaml").write_text(text.format(3))
    capopt.batch(lines, out, question=question)
    assert float(summary(out)["a.yaml"][column]) == pytest.approx(figure)
    baseline = shutil.copy(out / "summary.csv", tmp_path / "baseline.csv")
    assert capopt.batch(lines, out, question=question, baseline=baseline).passed
    (lines / "a.yaml").write_text(text.format(4))
    (failure,) = capopt.batch(lines, out, question=question, baseline=baseline).failures
    assert failure.verdict == verdict


def test_estimate_takes_instances_and_method_files(in_process, lines, out):
    files = [INSTANCES / "rules/two-speeds.yaml", min((INSTANCES / "papers").glob("*.yaml"))]
    for file in files:
        shutil.copy(file, lines)
    rows = capopt.batch(lines, out, question="estimate").rows
    assert {row.instance: (row.status, row.value) for row in rows} == {
        file.name: ("computed", pytest.approx(capopt.estimate(file).headline, rel=1e-3))
        for file in files
    }


def test_the_budget_reaches_invest(in_process, lines, out):
    (lines / "a.yaml").write_text(UPGRADE.format(3))
    answers = [capopt.batch(lines, out, question="invest", budget=each).rows[0] for each in (2, 3)]
    assert [(row.cycle_s, row.cost) for row in answers] == [(480, 0), (360, 3)]


def test_grow_reaches_maximize(in_process, lines, out):
    (lines / "a.yaml").write_text("headway: 3\ntrains: [{id: a}]")
    assert capopt.batch(lines, out, question="maximize", grow=["a"]).rows[0].value == 20


@pytest.mark.parametrize(
    ("args", "status", "cycle_s"),
    [
        (["--cycle", "9"], "optimal", 540),
        (["--cycle", "7"], "infeasible", None),
        (["--build", "resignal"], "optimal", 360),
        (["--order", "a,a,a"], "optimal", 720),
        (["--worst"], "optimal", 480),
        (["--question", "invest", "--cycle", "7"], "optimal", 420),
    ],
)
def test_an_option_of_a_question_reaches_it(args, status, cycle_s, in_process, cli, lines, out):
    (lines / "a.yaml").write_text(UPGRADE.format(3))
    (row,) = json.loads(cli("batch", lines, "--out", out, "--json", *args).out)["instances"]
    assert (row["status"], row["cycle_s"]) == (status, cycle_s)
    assert row["measure"] == ("most cycle" if "--worst" in args else "")


def test_the_gate_fails_a_timetable_that_passes_on_more_delay(
    in_process, cli, lines, out, tmp_path
):
    args = ["batch", lines, "--out", out, "--question", "simulate", "--late", "a-1=20", "--json"]
    (lines / "a.yaml").write_text(TODAY.format(3))
    (row,) = json.loads(cli(*args).out)["instances"]
    # The next train starts just as the late one does, and follows it by a headway.
    assert (row["measure"], row["value"]) == ("least exit delay", 1200 + 180)
    baseline = shutil.copy(out / "summary.csv", tmp_path / "baseline.csv")
    for headway, verdict in ((4, "worse"), (2, "improved")):
        (lines / "a.yaml").write_text(TODAY.format(headway))
        (row,) = json.loads(cli(*args, "--baseline", baseline).out)["instances"]
        assert row["verdict"] == verdict


def test_a_batch_has_every_flag_of_every_question_that_it_can_ask():
    found = flags()
    for name in batch_questions():
        lacking = {flag for flag in found[name] if flag[0] == "-"} - found["batch"].keys()
        assert lacking <= {"--roll-out"}, name


def test_infeasible_is_an_answer(in_process, cli, lines, out):
    (lines / "a.yaml").write_text(GROWING.format(3).replace("id: a", "id: a, count: 11"))
    assert cli("batch", lines, "--out", out, "--question", "maximize").code == 0
    assert summary(out)["a.yaml"]["status"] == "infeasible"


def test_deterministic_gives_one_answer_where_the_limit_cuts_the_search(lines, tmp_path):
    write(corridor(3, trains=20, loops=5), lines / "a.yaml")
    results = []
    for out in (tmp_path / "first", tmp_path / "second"):
        (row,) = capopt.batch(lines, out, deterministic=True, time_limit_s=0.5).rows
        results.append(json.loads((out / row.result).read_text()))
        del results[-1]["batch"]["elapsed_s"]
    assert results[0]["status"] == "feasible"
    assert results[0] == results[1]
