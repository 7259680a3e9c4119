"""Every bound, implied constraint and symmetry rule, against the model that has none of them."""

import random
from threading import Event

import pytest
from ortools.sat.python import cp_model

import capopt
from capopt.railway.checker import conflicts
from capopt.solvers.bounds.elementary import elementary_bound_s
from capopt.solvers.bounds.orderings import ordering_bound_s
from capopt.solvers.bounds.overtaking import overtaking_bound_s
from capopt.solvers.budget import budgeted
from capopt.solvers.cpsat import bands
from capopt.solvers.cpsat.agenda import Agenda, Band
from capopt.solvers.cpsat.encoding import Encoding
from capopt.solvers.cpsat.line_model import line_model
from capopt.solvers.cpsat.neighbourhoods import Neighbourhoods
from capopt.solvers.cpsat.running import FITTING, fitting, run
from capopt.solvers.graph.build import full_graph
from capopt.solvers.graph.implied import implied_limits
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.heuristics.convoy import convoy, convoy_order
from capopt.solvers.sublines import clipped, cut_points
from tests.benchmarks.generate import corridor
from tests.paths import INSTANCES
from tests.tiny import tiny, tiny_mapping


def busy(seed):
    """Odd seeds have one direction and much overtaking, which is where the tuning acts."""
    mapping = tiny_mapping(seed, most_trains=6, most_points=6)
    if seed % 2:
        chance, inner = random.Random(seed), mapping["points"][1:-1]
        for train in mapping["trains"]:
            pace = chance.choice([1, 3, 8])
            del train["from"], train["to"]
            train["run"] = [f"{pace + chance.randint(0, 2)}s" for _ in mapping["sections"]]
            train["stops"] = {
                p["id"]: f"{chance.choice([1, 5])}s" for p in inner if chance.random() < 0.3
            }
            train["max_wait"] = f"{chance.choice([0, pace, 2 * pace])}s"
    return capopt.load(mapping)


def crossing(seed):
    """Single track with trains both ways, whose journeys and waits last longer than a cycle."""
    chance = random.Random(seed)
    mapping = tiny_mapping(seed, most_trains=5, most_points=6)
    for section in mapping["sections"]:
        section["tracks"] = 1
    for point in mapping["points"][1:-1]:
        point["loops"] = chance.choice([1, 1, 2, 3])
    ends = [mapping["points"][0]["id"], mapping["points"][-1]["id"]]
    for number, train in enumerate(mapping["trains"]):
        train["from"], train["to"] = ends[:: -1 if number % 2 else 1]
        train["run"] = [f"{chance.randint(1, 3)}s" for _ in mapping["sections"]]
        stops = [p["id"] for p in mapping["points"][1:-1] if chance.random() < 0.3]
        train["stops"] = {point: f"{chance.choice([0, 2, 25])}s" for point in stops}
        train["max_wait"] = f"{chance.choice([0, 4, 30])}s"
    return capopt.load(mapping)


def plain_model(graph, budget):
    encoding = Encoding(graph, graph.least_s, graph.most_s, budget)
    encoding.add_arcs(graph.arcs)
    encoding.add_limits(graph.limits)
    return encoding


def fits(instance, cycle_s, tuned):
    with budgeted(600) as budget:
        graph = full_graph(Traffic(instance), (), cycle_s, cycle_s, budget)
        encoding = line_model(graph, budget) if tuned else plain_model(graph, budget)
        _, found, finished = run(encoding.model, budget, fitting(graph) if tuned else FITTING)
    assert finished
    return found


@pytest.mark.parametrize("seed", range(80))
def test_tuning_changes_no_answer_and_no_bound_passes_the_optimum(seed):
    instance = busy(seed)
    optimum_s = next(cycle_s for cycle_s in range(1, 500) if fits(instance, cycle_s, tuned=False))
    traffic = Traffic(instance)
    with budgeted(600) as budget:
        assert elementary_bound_s(traffic) <= optimum_s
        assert overtaking_bound_s(traffic) <= optimum_s
        assert ordering_bound_s(traffic, 0, budget) <= optimum_s
    for cycle_s in range(optimum_s, optimum_s + 3):
        assert fits(instance, cycle_s, tuned=True) == fits(instance, cycle_s, tuned=False)
    assert capopt.solve(instance, workers=1).cycle_s == optimum_s


