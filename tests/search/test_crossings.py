"""The bounds that count opposing trains, against timetables that are known to fit."""

import random

import pytest

import capopt
from capopt.solvers.bounds.crossings import crossing_bound
from capopt.solvers.bounds.elementary import elementary_bound_s
from capopt.solvers.budget import budgeted
from capopt.solvers.cpsat.agenda import Agenda
from capopt.solvers.cpsat.relaxations import Relaxations
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.outcome import Outcome
from capopt.solvers.portfolio import run_all
from capopt.solvers.repair.search import Repair
from tests import exhaustive
from tests.search.test_repair import annealed
from tests.tiny import some_rules, tiny


def single_line(seed, most_count=5, most_points=6):
    """Enough trains each way for the bound to bind, with every length of clearing and stop."""
    chance = random.Random(seed)
    ids = [f"P{n}" for n in range(chance.randint(3, most_points))]
    points = [{"id": each, "loops": chance.choice([0, 1, 1, 1, 1, 2])} for each in ids]
    trains = []
    for number in range(chance.choice([2, 2, 3, 4])):
        route, pace = ids[:: -1 if number % 2 else 1], chance.choice([1, 5, 12, 25])
        trains.append(
            {"id": f"t{number}", "count": chance.randint(1, most_count)}
            | {"from": route[0], "to": route[-1], "max_wait": f"{chance.choice([0, 9, 40, 200])}s"}
            | {"run": [f"{pace + chance.randint(0, 3)}s" for _ in route[1:]]}
            | {
                "stops": {
                    p: f"{chance.choice([1, 9])}s" for p in route[1:-1] if chance.random() < 0.2
                }
            }
            | {"max_slowing": chance.choice([0, 0, 0, 100])}
        )
    headway, clearing = (f"{chance.choice(each)}s" for each in ([1, 2, 4, 8], [1, 1, 2, 6]))
    line = {"tracks": 1, "headway": headway, "clearing": clearing, "points": points}
    return capopt.load(line | {"trains": trains})


def bound_s(instance, known_s=1):
    found = crossing_bound(Traffic(instance), known_s)
    return found.bound_s if found else 0


def test_two_convoys_pass_the_line_in_turn_but_for_one_train_in_the_loop():
    # Of 5 × 5 pairs at most 10 cross at B, so one pair does not. Riding it takes 2 × 20 minutes and
    # two clearings. The 8 other trains add a headway each, less 5 minutes each way for those at B.
    points = [{"id": "A"}, {"id": "B", "loops": 1}, {"id": "C"}]
    down = {"id": "down", "count": 5, "run": [10, 10], "max_wait": 60}
    trains = [down, down | {"id": "up", "from": "C", "to": "A"}]
    instance = capopt.load({"tracks": 1, "headway": 4, "points": points, "trains": trains})
    assert crossing_bound(Traffic(instance)) == ((40 + 2 + 32 - 10) * 60, 0, 2)


def test_no_timetable_that_path_repair_finds_beats_the_bound_and_some_meet_it():
    stronger = tight = 0
    for seed in range(80):
        instance = single_line(seed)
        cycle_s = annealed(instance, work_s=0.005).cycle_s
        # Given the cycle itself as known, the bound is at its strongest.
        assert bound_s(instance, cycle_s) <= cycle_s, seed
        beyond = bound_s(instance) > elementary_bound_s(Traffic(instance))
        stronger, tight = stronger + beyond, tight + (beyond and bound_s(instance) == cycle_s)
    assert stronger >= 20 and tight >= 2


def test_exhaustive_search_fits_no_cycle_just_below_the_bound():
    instances = [tiny(seed, rules=some_rules(seed), most_trains=2) for seed in range(150)]
    bounded = [(each, bound_s(each)) for each in instances if bound_s(each) and not each.uses_clock]
    assert len(bounded) >= 10
    for instance, least_s in bounded:
        assert not any(exhaustive.fits(instance, cycle_s) for cycle_s in range(least_s)[1:][-2:])


@pytest.mark.parametrize("seed", range(12))
def test_parts_solved_exactly_refute_no_cycle_that_fits(seed):
    instance = single_line(seed, most_count=2, most_points=5)
    optimum_s, traffic = annealed(instance).cycle_s, Traffic(instance)
    outcome = Outcome(max(optimum_s - 4, 1))
    agenda = Agenda(outcome.bound_s, optimum_s + 9)
    with budgeted(2, deterministic=True) as budget:
        parts = Relaxations(
            traffic,
            outcome,
            agenda,
            budget,
            lambda: True,
            Repair(traffic, outcome, budget, lambda: False),
        )
        run_all([parts], lambda: agenda.settled, budget)
    assert outcome.bound_s <= optimum_s
