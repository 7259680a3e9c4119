import csv
import json

import pytest

import capopt
from tests.paths import INSTANCES


def rows(name):
    with (INSTANCES / name).open() as file:
        return list(csv.DictReader(file))


CASES = rows("expected.csv")


@pytest.mark.parametrize("row", CASES, ids=lambda row: f"{row['file']} {row['command'][:20]}")
def test_each_case_gives_its_known_answer_and_verifies(cli, tmp_path, row):
    command, *flags = row["command"].split()
    file, stored = INSTANCES / row["file"], tmp_path / "result.json"
    run = cli(command, file, *flags, "--json", "--workers", 1, "-o", stored)
    result = json.loads(run.out)
    assert result["status"] == row["status"]
    assert json.loads(stored.read_text()) == result
    if row["status"] == "infeasible":
        assert (run.code, result["cycle_s"], result["bound_s"], result["trains"]) == (
            1,
            None,
            None,
            [],
        )
        return
    answer = result["value" if command == "maximize" else "cycle_s"]
    assert (run.code, answer) == (0, float(row["expected"]))
    has_bound = command == "solve" and "--cycle" not in flags
    assert result["bound_s"] == (answer if has_bound else None)
    assert cli("verify", file, stored).code == 0


@pytest.mark.parametrize(
    "row",
    [row for row in CASES if "--worst" not in row["command"]],
    ids=lambda row: f"{row['file']} {row['command'][:20]}",
)
def test_the_mip_agrees_on_every_case(cli, row):
    command, *flags = row["command"].split()
    if command == "maximize" and not row["file"].startswith("rules/"):
        flags += ["--time-limit", 2]
    result = json.loads(
        cli(command, INSTANCES / row["file"], *flags, "--json", "--solver", "mip").out
    )
    if "--time-limit" in flags:
        assert result["value"] <= float(row["expected"]) <= result["value_bound"]
    else:
        answer = result["value" if command == "maximize" else "cycle_s"]
        assert (result["status"], str(answer or "")) == (row["status"], row["expected"])


@pytest.mark.parametrize("row", rows("speed/expected.csv")[:7], ids=lambda row: row["file"])
def test_corridors_of_up_to_sixteen_trains_are_proven(row):
    result = capopt.solve(capopt.load(INSTANCES / "speed" / row["file"]), deterministic=True)
    assert (result.status, result.cycle_s) == ("optimal", int(row["optimum_s"]))


@pytest.mark.parametrize("row", rows("speed/expected.csv"), ids=lambda row: row["file"])
def test_greedy_and_the_bounds_lie_within_the_known_figures(row):
    instance = capopt.load(INSTANCES / "speed" / row["file"])
    result = capopt.solve(instance, solver="greedy", deterministic=True, time_limit_s=0.5)
    assert result.method == "greedy"
    assert result.cycle_s <= int(row["without_overtaking_s"])
    assert int(row["stretch_bound_s"]) <= result.bound_s <= int(row["optimum_s"] or result.cycle_s)


def test_the_limit_on_overtakes_bounds_the_largest_corridor():
    # Ten expresses cannot all pass one freight train in its 30 minutes, so δ is paid once a
    # cycle, less a headway for each of the 12 loops: 20,430 - 12 × 180.
    instance = capopt.load(INSTANCES / "speed/corridor-60x12.yaml")
    assert (
        capopt.solve(instance, solver="greedy", deterministic=True, time_limit_s=0.2).bound_s
        == 18270
    )


@pytest.mark.parametrize(
    ("name", "kind"), [("three-loops", "overtakes"), ("single-track", "crosses")]
)
def test_greedy_overtakes_and_crosses(name, kind):
    from capopt.railway.meetings import meetings

    result = capopt.solve(capopt.load(INSTANCES / f"rules/{name}.yaml"), solver="greedy")
    assert kind in {meeting.kind for meeting in meetings(result.instance, result.timetable)}
