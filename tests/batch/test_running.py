import json
import os

import pytest

import capopt
from capopt.batches import pools, study
from tests.batch.helpers import small, solved_again, statuses, summary
from tests.paths import INSTANCES

pytestmark = pytest.mark.usefixtures("in_process")


def test_the_summary_begins_with_the_promised_columns(cli, lines, out):
    small(lines, "a.yaml")
    run = cli("batch", lines, "--out", out)
    header, row = (out / "summary.csv").read_text().splitlines()
    assert run.code == 0
    assert header.startswith("\ufeffinstance,status,cycle_s,bound_s,question,value,value_bound,")
    assert row.startswith("a.yaml,optimal,360,360,solve,,,")
    assert "[1/1] a.yaml: optimal" in run.err
    assert "1 instance: 1 optimal." in run.out


def test_a_stored_result_passes_verify(cli, out):
    file = INSTANCES / "rules/three-loops.yaml"
    (row,) = capopt.batch(file, out).rows
    assert (row.instance, row.cycle_s) == ("three-loops.yaml", 810)
    assert cli("verify", file, out / row.result).code == 0


def test_files_of_one_name_do_not_collide(lines, out):
    paths = [small(lines, "north/line.yaml", 2), small(lines, "south/line.yaml", 3).parent]
    small(lines, "south/line.yml", 4)
    rows = capopt.batch([*paths, paths[0], lines / "south/../south"], out).rows
    stored = {row.instance: json.loads((out / row.result).read_text())["cycle_s"] for row in rows}
    assert stored == {"north/line.yaml": 240, "south/line.yaml": 360, "south/line.yml": 480}


def test_any_file_name_gets_a_result_and_matches_itself(lines, out, tmp_path):
    names = ["천안아산.yaml", "=1+1.yaml", 'a,"b".yaml', "x" * 250 + ".yaml", "new\nline.yaml"]
    for name in [*names, os.fsdecode(b"caf\xe9.yaml")]:
        small(lines, name).write_text("name: x\nheadway: 3\ntrains: [{id: a, count: 2}]")
    assert capopt.batch(lines, out).passed
    assert {"'=1+1.yaml", "caf%E9.yaml", "new%0Aline.yaml"} < summary(out).keys()
    baseline = (out / "summary.csv").rename(tmp_path / "baseline.csv")
    again = capopt.batch(lines, out, baseline=baseline)
    assert [finding.verdict for finding in again.findings] == ["same"] * 6
    assert solved_again(again) == []


def test_a_folder_skips_what_is_plainly_no_instance_and_its_own_output(lines, write):
    small(lines, "a.yaml")
    small(lines, "UPPER.YAML")
    small(lines, ".hidden/b.yaml")
    (lines / "circle").symlink_to(lines)
    write("lines/notes.txt", "trains: 3")
    write("lines/ci.yml", "on: push\njobs: {trains: {}}")
    write("lines/list.json", "[1, 2]")
    write("lines/result.json", '{"format": 1, "question": "solve", "trains": []}')
    write("lines/method.yaml", "method: uic405\ntrains: 3")
    write("lines/misspelt.yaml", "headway: 3\ntrians: []")
    for _ in range(2):
        batch = capopt.batch(lines, lines)
        assert statuses(lines) == {
            "UPPER.YAML": "optimal",
            "a.yaml": "optimal",
            "misspelt.yaml": "error",
        }
        assert batch.skipped == ("ci.yml", "list.json", "method.yaml", "result.json")


def test_a_named_file_is_never_skipped(write, out):
    (row,) = capopt.batch(write("ci.yml", "on: push"), out).rows
    assert row.status == "error"


def test_only_what_changed_is_solved_again(lines, out):
    for name in "abcde":
        small(lines, f"{name}.yaml")
    first = capopt.batch(lines, out)
    small(lines, "a.yaml", headway=4)
    small(lines, "b.yaml")
    cut, edited = (out / row.result for row in first.rows[2:4])
    cut.write_text(cut.read_text()[:100])
    edited.write_text(edited.read_text().replace('"cycle_s": 360', '"cycle_s": 300'))
    small(lines, "f.yaml")
    again = capopt.batch(lines, out, jobs=1)
    assert solved_again(again) == ["a.yaml", "c.yaml", "d.yaml", "f.yaml"]
    assert [row.cycle_s for row in again.rows] == [480, 360, 360, 360, 360, 360]


