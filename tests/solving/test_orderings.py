import random
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import capopt
from capopt.solvers.budget import budgeted
from capopt.solvers.ordering.shortest import shortest_tour
from tests.exhaustive import orders
from tests.tiny import tiny_gap_table


def lengths_s(instance):
    counts = {key: count for key, count in instance.counts.items() if count}
    gaps_s = instance.headways_s
    return [
        sum(gaps_s[a][b] for a, b in zip(o, o[1:] + o[:1], strict=True)) for o in orders(counts)
    ]


@pytest.mark.parametrize("seed", range(40))
def test_best_and_worst_are_those_of_every_order(seed):
    instance = capopt.load(tiny_gap_table(seed))
    every_s = [max(length_s, 1) for length_s in lengths_s(instance)]
    for solver in ("auto", "mip"):
        best = capopt.solve(instance, solver=solver)
        assert (best.status, best.cycle_s) == ("optimal", min(every_s))
    worst = capopt.solve(instance, worst=True)
    assert (worst.status, worst.cycle_s) == ("optimal", max(every_s))


@pytest.mark.parametrize("seed", range(100, 130))
def test_maximize_on_a_gap_table_equals_every_mix(seed):
    instance, chance = capopt.load(tiny_gap_table(seed, most_classes=3)), random.Random(seed)
    classes = tuple(
        replace(each, count=chance.randint(0, 1), max_count=3) for each in instance.classes
    )
    instance = replace(instance, classes=classes, period_s=chance.randint(1, 40))
    fitting = [
        sum(counts)
        for counts in product(*(range(each.count, 4) for each in classes))
        if not any(counts)
        or min(lengths_s(instance.with_counts(dict(zip(instance.counts, counts, strict=True)))))
        <= instance.period_s
    ]
    result = capopt.maximize(instance)
    assert result.value == max(fitting, default=None)
    assert result.status == ("optimal" if fitting else "infeasible")


def held_karp(gaps):
    best = {(1, 0): 0}
    for visited in range(1, 2 ** len(gaps), 2):
        for last, following in product(range(len(gaps)), repeat=2):
            if (visited, last) in best and not visited >> following & 1:
                key, length = (
                    (visited | 1 << following, following),
                    best[visited, last] + gaps[last][following],
                )
                best[key] = min(best.get(key, length), length)
    return min(best[2 ** len(gaps) - 1, last] + gaps[last][0] for last in range(1, len(gaps)))


@pytest.mark.parametrize("seed", range(30))
def test_branch_and_cut_equals_dynamic_programming(seed):
    # Nearly symmetric gaps in clusters leave the assignment bound far short, so cuts are needed.
    chance = np.random.default_rng(seed)
    counts = np.r_[np.ones(7, dtype=int), chance.integers(1, 3, 2)]
    places = chance.integers(0, 30, (9, 2)) + 60 * chance.integers(0, 2, (9, 2))
    gaps = np.abs(places[:, None] - places).sum(axis=2) + chance.integers(0, 6, (9, 9))
    visits = np.repeat(np.arange(9), counts)
    with budgeted(600) as budget:
        found = shortest_tour(gaps, counts, budget)
    assert sorted(found.tour) == visits.tolist()
    assert found.length_s == found.bound_s == held_karp(gaps[np.ix_(visits, visits)].tolist())


@pytest.mark.parametrize("seed", range(6))
def test_branching_agrees_with_a_plain_circuit_model(seed):
    from tests.benchmarks.baselines import circuit

    chance = np.random.default_rng(seed)
    places = chance.integers(0, 1000, (24, 2))
    gaps = np.abs(places[:, None] - places).sum(axis=2) + chance.integers(0, 120, (24, 24))
    with budgeted(600) as budget:
        found = shortest_tour(gaps, np.ones(24, dtype=int), budget)
    assert (found.length_s, found.bound_s) == circuit(gaps.tolist(), 600, 2, 0)


def test_a_hundred_thousand_trains_are_ordered_by_their_counts():
    ids = [f"c{n}" for n in range(10)]
    # Each class likes the next best, so the tour goes round the ten classes 10,000 times.
    gaps = {
        a: {b: 1 if j == (i + 1) % 10 else 5 for j, b in enumerate(ids)} for i, a in enumerate(ids)
    }
    trains = [{"id": class_id, "count": 10_000} for class_id in ids]
    result = capopt.solve(capopt.load({"headways": gaps, "trains": trains}))
    assert (result.status, result.cycle_s, len(result.trains)) == ("optimal", 6_000_000, 100_000)


def test_a_headway_that_reaches_past_the_next_train_is_no_pure_ordering():
    # As a gap table, slow, fast, slow, fast would take 4 minutes; but slow trains need 10 apart.
    trains = [{"id": name, "count": 2, "run": [5]} for name in ("slow", "fast")]
    line = {"headway": 1, "points": [{"id": "A"}, {"id": "B"}], "trains": trains}
    result = capopt.solve(capopt.load(line | {"headways": {"slow": {"slow": 10}}}))
    assert (result.status, result.cycle_s) == ("optimal", 1200)
