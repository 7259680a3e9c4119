import json
from xml.etree import ElementTree

import pytest

from capopt.batches.gate import Tolerance, compare
from capopt.results.batch import SummaryRow
from tests.batch.helpers import small
from tests.benchmarks import generate

HEADER = "instance,status,cycle_s,bound_s\n"


def cycle(status, cycle_s=None, bound_s=None, **more):
    return SummaryRow("a", status, cycle_s, bound_s, **more)


def trains(status, value, bound=None):
    return SummaryRow("a", status, 3600, question="maximize", value=value, value_bound=bound)


def best(status, cycle_s, cost, value=None):
    return SummaryRow("a", status, cycle_s, question="invest", cost=cost, value=value)


def formula(value):
    return SummaryRow("a", "computed", question="estimate", value=value)


def worst(status, cycle_s, bound_s):
    return cycle(status, cycle_s, bound_s, measure="most cycle")


def waiting(status, value, cost):
    return SummaryRow("a", status, 3600, value=value, cost=cost, measure="least waiting")


def punctual(value):
    return SummaryRow("a", "computed", value=value, value_ci=0.003, measure="most punctuality")


def verdict(before, now, **tolerance):
    (finding,) = compare([now], [before], Tolerance(**tolerance))
    assert finding.fails == (finding.verdict not in ("same", "improved"))
    return finding.verdict


@pytest.mark.parametrize(
    ("before", "now", "expected"),
    [
        (cycle("optimal", 900, 900), cycle("optimal", 900, 900), "same"),
        (cycle("optimal", 900, 900), cycle("feasible", 901, 800), "worse"),
        (cycle("feasible", 900, 700), cycle("feasible", 901, 700), "worse"),
        (cycle("optimal", 900, 900), cycle("feasible", 900, 800), "lost proof"),
        (cycle("optimal", 900), cycle("feasible", 899, 800), "contradiction"),
        (cycle("optimal", 900, 900), cycle("optimal", 901, 901), "contradiction"),
        (cycle("feasible", 900, 700), cycle("feasible", 699, 600), "contradiction"),
        (cycle("feasible", 900, 700), cycle("feasible", 950, 901), "contradiction"),
        (cycle("infeasible"), cycle("feasible", 900, 700), "contradiction"),
        (cycle("feasible", 900, 700), cycle("infeasible"), "contradiction"),
        (cycle("infeasible"), cycle("infeasible"), "same"),
        (cycle("infeasible"), cycle("unknown"), "failed"),
        (cycle("optimal", 900, 900), cycle("error"), "failed"),
        (cycle("error"), cycle("error"), "failed"),
        (cycle("unknown"), cycle("feasible", 900, 700), "improved"),
        (cycle("unknown", None, 901), cycle("feasible", 900, 700), "contradiction"),
        (cycle("feasible", 900, 700), cycle("feasible", 700, 600), "improved"),
        (cycle("feasible", 900, 700), cycle("optimal", 900, 900), "improved"),
        (cycle("feasible", 900, 700), cycle("feasible", 900, 750), "improved"),
        (cycle("feasible", 900, 700), cycle("feasible", 900, 650), "same"),
        (trains("feasible", 14, 16), trains("feasible", 13, 16), "worse"),
        (trains("feasible", 14, 16), trains("optimal", 15, 15), "improved"),
        (trains("feasible", 14, 16), trains("feasible", 17, 18), "contradiction"),
        (trains("optimal", 14, 14), trains("feasible", 14.5, 16), "contradiction"),
        (trains("optimal", 0, 0), trains("optimal", 1, 1), "contradiction"),
        (trains("optimal", 14, 14), trains("feasible", 14, 16), "lost proof"),
        (trains("optimal", None), trains("feasible", 14, 16), "lost proof"),
        (best("feasible", 900, 10), best("feasible", 950, 5), "worse"),
        (best("feasible", 900, 10), best("feasible", 900, 12), "worse"),
        (best("feasible", 900, 10), best("optimal", 800, 20), "improved"),
        (best("feasible", 900, 10), best("feasible", 900, 8), "improved"),
        (best("optimal", 900, 10), best("feasible", 900, 8), "contradiction"),
        (best("optimal", 900, 10), best("feasible", 950, 8), "worse"),
        (best("feasible", 3600, 10, 12), best("feasible", 3600, 10, 11), "worse"),
        (formula(0.3333333), formula(1 / 3), "same"),
        (formula(120), formula(121), "changed"),
        (formula(120), formula(119), "changed"),
        (formula(120), formula(None), "changed"),
        # The bound of the worst order lies above its cycle.
        (worst("feasible", 900, 990), worst("feasible", 900, 990), "same"),
        (worst("feasible", 900, 990), worst("feasible", 880, 990), "worse"),
        (worst("feasible", 900, 990), worst("optimal", 991, 991), "contradiction"),
        (worst("optimal", 900, 900), cycle("optimal", 900, 900), "changed"),
        (waiting("feasible", 300, 10), waiting("optimal", 200, 20), "improved"),
        (waiting("feasible", 300, 10), waiting("feasible", 301, 5), "worse"),
        # Two intervals of 0.003 allow a difference of 0.0042.
        (punctual(0.9), punctual(0.896), "same"),
        (punctual(0.9), punctual(0.895), "worse"),
        (punctual(0.9), punctual(0.905), "improved"),
        (punctual(0.9), punctual(None), "changed"),
    ],
)
def test_the_verdict(before, now, expected):
    assert verdict(before, now) == expected


