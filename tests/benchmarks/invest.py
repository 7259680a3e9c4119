"""`invest` beside solving every set by itself: `python -m tests.benchmarks.invest [FILE]`."""

import sys
import time
from decimal import Decimal
from itertools import combinations
from pathlib import Path

import capopt
from capopt.railway.projects import disallowed

_TEN_LOOPS = Path(__file__).parents[2] / "instances" / "invest" / "ten-loops.yaml"


def main() -> None:
    instance = capopt.load(sys.argv[1] if len(sys.argv) > 1 else _TEN_LOOPS)
    study = capopt.invest(instance, time_limit_s=600)
    print(
        f"invest: {study.elapsed_s:.1f} s, {study.status}, {study.sets_solved} sets looked at",
        flush=True,
    )
    began, cycles = time.monotonic(), []
    for size in range(len(instance.projects) + 1):
        for chosen in combinations(instance.projects, size):
            ids = [project.id for project in chosen]
            if not disallowed(instance.projects, ids):
                cost = sum((project.cost for project in chosen), Decimal(0))
                cycles.append((cost, capopt.solve(instance, build=ids).cycle_s or sys.maxsize))
    one_by_one_s = time.monotonic() - began
    frontier = sorted(cycles)[:1]
    for cost, cycle_s in sorted(cycles):
        frontier += [(cost, cycle_s)] * (cycle_s < frontier[-1][1])
    print(
        f"{len(cycles):,} sets one by one: {one_by_one_s:.1f} s, "
        f"{one_by_one_s / study.elapsed_s:.1f} times as long"
    )
    if frontier != [(entry.cost, entry.cycle_s) for entry in study.frontier]:
        raise SystemExit("the two frontiers differ")


if __name__ == "__main__":
    main()