@pytest.mark.parametrize(
    "option", [{"seed": 1}, {"time_limit_s": 5}, {"solver": "greedy"}, {"deterministic": True}]
)
def test_another_option_solves_again(option, lines, out):
    small(lines, "a.yaml")
    capopt.batch(lines, out)
    assert solved_again(capopt.batch(lines, out, **option)) == ["a.yaml"]
    assert solved_again(capopt.batch(lines, out, **option)) == []


def test_another_version_solves_again(lines, out, monkeypatch):
    small(lines, "a.yaml")
    capopt.batch(lines, out)
    upgraded = study.versions() | {"ortools": "99"}
    monkeypatch.setattr(study, "versions", lambda: upgraded)
    assert solved_again(capopt.batch(lines, out)) == ["a.yaml"]


@pytest.mark.parametrize(
    ("tasks", "jobs", "workers", "shared"),
    [
        (100, None, None, (8, 1)),
        (2, None, None, (2, 4)),
        (100, 3, None, (3, 2)),
        (100, None, 3, (2, 3)),
        (1, 8, None, (1, 8)),
    ],
)
def test_the_cores_are_not_oversubscribed(tasks, jobs, workers, shared, monkeypatch, caplog):
    monkeypatch.setattr(pools, "available_cores", lambda: 8)
    assert pools.share_cores(tasks, jobs, workers) == shared
    assert not caplog.records


def test_asking_for_more_cores_than_there_are_warns(caplog):
    assert pools.share_cores(100, 4, 2) == (4, 2)
    assert "wants 8 cores, and there are 1" in caplog.text


@pytest.mark.parametrize(
    ("args", "says"),
    [
        (["--question", "maximise"], 'Did you mean "maximize"?'),
        (["--grow", "local"], "--grow is for maximize, invest"),
        (["--solver", "quick"], "quick"),
        (["--solver", "mip", "--deterministic"], "deterministic"),
        (["--question", "invest", "--budget", "lots"], "--budget"),
        (["--question", "invest", "--budget", "-1"], "0 or more"),
        (["--question", "invest", "--objective", "cost"], "cycle or trains"),
        (["--jobs", 0], "jobs is 0"),
        (["--time-limit", "nan"], "time limit"),
        (["--tolerance", 5], "need a --baseline"),
        (["--tolerance", -5], "0 or more"),
        (["--max-slowdown", 0.5], "1 or more"),
        (["--baseline", "nowhere.csv"], "no such file"),
        (["--scheduler", ""], "is empty"),
        (["nowhere"], "no such file or folder"),
    ],
)
def test_bad_usage_is_refused_before_anything_is_written(args, says, cli, lines, out):
    small(lines, "a.yaml")
    run = cli("batch", lines, "--out", out, *args)
    assert (run.code, run.out) == (2, "")
    assert says in run.err
    assert not out.exists()


def test_a_folder_with_no_instances_is_refused(cli, lines, out):
    run = cli("batch", lines, "--out", out)
    assert run.code == 2
    assert "there are no files" in run.err


@pytest.mark.parametrize("flag", ["--junit", "-o", "--out"])
def test_no_output_is_written_over_an_instance(flag, cli, lines, out):
    file = lines / "a.json"
    file.write_text(text := '{"headway": 3, "trains": [{"id": "a"}]}')
    assert cli("batch", lines, "--out", out, flag, file).code == 2
    assert file.read_text() == text


def test_a_report_may_go_into_the_new_folder(cli, lines, out):
    small(lines, "a.yaml")
    run = cli("batch", lines, "--out", out, "-o", out / "all.json", "--junit", out / "junit.xml")
    assert run.code == 0
    assert json.loads((out / "all.json").read_text())["instances"][0]["cycle_s"] == 360
    assert (out / "junit.xml").exists()
