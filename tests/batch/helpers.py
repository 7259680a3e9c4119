import csv
import subprocess
import sys
import time
from contextlib import suppress

import psutil

from tests.benchmarks.generate import corridor, write
from tests.paths import ROOT


def small(folder, name, headway=3):
    """Two trains that each follow the other: the shortest cycle is two headways."""
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"headway: {headway}\ntrains: [{{id: local, count: 2}}]\n")
    return path


def hard(folder, name):
    """Too large to prove, so its search lasts for the whole time limit."""
    write(corridor(1, trains=30, loops=8), folder / name)


def summary(out):
    with (out / "summary.csv").open(encoding="utf-8-sig", newline="") as file:
        return {row["instance"]: row for row in csv.DictReader(file)}


def statuses(out):
    return {name: row["status"] for name, row in summary(out).items()}


def solved_again(batch):
    return [row.instance for row in batch.rows if not row.reused]


def until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return found


def worker_on(instance, parent=None):
    """The process below `parent` that is working on the instance, found by its copy of the file."""
    for child in psutil.Process(parent).children(recursive=True):
        with suppress(psutil.Error, OSError):
            is_worker = "capopt.batches.worker" in child.cmdline()
            if is_worker and (ROOT / child.cmdline()[-1] / instance).exists():
                return child
    return None


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def start(*args):
    command = [sys.executable, "-m", "capopt", "batch", *map(str, args)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(command, cwd=ROOT, text=True, **pipes)
