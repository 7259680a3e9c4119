"""Start-up, and time and memory at ten times the size: `python -m tests.benchmarks.scaling`."""

import argparse
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any

import capopt
from tests.benchmarks.generate import corridor, gap_table
from tests.benchmarks.measure import capopt_run, in_fresh_process

_INSTANCES = Path(__file__).parents[2] / "instances"
_CALTRAIN = _INSTANCES / "caltrain-peak.yaml"


def _command_s(*words: str) -> float:
    seconds = []
    for _ in range(5):
        began = time.monotonic()
        subprocess.run([sys.executable, "-m", "capopt", *words], capture_output=True, check=True)
        seconds.append(time.monotonic() - began)
    return median(seconds)


def _cases() -> Iterator[tuple[str, dict[str, Any] | Path, str]]:
    for trains in (10_000, 100_000):
        yield (
            f"gap table, 10 classes, {trains:,} trains",
            gap_table(1, trains=trains, classes=10),
            "auto",
        )
    for classes in (100, 1_000):
        yield (
            f"gap table, {classes:,} classes",
            gap_table(1, trains=classes, classes=classes),
            "auto",
        )
    yield "greedy alone, 60 x 12", _INSTANCES / "speed" / "corridor-60x12.yaml", "greedy"
    for trains, loops, points in (
        (6, 4, 12),
        (6, 40, 120),
        (60, 4, 12),
        (600, 120, 400),
        (2_000, 160, 500),
    ):
        mapping = corridor(1, trains=trains, loops=loops, points=points)
        yield f"line, {trains:,} x {loops}, {points} points", mapping, "auto"
    for trains, loops in ((6, 4), (6, 40), (10, 6), (16, 8), (60, 4), (200, 30)):
        mapping = corridor(1, trains=trains, loops=loops, single_track=True)
        yield f"single track, {trains} x {loops}", mapping, "auto"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=30)
    limit_s = parser.parse_args().time_limit
    print(f"capopt --help: {_command_s('--help'):.2f} s")
    print(f"capopt solve, Caltrain: {_command_s('solve', str(_CALTRAIN)):.2f} s")
    print("| Instance | Time, s | Gap | Peak, MiB |\n|---|---|---|---|")
    for name, source, solver in _cases():
        run = in_fresh_process(capopt_run, capopt.load(source), limit_s, 2, 0, solver)
        gap = "none found" if run.gap is None else "proven" if run.proven else f"{run.gap:.1%}"
        print(f"| {name} | {run.total_seconds:.2f} | {gap} | {run.peak_mib:.0f} |", flush=True)


if __name__ == "__main__":
    main()
