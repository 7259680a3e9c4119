"""capopt beside the plain models: `python -m tests.benchmarks.speed [--tsplib FOLDER]`.

Every run has a fresh process and the same cores. A plain model that fails to prove an instance
is not run on it again with the other seeds. Its time counts as the limit, so the ratios are lower
bounds; the MIP fails so often that it gets a longer limit where a ratio is taken.
"""

import argparse
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import geometric_mean, median

import capopt
from tests.benchmarks.generate import corridor
from tests.benchmarks.measure import Measured, capopt_run, in_fresh_process, plain_run

_SPEED = Path(__file__).parents[2] / "instances" / "speed"
_FRESH = ((12, 4, False), (16, 6, False), (6, 4, True), (8, 4, True))
_MOST_TRAINS_TO_PROVE = 16
_SLOW_S = 2

Runs = dict[str, list[Measured]]


def _corridors(fresh_seed: int) -> Iterator[tuple[str, capopt.Instance]]:
    for path in sorted(_SPEED.glob("*.yaml")):
        yield path.stem, capopt.load(path)
    for number, (trains, loops, single) in enumerate(_FRESH):
        mapping = corridor(fresh_seed + number, trains=trains, loops=loops, single_track=single)
        yield f"fresh {trains}x{loops}{' single' * single}", capopt.load(mapping)


def _in_ratio(instance: capopt.Instance) -> bool:
    return not instance.line or instance.train_count <= _MOST_TRAINS_TO_PROVE


def _race(instance: capopt.Instance, methods: Sequence[str], args: argparse.Namespace) -> Runs:
    runs: Runs = {method: [] for method in ("capopt", *methods)}
    for seed in range(args.seeds):
        settings = (args.workers, seed)
        runs["capopt"].append(in_fresh_process(capopt_run, instance, args.time_limit, *settings))
        for method in methods:
            limit_s = args.mip_limit if method == "MIP" and _in_ratio(instance) else args.time_limit
            if all(run.proven for run in runs[method]):
                run = in_fresh_process(plain_run, method, instance, limit_s, *settings)
                runs[method].append(run)
    every = [run for each in runs.values() for run in each]
    if max(run.bound for run in every) > min(run.best for run in every if run.best is not None):
        raise SystemExit(f"the methods contradict each other on {instance.name}: {runs}")
    return runs


def _seconds(runs: Sequence[Measured]) -> float:
    return median(run.seconds for run in runs)


def _cell(runs: Sequence[Measured]) -> str:
    memory = f"{max(run.peak_mib for run in runs):.0f} MiB"
    if all(run.proven for run in runs):
        return f"{_seconds(runs):.2f} s, {memory}"
    gaps = [run.gap for run in runs]
    known = [gap for gap in gaps if gap is not None]
    return f"gap {max(known):.1%}, {memory}" if len(known) == len(gaps) else f"none found, {memory}"


def _table(
    cases: Iterator[tuple[str, capopt.Instance]], methods: Sequence[str], args: argparse.Namespace
) -> None:
    print(
        f"| Instance | Cycle, s | capopt | In all | {' | '.join(methods)} |"
        f"\n|{'---|' * (4 + len(methods))}"
    )
    ratios: dict[str, list[float]] = {}
    for name, instance in cases:
        if args.only and not any(part in name for part in args.only):
            continue
        runs = _race(instance, methods, args)
        ours = runs["capopt"]
        cells = [
            _cell(ours),
            f"{median(run.total_seconds for run in ours):.2f} s",
            *(_cell(runs[m]) for m in methods),
        ]
        print(
            f"| {name} | {min(run.best or 0 for run in ours)} | {' | '.join(cells)} |", flush=True
        )
        for method in methods if _in_ratio(instance) else ():
            ratio = _seconds(runs[method]) / _seconds(ours)
            ratios.setdefault(f"{method}, all", []).append(ratio)
            if _seconds(runs[method]) > _SLOW_S:
                ratios.setdefault(f"{method}, where it takes over {_SLOW_S} s", []).append(ratio)
    for label, values in sorted(ratios.items()):
        print(f"\n{label}: {geometric_mean(values):.1f} times as long, {len(values)} instances")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tsplib", type=Path, help="a folder of .atsp files")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--mip-limit", type=float, default=180, help="on up to 16 trains")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--fresh-seed", type=int, default=9000, help="of the generated corridors")
    parser.add_argument("--only", nargs="*", help="run the instances whose names hold one of these")
    args = parser.parse_args()
    _table(_corridors(args.fresh_seed), ("CP-SAT", "MIP"), args)
    if args.tsplib:
        print()
        paths = sorted(args.tsplib.glob("*.atsp"))
        _table(((path.stem, capopt.load(path)) for path in paths), ("circuit",), args)


if __name__ == "__main__":
    main()
