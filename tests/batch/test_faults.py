"""Each fault costs its own row at most, and the same command makes up for it."""

import errno
import json
import os
import signal
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest

import capopt
from capopt.batches import task, worker
from tests.batch.helpers import (
    hard,
    has_ended,
    small,
    solved_again,
    start,
    statuses,
    summary,
    until,
    worker_on,
)


@pytest.fixture
def three(lines):
    small(lines, "a.yaml")
    hard(lines, "b.yaml")
    small(lines, "c.yaml")
    return lines


def batch_with(fault, lines, out, time_limit_s):
    with ThreadPoolExecutor(1) as pool:
        injected = pool.submit(lambda: fault(until(lambda: worker_on("b.yaml"))))
        batch = capopt.batch(lines, out, jobs=1, workers=1, time_limit_s=time_limit_s)
        injected.result()
    return batch


def test_a_bad_file_costs_its_own_row(cli, lines, out):
    small(lines, "a.yaml")
    (lines / "broken.yaml").write_text("headway: 3\ntrains: [{id: x\n")
    (lines / "empty.json").touch()
    (lines / "binary.yml").write_bytes(bytes(range(256)))
    (lines / "gone.yaml").symlink_to(lines / "nowhere")
    os.mkfifo(lines / "pipe.yaml")
    small(lines, "typo.yaml", headway="soon")
    small(lines, "z.yaml")
    run = cli("batch", lines, "--out", out, "--jobs", 1, "--json")
    rows = summary(out)
    assert run.code == 1
    assert [name for name, row in rows.items() if row["status"] != "error"] == ["a.yaml", "z.yaml"]
    assert rows["z.yaml"]["cycle_s"] == "360"
    assert rows["typo.yaml"]["message"].startswith("typo.yaml:1: ")
    assert "no plain file" in rows["pipe.yaml"]["message"]
    assert len(rows) == len(json.loads(run.out)["instances"]) == 8
    for row in rows.values():
        assert json.loads((out / row["result"]).read_text())["status"] == row["status"]


def test_a_killed_worker_costs_its_own_row(three, out):
    batch = batch_with(psutil.Process.kill, three, out, 30)
    assert statuses(out) == {"a.yaml": "optimal", "b.yaml": "error", "c.yaml": "optimal"}
    assert "killed by signal 9" in batch.rows[1].message
    assert not batch.passed


def test_a_run_past_its_limit_is_stopped(three, out, monkeypatch):
    monkeypatch.setattr(task, "_GRACE_S", 1.5)
    batch = batch_with(psutil.Process.suspend, three, out, 2)
    assert statuses(out) == {"a.yaml": "optimal", "b.yaml": "error", "c.yaml": "optimal"}
    assert "past its time limit" in batch.rows[1].message


@pytest.mark.parametrize("fault", [ZeroDivisionError("oops"), MemoryError()])
def test_a_fault_in_a_study_is_tried_again_by_the_next_run(
    fault, in_process, lines, out, monkeypatch
):
    def ask(path, *rest, real=worker.ask_file):
        if path.name == "a.yaml":
            raise fault
        return real(path, *rest)

    small(lines, "a.yaml")
    small(lines, "b.yaml")
    with monkeypatch.context() as patch:
        patch.setattr(worker, "ask_file", ask)
        assert [row.status for row in capopt.batch(lines, out).rows] == ["error", "optimal"]
    again = capopt.batch(lines, out)
    assert again.passed
    assert solved_again(again) == ["a.yaml"]


@pytest.mark.parametrize(("sent", "code"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_a_stopped_batch_goes_on_and_leaves_no_worker(
    sent, code, in_process, three, out, monkeypatch
):
    with start(three, "--out", out, "--jobs", 1, "--workers", 1) as process:
        try:
            busy = until(lambda: worker_on("b.yaml", process.pid))
            until((out / "results/a.yaml.solve.json").exists)
            began_s = busy.cpu_times().user
            until(lambda: busy.cpu_times().user > began_s + 1)
            process.send_signal(sent)
            printed, complaints = process.communicate(timeout=30)
        finally:
            process.kill()
    assert process.returncode == code
    assert "Traceback" not in complaints
    assert statuses(out)["c.yaml"] == "pending"
    if sent == signal.SIGINT:
        assert "Interrupted. 3 instances: 1 optimal, 2 pending." in printed
        assert statuses(out)["a.yaml"] == "optimal"
        best_so_far = summary(out)["b.yaml"]
        assert capopt.verify(capopt.load(three / "b.yaml"), out / best_so_far["result"]).valid
    until(lambda: has_ended(busy))
    # The file and the options stay as they were, and only the long search is cut out.
    quick = small(out, "quick.yaml")
    monkeypatch.setattr(worker, "ask_file", lambda _, *rest, ask=worker.ask_file: ask(quick, *rest))
    again = capopt.batch(three, out)
    assert again.passed
    assert solved_again(again) == ["b.yaml", "c.yaml"]


def test_a_full_disk_stops_the_batch_and_loses_nothing(in_process, cli, lines, out, monkeypatch):
    def fsync(_):
        if (out / "results/a.yaml.solve.json").exists():
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    for name in "abc":
        small(lines, f"{name}.yaml")
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fsync)
        run = cli("batch", lines, "--out", out, "--jobs", 1)
    assert run.code == 2
    assert "No space left" in run.err
    assert "goes on where it stopped" in run.err
    kept = {path.name for path in out.rglob("*") if path.is_file()}
    assert kept == {"summary.csv", "a.yaml.solve.json"}
    assert solved_again(capopt.batch(lines, out)) == ["b.yaml", "c.yaml"]


def test_a_result_that_cannot_be_stored_costs_its_own_row(in_process, lines, out):
    small(lines, "a.yaml")
    small(lines, "b.yaml")
    (out / "results/a.yaml.solve.json").mkdir(parents=True)
    first, second = capopt.batch(lines, out).rows
    assert (first.status, second.status) == ("error", "optimal")
    assert "not stored" in first.message


def test_a_stopped_run_leaves_no_earlier_verdict(in_process, lines, out, tmp_path):
    def die(_):
        raise SystemExit

    small(lines, "a.yaml")
    junit = tmp_path / "junit.xml"
    capopt.batch(lines, out, junit=junit)
    with pytest.raises(SystemExit):
        capopt.batch(lines, out, junit=junit, on_progress=die)
    assert not junit.exists()
    assert not (out / "summary.md").exists()


def test_workers_outlive_an_instance_and_end_with_the_batch(lines, out):
    def look(_):
        for child in psutil.Process().children():
            if worker.__name__ in child.cmdline():
                scratches[child] = Path(child.cmdline()[-1])

    scratches = {}
    for name in "abcdef":
        small(lines, f"{name}.yaml")
    assert capopt.batch(lines, out, jobs=2, solver="greedy", on_progress=look).passed
    assert len(scratches) == 2
    assert all(map(has_ended, scratches))
    assert not any(scratch.exists() for scratch in scratches.values())