@pytest.mark.parametrize("seed", range(40))
def test_the_limits_on_crossings_hold_in_every_timetable(seed):
    instance = crossing(seed)
    cycle_s = next(cycle_s for cycle_s in range(1, 500) if fits(instance, cycle_s, tuned=False))
    assert fits(instance, cycle_s, tuned=True)
    with budgeted(600) as budget:
        graph = full_graph(Traffic(instance), (), cycle_s, cycle_s + 20, budget)
        encoding = plain_model(graph, budget)
        broken = []
        for terms, most in implied_limits(graph):
            broken.append(encoding.model.new_bool_var(""))
            encoding.model.add(encoding.total(terms) > most).only_enforce_if(broken[-1])
        encoding.model.add_bool_or(broken)
        _, found, finished = run(encoding.model, budget, FITTING)
    assert finished and not found


@pytest.mark.parametrize(("even_within", "older"), [(None, True), (0, False)])
def test_even_spacing_keeps_the_propagator_that_does_not_stall_on_it(even_within, older):
    train = {"id": "a", "count": 2, "run": [5]}
    train |= {} if even_within is None else {"even_within": even_within}
    instance = capopt.load({"headway": 2, "points": [{"id": "A"}, {"id": "B"}], "trains": [train]})
    with budgeted(600) as budget:
        tuning = fitting(full_graph(Traffic(instance), (), 240, 600, budget))
    settings = cp_model.CpSolver().parameters
    assert settings.merge_text_format(tuning)
    assert settings.new_linear_propagation != older


@pytest.mark.parametrize("seed", range(100, 120))
@pytest.mark.parametrize("workers", [1, 3])
def test_the_search_in_bands_equals_the_search_of_all_at_once(monkeypatch, seed, workers):
    instance = busy(seed)
    at_once = capopt.solve(instance, workers=1)
    monkeypatch.setattr(bands, "_SMALL_MODEL", 0)
    in_bands = capopt.solve(instance, workers=workers)
    assert (in_bands.status, in_bands.cycle_s) == ("optimal", at_once.cycle_s)


@pytest.mark.parametrize("seed", range(40))
def test_the_agenda_finds_the_least_of_any_set_of_cycles(seed):
    chance = random.Random(seed)
    possible = {chance.randint(100, 5000) for _ in range(chance.choice([0, 1, 3, 400]))}
    agenda = Agenda(100, 5000)
    while agenda.bound_s <= agenda.most_s:
        band = agenda.next_band([])
        inside = [cycle_s for cycle_s in possible if band.least_s <= cycle_s <= band.most_s]
        if band.width_s > 1 and chance.random() < 0.1:
            agenda.give_up(band)
        elif inside:
            agenda.most_s = min(agenda.most_s, chance.choice(inside) - 1)
        else:
            agenda.refute(band)
        assert agenda.bound_s <= min(possible, default=5001)
    assert agenda.most_s + 1 == min(possible, default=5001)


def test_a_refuted_cycle_proves_nothing_about_those_below_it():
    agenda = Agenda(100, 5000)
    agenda.refute(Band(4000, 4000))
    assert agenda.bound_s == 100


@pytest.mark.parametrize("seed", range(200, 240))
def test_a_part_of_the_line_fits_whatever_the_whole_does(seed):
    instance = tiny(seed, most_trains=5, most_points=5)
    cycle_s = capopt.solve(instance, workers=1).cycle_s
    low, high = sorted(random.Random(seed).sample(cut_points(Traffic(instance)), 2))
    part = clipped(instance, low, high)
    assert not part.train_count or fits(part, cycle_s, tuned=False)


@pytest.mark.parametrize(
    "source",
    [
        INSTANCES / "speed/corridor-12x04.yaml",
        INSTANCES / "rules/part-double.yaml",
        corridor(1, trains=7, loops=3, single_track=True, extras=["losses", "short-loops"]),
    ],
)
def test_neighbourhoods_improve_a_convoy_and_keep_the_rules(source):
    traffic = Traffic(capopt.load(source))
    with budgeted(600, deterministic=True) as budget:
        start = best = convoy(traffic, convoy_order(traffic, budget), 1)
        least_s = elementary_bound_s(traffic)
        search = Neighbourhoods(full_graph(traffic, (), least_s, start.cycle_s, budget), seed=0)
        for _ in range(6):
            best = search.improve(best, least_s, budget, Event()) or best
            assert conflicts(traffic.instance, best) == []
    assert best.cycle_s < start.cycle_s