@pytest.mark.parametrize(
    ("before", "now", "expected"),
    [
        (cycle("feasible", 900, 700), cycle("feasible", 918, 700), "same"),
        (cycle("feasible", 900, 700), cycle("feasible", 919, 700), "worse"),
        (trains("feasible", 50, 60), trains("feasible", 49, 60), "same"),
        (trains("feasible", 50, 60), trains("feasible", 48, 60), "worse"),
        (best("feasible", 900, 10), best("feasible", 901, 20), "worse"),
        (formula(100), formula(102), "same"),
        (cycle("optimal", 900, 900), cycle("feasible", 901, 700), "worse"),
        (cycle("feasible", 900, 700), cycle("optimal", 901, 901), "contradiction"),
    ],
)
def test_two_per_cent_of_tolerance_never_excuses_a_clash_with_a_proof(before, now, expected):
    assert verdict(before, now, percent=2) == expected


def test_run_times_count_only_when_asked_and_above_the_noise():
    def took(seconds):
        return cycle("optimal", 900, 900, elapsed_s=seconds)

    assert verdict(took(1), took(100)) == "same"
    assert verdict(took(10), took(22), max_slowdown=2) == "slower"
    assert verdict(took(10), took(19), max_slowdown=2) == "same"
    assert verdict(took(0.01), took(0.9), max_slowdown=2) == "same"


def test_names_match_across_systems():
    before = SummaryRow(".\\north\\cafe\u0301.yaml", "infeasible")
    (finding,) = compare([SummaryRow("north/caf\xe9.yaml", "infeasible")], [before], Tolerance())
    assert finding.verdict == "same"


@pytest.mark.parametrize(
    ("rows", "expected", "code"),
    [
        ("a.yaml,optimal,360,360", "same", 0),
        ("a.yaml,feasible,400,300", "improved", 0),
        ("a.yaml,optimal,400,400", "contradiction", 1),
        ("a.yaml,infeasible,,", "contradiction", 1),
        ("a.yaml,optimal,360,360\ngone.yaml,optimal,60,60", "missing", 1),
    ],
)
def test_the_command_gives_one_verdict_in_every_report(
    rows, expected, code, in_process, cli, write, lines, out
):
    small(lines, "a.yaml")
    small(lines, "new.yaml")
    args = ["batch", lines, "--out", out, "--baseline", write("baseline.csv", HEADER + rows)]
    run = cli(*args, "--junit", out / "junit.xml", "--json")
    printed = json.loads(run.out)
    failures = ElementTree.parse(out / "junit.xml").findall(".//failure")
    assert (run.code, printed["passed"]) == (code, not code)
    assert {expected, "new"} <= {each["verdict"] for each in printed["instances"]}
    assert [failure.get("type") for failure in failures] == [expected] * code
    outcome = "The gate failed." if code else "The gate passed."
    assert outcome in (out / "summary.md").read_text()
    assert outcome in cli(*args).out


def test_a_weaker_solver_fails_the_gate(in_process, cli, write, lines, out):
    generate.write(generate.corridor(2, trains=5, loops=2, points=7), lines / "a.yaml")
    assert cli("batch", lines, "--out", out).code == 0
    baseline = write("baseline.csv", (out / "summary.csv").read_bytes())
    run = cli("batch", lines, "--out", out, "--baseline", baseline, "--solver", "greedy", "--json")
    assert run.code == 1
    assert json.loads(run.out)["instances"][0]["verdict"] in ("worse", "lost proof")


def test_the_baseline_is_never_written_over(in_process, cli, write, lines, out):
    small(lines, "a.yaml")
    baseline = write("out/summary.csv", text := HEADER + "a.yaml,feasible,300,200\n")
    run = cli("batch", lines, "--out", out, "--baseline", baseline)
    assert run.code == 2
    assert "Copy it" in run.err
    assert baseline.read_text() == text
