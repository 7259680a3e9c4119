"""The search on hard lines: `python -m tests.benchmarks.search [PART ...] [--release FOLDER]`.

capopt runs as a command, so its times hold start-up, and its memory is that of its largest process.
FOLDER is a checkout of an earlier release, which runs beside it in the parts `old` and `rivals`.
"""

import argparse
import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any, NamedTuple

import capopt
from tests.benchmarks.measure import in_fresh_process, plain_run

_ROOT = Path(__file__).parents[2]
_INSTANCES = _ROOT / "instances"
_CORRIDOR_GAPS = {"corridor-24x08": 0.03, "corridor-60x12": 0.07}
_OLD = (
    "rules/three-loops",
    "caltrain-peak",
    *(f"speed/corridor-{n}" for n in ("08x08", "12x04", "16x04", "20x05")),
)


class _Case(NamedTuple):
    path: Path
    best_known_s: int | None
    target_gap: float


class _Run(NamedTuple):
    """`answer` is the command's JSON, and empty if it refused the file."""

    answer: dict[str, Any]
    seconds: float
    peak_mib: float

    @property
    def cell(self) -> str:
        if not self.answer:
            return "cannot read it"
        return _cell(self.answer["cycle_s"], self.answer["bound_s"])


def _cell(best: int | None, bound: int) -> str:
    if best is None:
        return "none found"
    return f"{best}, proven" if bound >= best else f"{best}, gap {1 - bound / best:.1%}"


