"""The investment studies against their targets: `python -m tests.benchmarks.invest [NAME...]`.

`--one-by-one FILE` sets `invest` beside solving every set of projects by itself instead.
"""

import argparse
import random
import sys
import time
from collections.abc import Sequence
from decimal import Decimal
from itertools import combinations, pairwise
from typing import Any

import capopt
from capopt.railway.projects import disallowed
from tests.benchmarks.measure import peak_mib
from tests.paths import INSTANCES


def single_line(seed: int, candidates: int, each_way: int) -> dict[str, Any]:
    """Evenly spaced passenger trains and one freight. Every fourth point has a loop today."""
    chance = random.Random(seed)
    ids = [f"S{place:02}" for place in range(candidates + (candidates - 1) // 3 + 2)]
    loops = set(ids[4:-1:4])
    minutes = [chance.randint(7, 14) / 2 for _ in pairwise(ids)]
    passenger = {
        "count": each_way,
        "stops": {point: 0.5 for point in ids[1:-1] if point in loops or chance.random() < 0.4},
        "max_wait": 2 * len(ids),
        "even_within": 0,
        "brake_loss": 0.5,
        "start_loss": 1,
    }
    freight = {"run": [1.25 * each for each in minutes], "max_wait": 6 * len(ids)}
    return {
        "name": f"{candidates} candidates",
        "headway": 4,
        "tracks": 1,
        "points": [{"id": point, "loops": int(point in loops)} for point in ids],
        "trains": [
            {"id": "down", "run": minutes, **passenger},
            {"id": "up", "from": ids[-1], "to": ids[0], "run": minutes[::-1], **passenger},
            {"id": "freight", "brake_loss": 1, "start_loss": 2, **freight},
        ],
        "projects": [
            {"id": point, "cost": chance.randint(8, 20), "point": point, "loops": 1}
            for point in ids[1:-1]
            if point not in loops
        ],
    }


_FILES = INSTANCES / "studies"
STUDIES: dict[str, tuple[Any, dict[str, Any]]] = {
    "dacheng-pair": (_FILES / "dacheng-pair.yaml", {"budget": 3, "time_limit_s": 15}),
    "wkd": (_FILES / "wkd-15min.yaml", {"objective": "waiting"}),
    "railrunner": (_FILES / "railrunner-30min.yaml", {"cycle_s": 3600}),
    "fit-20": (single_line(1, 20, 2), {"cycle_s": 4200}),
    "fit-30": (single_line(2, 30, 1), {"cycle_s": 3000}),
    "cycle-15": (single_line(3, 15, 1), {}),
    "cycle-30": (single_line(4, 30, 1), {"budget": 80}),
    "waiting-15": (single_line(5, 15, 1), {"objective": "waiting"}),
    "dacheng-day": (_FILES / "dacheng-day.yaml", {"objective": "trains", "time_limit_s": 600}),
}


def against_targets(names: Sequence[str], **search: Any) -> None:
    for name in names:
        source, asked = STUDIES[name]
        study = capopt.invest(capopt.load(source), **asked, **search)
        proof = "proven" if study.frontier_proven else f"proven below {study.proven_below_cost}"
        proof += ", best set proven" * (study.best_proven and not study.frontier_proven)
        steps = (
            f"{entry.cost}: "
            + " to ".join(dict.fromkeys(f"{abs(n):g}" for n in sorted(span, key=abs)))
            for entry in study.frontier
            for span in [study.standing(entry)]
        )
        print(
            f"{name}: {study.elapsed_s:.1f} s of {asked.get('time_limit_s', 60)}, {proof}, "
            f"{study.sets_solved} sets, {peak_mib():.0f} MiB; {', '.join(steps)}",
            flush=True,
        )


def one_by_one(path: str) -> None:
    instance = capopt.load(path)
    study = capopt.invest(instance, time_limit_s=600)
    print(f"invest: {study.elapsed_s:.1f} s, {study.status}, {study.sets_solved} sets", flush=True)
    began, cycles = time.monotonic(), []
    for size in range(len(instance.projects) + 1):
        for chosen in combinations(instance.projects, size):
            ids = [project.id for project in chosen]
            if not disallowed(instance.projects, ids):
                cost = sum((project.cost for project in chosen), Decimal(0))
                cycles.append((cost, capopt.solve(instance, build=ids).cycle_s or sys.maxsize))
    print(f"{len(cycles):,} sets one by one: {time.monotonic() - began:.1f} s")
    frontier = sorted(cycles)[:1]
    for cost, cycle_s in sorted(cycles):
        frontier += [(cost, cycle_s)] * (cycle_s < frontier[-1][1])
    if frontier != [(entry.cost, entry.cycle_s) for entry in study.frontier]:
        raise SystemExit("the two frontiers differ")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks.invest", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(STUDIES))
    parser.add_argument("--one-by-one", metavar="FILE")
    parser.add_argument("--workers", type=int)
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    if unknown := set(given.names) - STUDIES.keys():
        parser.error(f"no such study: {', '.join(sorted(unknown))}")
    if given.one_by_one:
        one_by_one(given.one_by_one)
    else:
        against_targets(given.names or list(STUDIES), workers=given.workers, seed=given.seed)


if __name__ == "__main__":
    main()
