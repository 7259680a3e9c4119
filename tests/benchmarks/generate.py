"""Instances, one for each seed: `python -m tests.benchmarks.generate --out DIR`."""

import argparse
import random
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import yaml

Spec = dict[str, Any]


class _Kind(NamedTuple):
    id: str
    speed_kmh: int
    stop_share: float
    max_wait_min: int
    length_m: int


_KINDS = (
    _Kind("express", 190, 0.1, 0, 200),
    _Kind("intercity", 152, 0.3, 8, 250),
    _Kind("regional", 124, 0.9, 15, 120),
    _Kind("freight", 80, 0.0, 30, 700),
    _Kind("semi-fast", 136, 0.5, 12, 160),
    _Kind("parcels", 104, 0.0, 20, 400),
)
_SIX_KINDS_FROM_TRAINS = 20


def corridor(
    seed: int,
    *,
    trains: int,
    loops: int,
    single_track: bool = False,
    points: int | None = None,
    extras: Iterable[str] = (),
) -> Spec:
    """A mixed-traffic line with evenly spread loops, as a mapping for `capopt.load`.

    On single track half of the trains run each way. `extras` names entries of `EXTRAS`, which
    bring in the other rules and what the other questions need.
    """
    size = points or max(12, min(trains, 3 * loops + 4), loops + 2)
    if trains < 1 or size < 3 or not 0 <= loops <= size - 2:
        raise ValueError("Give 1 train or more, 3 points or more, and a point inside for a loop.")
    rng = random.Random(seed)
    line = _points(rng, size, loops)
    kinds = _KINDS if trains >= _SIX_KINDS_FROM_TRAINS else _KINDS[:4]
    if single_track:
        down = _classes(rng, line, kinds[1:], trains - trains // 2, "-down")
        classes = down + _classes(rng, line[::-1], kinds[1:], trains // 2, "-up")
    else:
        classes = _classes(rng, line, kinds, trains)
    spec: Spec = {"format": 1, "name": f"generated corridor {seed}", "headway": 3}
    spec |= {"tracks": 1} if single_track else {}
    spec |= {"points": line, "trains": classes}
    chosen = set(extras)
    if unknown := chosen - EXTRAS.keys():
        raise ValueError(f"No such extra: {', '.join(sorted(unknown))}.")
    for name, add in EXTRAS.items():
        if name in chosen:
            add(rng, spec)
    return spec


def gap_table(seed: int, *, trains: int, classes: int = 4) -> Spec:
    """Classes with a least gap for each ordered pair, and no line."""
    rng = random.Random(seed)
    ids = [f"class-{number + 1}" for number in range(min(classes, trains))]
    counts = _shares(trains, len(ids))
    return {
        "format": 1,
        "name": f"generated gap table {seed}",
        "headways": {leader: {each: rng.randint(4, 30) / 2 for each in ids} for leader in ids},
        "trains": [{"id": each, "count": count} for each, count in zip(ids, counts, strict=True)],
    }


def _shares(total: int, parts: int) -> list[int]:
    return [total // parts + (place < total % parts) for place in range(parts)]


def _points(rng: random.Random, size: int, loops: int) -> list[Spec]:
    with_loop = {(2 * (n + 1) * (size - 1) + loops + 1) // (2 * loops + 2) for n in range(loops)}
    line, km = [], 0.0
    for place in range(size):
        line.append({"id": f"S{place:02}", "km": km} | ({"loops": 1} if place in with_loop else {}))
        km = round(km + rng.uniform(5, 14), 1)
    return line


def _classes(
    rng: random.Random, route: Sequence[Spec], kinds: Sequence[_Kind], trains: int, suffix: str = ""
) -> list[Spec]:
    classes = []
    for kind, count in zip(kinds, _shares(trains, len(kinds)), strict=True):
        train: Spec = {"id": kind.id + suffix, "count": count}
        if route[0]["km"] > route[-1]["km"]:
            train |= {"from": route[0]["id"], "to": route[-1]["id"]}
        train["run"] = [
            round(60 * abs(end["km"] - start["km"]) / kind.speed_kmh * rng.uniform(0.95, 1.05), 1)
            for start, end in pairwise(route)
        ]
        calls = [point["id"] for point in route[1:-1] if rng.random() < kind.stop_share]
        train |= {"stops": {each: rng.choice((1, 1.5, 2)) for each in calls}} if calls else {}
        train |= {"max_wait": kind.max_wait_min} if kind.max_wait_min else {}
        classes.append(train)
    return [train for train in classes if train["count"]]


def _plain_points(spec: Spec) -> list[Spec]:
    return [point for point in spec["points"][1:-1] if "loops" not in point]


def _losses(rng: random.Random, spec: Spec) -> None:
    for train in spec["trains"]:
        train |= {"brake_loss": rng.choice((0.5, 1)), "start_loss": rng.choice((0.5, 1, 1.5))}


def _hold(rng: random.Random, spec: Spec) -> None:
    for point in _plain_points(spec)[rng.randrange(2) :: 2]:
        point["hold"] = True


def _short_loops(rng: random.Random, spec: Spec) -> None:
    for point in [each for each in spec["points"] if "loops" in each][::2]:
        point["loop_length"] = rng.choice((450, 600))
    for train in spec["trains"]:
        train["length"] = next(kind.length_m for kind in _KINDS if train["id"].startswith(kind.id))


def _overtakes(rng: random.Random, spec: Spec) -> None:
    spec["max_overtakes"] = 1


def _even(rng: random.Random, spec: Spec) -> None:
    spec["trains"][0]["even_within"] = rng.choice((0, 1, 2))


def _headways(rng: random.Random, spec: Spec) -> None:
    first, last = spec["trains"][0]["id"], spec["trains"][-1]["id"]
    spec["headways"] = {last: {first: rng.choice((4, 5, 6))}}
    start, end = rng.choice(list(pairwise(spec["points"])))
    spec["sections"] = [{"from": start["id"], "to": end["id"], "headway": 4}]


def _grow(rng: random.Random, spec: Spec) -> None:
    spec["period"] = 60 if spec.get("tracks") == 1 else 30
    for train in spec["trains"]:
        train |= {"max_count": train["count"] + 3, "value": rng.choice((1, 1.5, 2))}


def _projects(rng: random.Random, spec: Spec) -> None:
    ends = {"from": spec["points"][0]["id"], "to": spec["points"][-1]["id"]}
    spec["projects"] = [
        {"id": f"loop-{point['id']}", "cost": rng.randint(8, 20), "point": point["id"], "loops": 1}
        for point in _plain_points(spec)
    ] + [{"id": "resignal", "cost": rng.randint(20, 40), **ends, "headway": 2.5}]


def _departs(rng: random.Random, spec: Spec) -> None:
    """Today's trains, each leaving once the one before it has cleared the whole line."""
    running = [train for train in spec["trains"] for _ in range(train["count"])]
    rng.shuffle(running)
    minute = 0
    for train in running:
        train.setdefault("departs", []).append(f"{6 + minute // 60:02}:{minute % 60:02}")
        losses = train.get("brake_loss", 0) + train.get("start_loss", 0)
        standing = sum(dwell + losses for dwell in train.get("stops", {}).values())
        minute += round(sum(train["run"]) + standing) + rng.randint(7, 12)
    spec["period"] = minute


EXTRAS: dict[str, Callable[[random.Random, Spec], None]] = {
    "losses": _losses,
    "hold": _hold,
    "short-loops": _short_loops,
    "overtakes": _overtakes,
    "even": _even,
    "headways": _headways,
    "grow": _grow,
    "projects": _projects,
    "departs": _departs,
}


def write(spec: Spec, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    text = yaml.safe_dump(spec, sort_keys=False, default_flow_style=None, width=100)
    path.write_text(text, encoding="utf-8", newline="\n")


def main(args: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        prog="python -m tests.benchmarks.generate", description=__doc__
    )
    parser.add_argument("--out", type=Path, required=True, help="the folder to write to")
    parser.add_argument("--count", type=int, default=1, help="files, with rising seeds")
    parser.add_argument("--seed", type=int, default=0, help="the first seed")
    parser.add_argument("--trains", type=int, default=6)
    parser.add_argument("--loops", type=int, default=2)
    parser.add_argument("--points", type=int, help="default: 12 or more, to suit the size")
    parser.add_argument("--single-track", action="store_true")
    parser.add_argument("--gap-table", action="store_true", help="classes and gaps, with no line")
    parser.add_argument("--with", dest="extras", nargs="+", choices=EXTRAS, default=[])
    given = parser.parse_args(args)
    shape = {key: vars(given)[key] for key in ("loops", "single_track", "points", "extras")}
    for seed in range(given.seed, given.seed + given.count):
        try:
            if given.gap_table:
                name, spec = "gaps", gap_table(seed, trains=given.trains)
            else:
                name = "single-track" if given.single_track else "corridor"
                spec = corridor(seed, trains=given.trains, **shape)
        except ValueError as error:
            parser.error(str(error))
        size = f"{given.trains:02}" + ("" if given.gap_table else f"x{given.loops:02}")
        write(spec, given.out / f"{'-'.join([name, size, *given.extras, f'{seed:04}'])}.yaml")


if __name__ == "__main__":
    main()
