"""The solvers against exhaustive search and each other, on instances that mix all the rules."""

import math
import random
from collections import Counter
from dataclasses import replace
from itertools import product

import pytest

import capopt
from capopt.railway.meetings import waiting_s
from tests import exhaustive
from tests.fitting import solver_fits
from tests.tiny import tiny, tiny_mapping


def solve(instance, **options):
    return capopt.solve(instance, workers=1, **options)


def starts(timetable):
    return [train.class_id for train in timetable.trains]


@pytest.mark.parametrize("seed", range(12, 62))
def test_the_shortest_cycle_is_that_of_exhaustive_search(seed):
    instance = tiny(seed)
    result = solve(instance)
    assert (result.status, result.cycle_s) == ("optimal", exhaustive.shortest_cycle_s(instance))
    longer_s = result.cycle_s + 1 + seed % 3
    fits = exhaustive.fits(instance, longer_s)
    assert solve(instance, cycle_s=longer_s).status == ("optimal" if fits else "infeasible")


@pytest.mark.parametrize("seed", range(100, 140))
def test_no_timetable_of_the_shortest_cycle_waits_less(seed):
    instance = tiny(seed)
    result = solve(instance)
    every = exhaustive.timetables(instance, result.cycle_s)
    least_s = min(sum(waiting_s(instance, timetable).values()) for timetable in every)
    assert result.least_waiting_proven
    assert sum(waiting_s(instance, result.timetable).values()) == least_s


@pytest.mark.parametrize("seed", range(200, 250))
def test_bounds_optimum_and_greedy_come_in_that_order_and_the_mip_agrees(seed):
    instance = tiny(seed, most_trains=5, most_points=5)
    exact, quick, mip = (solve(instance, solver=name) for name in ("cpsat", "greedy", "mip"))
    assert (exact.status, mip.status, mip.cycle_s) == ("optimal", "optimal", exact.cycle_s)
    assert quick.bound_s <= exact.cycle_s <= quick.cycle_s


@pytest.mark.parametrize("seed", range(300, 360))
def test_the_binding_chain_closes_and_gives_the_cycle(seed):
    result = solve(tiny(seed, most_trains=5, most_points=5), solver=["auto", "greedy"][seed % 2])
    chain, cycle_s = result.chain, result.cycle_s
    if cycle_s == 1:
        assert chain is None
        return
    assert math.ceil(chain.seconds / chain.cycles) == cycle_s
    for link, following in zip(chain.links, chain.links[1:] + chain.links[:1], strict=True):
        assert (link.end.train, link.end.point) == (following.start.train, following.start.point)
        if link.kind not in ("even spacing", "rounding"):
            assert link.end.time_s - link.start.time_s >= link.seconds
    if not any(link.kind == "even spacing" for link in chain.links):
        assert "rounding" not in {link.kind for link in chain.links}


@pytest.mark.parametrize("seed", range(400, 425))
def test_a_given_order_has_the_shortest_cycle_of_the_timetables_that_keep_it(seed):
    mapping = tiny_mapping(seed, most_trains=3, most_points=3)
    for train in mapping["trains"]:
        train |= {"from": "P0", "to": "P2", "run": (train["run"] * 2)[:2], "stops": {}}
    instance = capopt.load(mapping)
    order = [each.id for each in instance.classes for _ in range(each.count)]
    random.Random(seed).shuffle(order)
    rotations = [order[turn:] + order[:turn] for turn in range(len(order))]
    result = solve(instance, order=order)

    def fits(cycle_s):
        return any(starts(each) in rotations for each in exhaustive.timetables(instance, cycle_s))

    assert result.status == "optimal"
    assert starts(result.timetable) in rotations
    assert result.cycle_s == next(cycle_s for cycle_s in range(1, 200) if fits(cycle_s))


@pytest.mark.parametrize("seed", range(500, 530))
def test_the_worst_order_is_the_worst_of_all_orders(seed):
    mapping = tiny_mapping(seed, most_trains=5, most_points=3)
    for train in mapping["trains"]:
        train |= {"from": "P0", "to": "P2", "run": (train["run"] * 2)[:2]}
    ids = [train["id"] for train in mapping["trains"]]
    chance = random.Random(seed)
    mapping["headways"] = {a: {b: f"{chance.choice([1, 1, 20])}s" for b in ids} for a in ids}
    worst = solve(capopt.load(mapping), worst=True)
    cycles_s = [
        solve(worst.instance, order=order).cycle_s for order in exhaustive.orders(worst.counts)
    ]
    assert (worst.status, worst.cycle_s) == ("optimal", max(cycles_s))
    quick = solve(capopt.load(mapping), worst=True, solver="greedy")
    assert quick.cycle_s <= worst.cycle_s <= quick.bound_s


def growing(seed):
    chance = random.Random(seed)
    instance = tiny(seed)
    classes = tuple(
        replace(
            each,
            count=chance.randint(0, 1),
            max_count=chance.randint(2, 3),
            value=each.value * chance.randint(1, 3) / 2,
        )
        for each in instance.classes
    )
    return replace(instance, classes=classes, period_s=chance.randint(5, 16))


def best_value_of_every_mix(instance):
    values = []
    for counts in product(*(range(each.count, each.max_count + 1) for each in instance.classes)):
        mix = instance.with_counts(dict(zip(instance.counts, counts, strict=True)))
        if not any(counts) or solver_fits(mix, instance.period_s):
            values.append(sum(each.value * each.count for each in mix.classes))
    return max(values, default=None)


@pytest.mark.parametrize("seed", range(600, 630))
def test_maximize_equals_trying_every_mix(seed):
    instance = growing(seed)
    expected = best_value_of_every_mix(instance)
    for solver in ("auto", "mip"):
        result = capopt.maximize(instance, solver=solver, workers=1)
        assert result.status == ("infeasible" if expected is None else "optimal")
        assert result.value == result.value_bound == expected
    quick = capopt.maximize(instance, solver="greedy", workers=1)
    if expected is not None:
        assert (quick.value or 0) <= expected <= quick.value_bound


@pytest.mark.parametrize("seed", range(700, 720))
def test_an_exported_model_gives_the_same_most_trains_in_another_program(tmp_path, seed):
    import highspy

    suffix = (".lp", ".mps")[seed % 2]
    instance, path = growing(seed), tmp_path / f"model{suffix}"
    expected = capopt.maximize(instance, workers=1).value
    capopt.export_model(instance, path, question="maximize")
    other = highspy.Highs()
    other.setOptionValue("output_flag", False)
    other.readModel(str(path))
    other.run()
    if expected is None:
        assert other.getModelStatus() == highspy.HighsModelStatus.kInfeasible
    else:
        # MPS has no way to say "maximize" that every solver reads, so its objective is negated.
        sign = -1 if suffix == ".mps" else 1
        assert sign * other.getObjectiveValue() == pytest.approx(float(expected), abs=1e-4)


def test_the_random_instances_use_every_rule():
    seen = Counter()
    for seed in range(60):
        mapping = tiny_mapping(seed)
        seen.update(mapping.keys())
        for part in (*mapping["trains"], *mapping["points"]):
            seen.update(
                key
                for key, value in part.items()
                if value and (value != "0s" or key == "even_within")
            )
        seen.update(f"tracks {section['tracks']}" for section in mapping["sections"])
    wanted = (
        "max_overtakes headways even_within brake_loss start_loss length loop_length hold stops"
    )
    assert min(seen[key] for key in [*wanted.split(), "tracks 1", "tracks 2"]) >= 3
