"""Path repair against the checker and the exact search, on instances that mix all the rules."""

from dataclasses import replace
from threading import Event

import pytest

import capopt
from capopt.railway.checker import conflicts
from capopt.railway.timetable import Timetable
from capopt.solvers.budget import budgeted
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.repair.annealer import Annealer
from capopt.solvers.repair.fractions import fraction_of, repeated, repeats_to_try
from capopt.solvers.repair.loops import annealing
from capopt.solvers.repair.runs import Cooling
from capopt.solvers.repair.search import compiled, repairable
from tests.benchmarks.generate import corridor
from tests.tiny import some_rules, tiny


def annealed(instance, seed=0, work_s=0.01, **loops):
    with budgeted(600, seed=seed, deterministic=True) as budget:
        assert loops or compiled(budget)
        annealer = Annealer(Traffic(instance), budget, **loops)
        return annealer.shortest(None, 1, Cooling(work_s, 0.5, 0.05), budget, Event())


def mixed(seeds, **sizes):
    every = (tiny(seed, rules=some_rules(seed) if seed % 3 else (), **sizes) for seed in seeds)
    return [each for each in every if repairable(Traffic(each))]


def test_every_timetable_that_it_finds_keeps_every_rule():
    instances = mixed(range(150), most_trains=7, most_points=6)
    found = [(each, annealed(each, work_s=0.003)) for each in instances]
    assert [conflicts(*pair) for pair in found if pair[1] and conflicts(*pair)] == []
    assert sum(timetable is not None for _, timetable in found) >= 110


def test_it_nearly_always_finds_the_proven_cycle_of_a_tiny_line():
    hits = []
    for instance in mixed(range(30)):
        found, exact = annealed(instance), capopt.solve(instance, workers=1)
        hits.append((found and found.cycle_s) == exact.cycle_s)
    assert hits.count(False) <= 2 < len(hits) / 10


def test_the_loops_give_the_same_uncompiled_where_every_index_is_checked():
    for instance in mixed(range(200, 208), most_trains=5, most_points=5):
        assert annealed(instance, work_s=3e-5, loops=annealing.anneal) == annealed(
            instance, work_s=3e-5
        )


def test_one_seed_gives_one_timetable_and_another_seed_another():
    instance = capopt.load(corridor(3, trains=12, loops=6, single_track=True))
    first, again, other = (annealed(instance, seed, work_s=0.03) for seed in (1, 1, 2))
    assert first == again != other


def test_trains_are_added_between_fixed_ones_until_the_line_is_full():
    # The fixed train bars 4 minutes of the hour, and each other train takes 4 more: 14 of them.
    today = {"id": "today", "run": [5, 5], "departs": ["00:07"], "keep_within": 0}
    points = [{"id": "A"}, {"id": "B", "loops": 1}, {"id": "C"}]
    trains = [today, {"id": "new", "run": [5, 5], "max_wait": 5}]
    instance = capopt.load({"headway": 4, "points": points, "trains": trains})
    timetable, most = Timetable(3600, ()), 0
    for count in range(2, 18, 2):
        mix = instance.with_counts({"new": count})
        with budgeted(600, deterministic=True) as budget:
            assert compiled(budget)
            if found := Annealer(Traffic(mix), budget).fitted(timetable, 0.05, budget, Event()):
                assert conflicts(mix, found) == []
                timetable, most = found, count
    assert most == 14


@pytest.mark.parametrize(
    ("counts", "even", "expected"),
    [((4, 8), True, [4, 2]), ((3, 8), True, [3]), ((5, 8), True, []), ((7, 8), False, [8, 4, 2])],
)
def test_a_repeated_fraction_is_a_timetable_of_the_whole_mix(counts, even, expected):
    line = capopt.load(corridor(3, trains=4, loops=3, single_track=True))
    first, second = line.running[0], line.running[-1]
    first = replace(first, count=counts[0], even_within_s=0 if even else None)
    traffic = Traffic(replace(line, classes=(first, replace(second, count=counts[1]))))
    assert repeats_to_try(traffic) == expected
    for parts in expected:
        fraction = annealed(fraction_of(traffic.instance, parts))
        whole = repeated(traffic, fraction, parts)
        assert whole.cycle_s == parts * fraction.cycle_s
        assert conflicts(traffic.instance, whole) == []