def _solve(path: Path, *flags: object, root: Path = _ROOT, cache: str | None = None) -> _Run:
    variables = (
        os.environ | {"PYTHONPATH": str(root)} | ({"NUMBA_CACHE_DIR": cache} if cache else {})
    )
    words = [sys.executable, "-m", "capopt", "solve", str(path), "--json", *map(str, flags)]
    began = time.monotonic()
    with subprocess.Popen(
        words, cwd=root, env=variables, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as process:
        text = process.stdout.read()
        _, _, usage = os.wait4(process.pid, 0)
    peak_mib = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return _Run(json.loads(text or "{}"), time.monotonic() - began, peak_mib)


def _rows(folder: str) -> list[dict[str, str]]:
    return list(csv.DictReader((_INSTANCES / folder / "expected.csv").read_text().splitlines()))


def _cases(args: argparse.Namespace) -> Iterator[_Case]:
    cases = [
        _Case(
            _INSTANCES / "single" / row["file"], int(row["best_known_s"]), float(row["target_gap"])
        )
        for row in _rows("single")
    ]
    cases += (_Case(_INSTANCES / f"speed/{n}.yaml", None, gap) for n, gap in _CORRIDOR_GAPS.items())
    return (each for each in cases if any(part in each.path.stem for part in args.only))


def _head(*titles: str) -> None:
    print()
    _line(*titles)
    print(f"|{'---|' * len(titles)}")


def _line(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def targets(args: argparse.Namespace) -> None:
    """Each hard line once. With `--cold`, each run must compile the search."""
    _head("Line", "Cycle, s", "Best known before", "Bound, s", "Gap", "Target", "Time, s", "MiB")
    for path, known_s, target in _cases(args):
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as empty:
            run = _solve(path, *_flags(args), cache=empty if args.cold else None)
        cycle_s, bound_s = run.answer["cycle_s"], run.answer["bound_s"]
        gaps = (f"{1 - bound_s / cycle_s:.1%}", f"{target:.0%}")
        _line(
            path.stem,
            cycle_s,
            known_s or "",
            bound_s,
            *gaps,
            f"{run.seconds:.1f}",
            f"{run.peak_mib:.0f}",
        )


def seeds(args: argparse.Namespace) -> None:
    """Five seeds on each single line, with `--seed-workers` cores each."""
    _head("Line", "Cycles, s", "Spread")
    flags = ("--time-limit", args.seed_limit, "--workers", args.seed_workers)
    with ThreadPoolExecutor(max(args.workers // args.seed_workers, 1)) as pool:
        every = {
            case.path.stem: [pool.submit(_solve, case.path, *flags, "--seed", n) for n in range(5)]
            for case in _cases(args)
            if case.best_known_s
        }
        for name, runs in every.items():
            cycles_s = sorted(run.result().answer["cycle_s"] for run in runs)
            _line(name, ", ".join(map(str, cycles_s)), f"{cycles_s[-1] / cycles_s[0] - 1:.1%}")


def rivals(args: argparse.Namespace) -> None:
    """The release and the plain models on the hard lines. The models know no block or spacing."""
    _head("Line", "Release", "Plain CP-SAT", "Plain MIP")
    for path, _, _ in _cases(args):
        cells = [_solve(path, *_flags(args), root=args.release).cell if args.release else ""]
        for method in ("CP-SAT", "MIP") * (not path.stem.startswith(("even", "block"))):
            run = in_fresh_process(
                plain_run, method, capopt.load(path), args.time_limit, args.workers, 0
            )
            cells.append(_cell(run.best, run.bound))
        _line(path.stem, *[*cells, "", ""][:3])


def old(args: argparse.Namespace) -> None:
    """Lines that the release proves: the median of three seeds."""
    _head("Line", "capopt, s", "Release, s")
    for name in _OLD:
        cells, cycles_s = [], set()
        for root in filter(None, (_ROOT, args.release)):
            runs = [
                _solve(_INSTANCES / f"{name}.yaml", *_flags(args), "--seed", n, root=root)
                for n in range(3)
            ]
            cycles_s |= {run.cell for run in runs}
            cells.append(f"{median(run.seconds for run in runs):.1f}")
        _line(Path(name).name + ("" if len(cycles_s) == 1 else f" {cycles_s}"), *[*cells, ""][:2])


def zhang(args: argparse.Namespace) -> None:
    """The least waiting at a cycle of the period. Neither time holds start-up."""
    _head("Example", "Waiting, s", "capopt, s", "Plain MIP, s")
    ratios = []
    for row in _rows("zhang"):
        instance = capopt.load(path := _INSTANCES / "zhang" / row["file"])
        ours = in_fresh_process(plain_run, "waiting", instance, args.time_limit, args.workers, 0)
        mip = in_fresh_process(plain_run, "waiting MIP", instance, args.mip_limit, args.workers, 0)
        for run in (ours, mip):
            assert (
                run.bound <= int(row["waiting_s"]) <= (run.best if run.best is not None else 1e9)
            ), run
        ratios.append(mip.seconds / ours.seconds)
        _line(
            path.stem,
            ours.best,
            *(f"{r.seconds:.2f}{', not proven' * (not r.proven)}" for r in (ours, mip)),
        )
    print(f"\nThe MIP takes {geometric_mean(ratios):.1f} times as long (geometric mean).")


def _flags(args: argparse.Namespace) -> Sequence[object]:
    return "--time-limit", args.time_limit, "--workers", args.workers


def main() -> None:
    parts = {each.__name__: each for each in (old, zhang, targets, seeds, rivals)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "parts", nargs="*", help=f"of {', '.join(parts)}; by default the first three"
    )
    parser.add_argument("--release", type=lambda text: Path(text).resolve())
    parser.add_argument(
        "--only", nargs="*", default=[""], help="lines whose names hold one of these"
    )
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--seed-limit", type=float, default=60)
    parser.add_argument("--seed-workers", type=int, default=2)
    parser.add_argument("--mip-limit", type=float, default=20, help="on Zhang's examples")
    parser.add_argument("--cold", action="store_true", help="compile afresh for each target")
    args = parser.parse_args()
    # This compiles the search, unless that has been done.
    _solve(_INSTANCES / "single/even-40x10.yaml", "--deterministic", "--time-limit", 2)
    for name in args.parts or list(parts)[:3]:
        parts[name](args)


if __name__ == "__main__":
    main()
