"""No timetable beats a row that is labelled a bound."""

import random
from collections import Counter
from itertools import pairwise

import pytest

import capopt
from capopt.formulas.aggregate_line import aggregate_cycle_s
from tests.paths import INSTANCES

SEARCH = {"time_limit_s": 1, "deterministic": True}


def random_train(rng, name, points, both_ways):
    ends = [0, len(points) - 1] if rng.random() < 0.7 else sorted(rng.sample(range(len(points)), 2))
    inside = points[ends[0] + 1 : ends[1]]
    if both_ways and rng.random() < 0.4:
        ends.reverse()
    pace = rng.choice([2, 3, 8, 12])
    return {
        "id": name,
        "count": rng.choice([1, 1, 1, 2]),
        "from": points[ends[0]]["id"],
        "to": points[ends[1]]["id"],
        "run": [pace + rng.randint(0, 2) for _ in range(len(inside) + 1)],
        "stops": {point["id"]: rng.choice([0, 1, 7]) for point in inside if rng.random() < 0.3},
        "max_wait": rng.choice([0, 0, 3, 10, 25]),
        "brake_loss": rng.choice([0, 1, 3]),
        "start_loss": rng.choice([0, 1, 3]),
        "length": rng.choice([200, 200, 700]),
    }


def random_line(rng):
    points = [
        {
            "id": name,
            "loops": rng.choice([0, 1, 1]),
            "hold": rng.random() < 0.25,
            "loop_length": rng.choice([500, 800, 800]),
        }
        for name in "ABCDE"[: rng.randint(2, 5)]
    ]
    sections = [
        {
            "from": one["id"],
            "to": other["id"],
            "tracks": rng.choice([1, 2, 2, 2]),
            "headway": rng.choice([2, 2, 3, 5]),
        }
        for one, other in pairwise(points)
    ]
    for place in range(1, len(sections)):
        if sections[place]["tracks"] == 2 and rng.random() < 0.3:
            points[place]["loops"] = {"forward": rng.randint(0, 1), "backward": rng.randint(0, 1)}
    names, both_ways = "xyz"[: rng.randint(2, 3)], rng.random() < 0.5
    return {
        "headway": 2,
        "clearing": rng.choice([0.5, 1]),
        "points": points,
        "sections": sections,
        "headways": {rng.choice(names): {rng.choice(names): rng.choice([1, 1, 4, 8])}},
        "trains": [random_train(rng, name, points, both_ways) for name in names],
    }


def random_gap_table(rng):
    counts = {name: rng.randint(name == "w", 3) for name in "wxyz"[: rng.randint(1, 4)]}
    alone = sum(counts.values()) == 1
    return {
        "trains": [{"id": name, "count": count} for name, count in counts.items()],
        "headways": {
            leader: {
                follower: rng.randint(1, 9)
                for follower in counts
                if follower != leader or counts[leader] > 1 or alone or rng.random() < 0.5
            }
            for leader in counts
        },
    }


def check(instance):
    """Whether the best bound was reached, or None if there was no timetable to check it with."""
    bounds = [row for row in capopt.estimate(instance).methods if row.kind == "bound"]
    result = capopt.solve(instance, **SEARCH)
    if result.cycle_s is None:
        return None
    for row in bounds:
        assert result.cycle_s >= row.cycle_s, row
        assert result.trains_per_hour <= row.trains_per_hour * (1 + 1e-12), row
    assert result.cycle_s >= (aggregate_cycle_s(instance) or 0)
    return result.cycle_s == max(row.cycle_s for row in bounds)


@pytest.mark.parametrize(("generate", "cases"), [(random_line, 120), (random_gap_table, 60)])
def test_the_solver_never_beats_a_bound(generate, cases):
    reached = Counter(check(capopt.load(generate(random.Random(seed)))) for seed in range(cases))
    # Bounds that were always slack, or a solver that found nothing, would prove little.
    assert reached[None] <= cases / 10
    assert reached[True] >= cases / 10


@pytest.mark.parametrize(
    ("name", "minutes"),
    [("hold", 11), ("losses-help", 9), ("short-loop", 21)],
)
def test_the_bound_allows_for_holds_losses_and_short_loops_and_no_more(name, minutes):
    instance = capopt.load(INSTANCES / "rules" / f"{name}.yaml")
    assert aggregate_cycle_s(instance) == 60 * minutes == capopt.solve(instance, **SEARCH).cycle_s


def test_a_planned_stop_at_a_loop_ends_a_part_although_no_train_may_wait():
    instance = capopt.load(
        {
            "headway": 3,
            "points": [{"id": "A"}, {"id": "B", "loops": 1}, {"id": "C"}],
            "trains": [
                {"id": "fast", "run": [5, 5]},
                {"id": "slow", "run": [5, 5], "stops": {"B": 6}},
            ],
        }
    )
    # The fast train passes during the stop, so the 6 minutes of it cost nothing.
    assert aggregate_cycle_s(instance) == 360 == capopt.solve(instance, **SEARCH).cycle_s


@pytest.mark.parametrize("name", ["rules/single-track.yaml", "suwon-cheonan.yaml"])
def test_there_is_no_aggregate_cycle_for_crossings_or_a_gap_table(name):
    assert aggregate_cycle_s(capopt.load(INSTANCES / name)) is None
