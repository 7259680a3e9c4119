"""A real Dask scheduler and workers. Every socket is on the loopback address."""

import json
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

import capopt
from capopt.batches import cluster
from capopt.batches.task import Request, Task, versions
from tests.batch.helpers import hard, has_ended, small, solved_again, statuses, until, worker_on

# With its dashboard off, Dask still serves a health page at the dashboard's address.
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def dask(tmp_path):
    """Starts `dask scheduler` or `dask worker` in a folder that has none of the instances."""
    pytest.importorskip("distributed")
    started = []

    def start(*args):
        home = tmp_path / f"machine-{len(started)}"
        home.mkdir()
        with (home / "log").open("w") as log:
            command = [sys.executable, "-m", "dask", *map(str, args), *LOOPBACK]
            started.append(psutil.Popen(command, cwd=home, stdout=log, stderr=subprocess.STDOUT))
        return started[-1]

    yield start
    for process in started:
        if process.poll() is None:
            process.kill()
        process.wait()


@pytest.fixture
def scheduler(dask, tmp_path):
    file = tmp_path / "scheduler.json"
    process = dask("scheduler", "--port", 0, "--scheduler-file", file)
    until(lambda: file.exists() and file.read_text().endswith("}"))
    return process, json.loads(file.read_text())["address"]


def test_every_result_arrives_although_a_worker_is_killed(dask, scheduler, lines, out, tmp_path):
    def kill_the_busy_worker():
        solver = until(lambda: worker_on("3-hard.yaml"))
        until(lambda: all(len(each.net_connections()) > 2 for each in machines))
        sockets = [each for process in (head, *machines) for each in process.net_connections()]
        solver.parent().kill()
        until(lambda: has_ended(solver))
        return {each.laddr.ip for each in sockets}

    head, address = scheduler
    options = ("--nthreads", 1, "--no-nanny", "--local-directory", tmp_path)
    machines = [dask("worker", address, *options) for _ in range(2)]
    for number in range(8):
        small(lines, f"{number}.yaml", headway=number + 1)
    hard(lines, "3-hard.yaml")
    with ThreadPoolExecutor(1) as pool:
        killing = pool.submit(kill_the_busy_worker)
        batch = capopt.batch(lines, out, scheduler=address, time_limit_s=4)
        assert killing.result() == {"127.0.0.1"}
    cycles = {row.instance: row.cycle_s for row in batch.rows}
    assert batch.passed, batch.failures
    assert cycles.pop("3-hard.yaml") > 0
    assert cycles == {f"{number}.yaml": 120 * (number + 1) for number in range(8)}
    assert sum(map(has_ended, machines)) == 1
    assert solved_again(capopt.batch(lines, out, time_limit_s=4)) == []


def test_a_lost_scheduler_stops_the_batch_with_a_remedy(scheduler, lines, out, caplog, monkeypatch):
    def kill_once_connected():
        until(lambda: "has no workers" in caplog.text)
        head.kill()

    head, address = scheduler
    monkeypatch.setattr(cluster, "_CONNECT_S", 2)
    small(lines, "a.yaml")
    with ThreadPoolExecutor(1) as pool, pytest.raises(capopt.InputError, match="was lost"):
        pool.submit(kill_once_connected)
        capopt.batch(lines, out, scheduler=address)
    assert statuses(out) == {"a.yaml": "pending"}


def test_an_address_with_no_scheduler_is_bad_input(cli, lines, out, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "_CONNECT_S", 0.3)
    small(lines, "a.yaml")
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        run = cli("batch", lines, "--out", out, "--scheduler", address)
    assert run.code == 2
    assert f'cannot reach a scheduler at "{address}"' in run.err


def test_without_dask_the_extra_is_named(cli, lines, out, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    small(lines, "a.yaml")
    run = cli("batch", lines, "--out", out, "--scheduler", "never-dialled")
    assert run.code == 2
    assert "capopt[cluster]" in run.err


def test_a_worker_with_other_versions_refuses():
    request = Request("solve", {}, versions() | {"ortools": "1.0"})
    outcome = cluster.run_on_worker(Task("a.yaml", b"", request))
    assert f"ortools {versions()['ortools']}, not 1.0" in outcome.error
