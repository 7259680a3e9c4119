"""What a batch costs beyond solving: `python -m tests.benchmarks.batch_overhead`.

Overhead is the wall time of the whole command with one job, start-up included, less the time that
the same files take to load and solve in a plain loop. Memory is the peak of the command and its
worker together. Exits with 1 if a target is missed.
"""

import argparse
import logging
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil  # type: ignore[import-untyped]

import capopt
from tests.benchmarks.generate import corridor, write

_MOST_OVERHEAD_MS = 20
_MOST_MEMORY_GROWTH = 1.1
_SAMPLE_S = 0.05


class _Cost(NamedTuple):
    wall_s: float
    peak_mib: float


def _plain_loop_s(files: list[Path]) -> float:
    capopt.solve(capopt.load(files[0]), workers=1)
    began = time.perf_counter()
    for file in files:
        capopt.solve(capopt.load(file), workers=1)
    return time.perf_counter() - began


def _batch(folder: Path, out: Path) -> _Cost:
    command = [sys.executable, "-m", "capopt", "batch", str(folder), "--out", str(out)]
    began, peak = time.perf_counter(), 0
    process = psutil.Popen(
        [*command, "--jobs", "1", "--workers", "1"],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    while process.poll() is None:
        with suppress(psutil.Error):
            family = [process, *process.children()]
            peak = max(peak, sum(each.memory_info().rss for each in family))
        time.sleep(_SAMPLE_S)
    if process.returncode:
        raise SystemExit(f"The batch failed with exit code {process.returncode}.")
    return _Cost(time.perf_counter() - began, peak / 2**20)


def _measure(count: int) -> tuple[float, float]:
    """Prints a row of the table, and returns the overhead in ms and the peak memory."""
    with tempfile.TemporaryDirectory() as scratch:
        folder, out = Path(scratch, "instances"), Path(scratch, "out")
        files = [folder / f"{seed:05}.yaml" for seed in range(count)]
        for seed, file in enumerate(files):
            write(corridor(seed, trains=3, loops=0, points=4), file)
        loop_s = _plain_loop_s(files)
        first, again = _batch(folder, out), _batch(folder, out)
    overhead_ms = 1000 * (first.wall_s - loop_s) / count
    print(
        f"| {count:,} | {loop_s:.1f} | {first.wall_s:.1f} | {overhead_ms:.1f} "
        f"| {first.peak_mib:.0f} | {again.wall_s:.1f} |"
    )
    return overhead_ms, first.peak_mib


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--counts", type=int, nargs=2, default=[100, 1000], metavar="N")
    logging.getLogger("capopt").setLevel(logging.ERROR)
    few, many = parser.parse_args().counts
    print("| Instances | Loop (s) | Batch (s) | Overhead each (ms) | Peak (MiB) | Resumed (s) |")
    print("|---|---|---|---|---|---|")
    (_, few_mib), (overhead_ms, many_mib) = _measure(few), _measure(many)
    if overhead_ms >= _MOST_OVERHEAD_MS:
        raise SystemExit(f"Missed: the overhead is not under {_MOST_OVERHEAD_MS} ms.")
    if many_mib > _MOST_MEMORY_GROWTH * few_mib:
        raise SystemExit(f"Missed: memory grew by more than {_MOST_MEMORY_GROWTH - 1:.0%}.")


if __name__ == "__main__":
    main()
