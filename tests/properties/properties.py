"""The properties. Each takes a question's name, an instance file's mapping and a random source.

Each raises AssertionError if it fails, and returns whether it compared anything proven.
"""

import json
import logging
import random
import re
from copy import deepcopy
from dataclasses import replace
from decimal import Decimal
from itertools import combinations, product

import capopt
from capopt.railway.timetable import Call
from capopt.results.result import Options
from capopt.solvers.bounds.room import Room
from capopt.solvers.budget import budgeted
from capopt.solvers.choice import Solver
from capopt.solvers.most_trains.window_by_window import lower_ceilings
from capopt.solvers.shortest import shortest_cycle
from capopt.studies.problem import posed
from tests.properties import changes, delays, questions
from tests.properties.questions import NONE, QUESTIONS, Claim, of_result


def ask(question, mapping, **options):
    return QUESTIONS[question].ask(capopt.load(mapping), **options)


def agree(one, other):
    shared = one.keys() & other.keys()
    for key in shared:
        assert max(one[key].low, other[key].low) <= min(one[key].high, other[key].high), (
            f"{key}: {one[key]} against {other[key]}"
        )
    return any(one[key].low == one[key].high for key in shared)


def scaled(claims, unit, factor):
    def times(number):
        return number if abs(number) == NONE else number * factor

    return {
        key: Claim(times(low), times(high), unit) if kind == unit else claims[key]
        for key, (low, high, kind) in claims.items()
    }


def rewriting_changes_nothing(question, mapping, chance):
    other = changes.reordered(changes.renamed(mapping, chance), chance)
    mirror = changes.mirrored if question == "estimate" else changes.run_backwards
    other = chance.choice([changes.mirrored, mirror])(other, chance)
    return agree(ask(question, mapping), ask(question, other))


def the_unit_of_money_changes_only_the_scale(question, mapping, chance):
    factor = chance.choice([Decimal("0.001"), 7, 1009])
    if question == "maximize" and all(len(each["value"]) < 4 for each in mapping["trains"]):
        factor *= chance.choice([1, 10**9 + 7])
    other = ask(question, changes.in_other_money(mapping, factor))
    return agree(scaled(ask(question, mapping), "money", factor), other)


def the_unit_of_time_changes_only_the_scale(question, mapping, chance):
    """Multiply all times by a whole k. Timetables are in whole seconds, so exactly this holds.

    A timetable times k is one of the new instance, except under even spacing, whose allowance of
    a second does not grow. So no new answer is worse than k times the old. It may be better: a
    cycle that was rounded up, a halt of one second and `max_slowing` all gain from finer seconds.
    Without those, dividing a new timetable by k and rounding down gives an old one, so at a given
    cycle the same trains fit with the same waiting. Where a cycle or an occupied time is one
    chain's seconds over its cycles, the old figure is the new one over k, rounded up.
    """
    factor = _time_factor(mapping, chance)
    for train in mapping["trains"]:
        train.pop("even_within", None)
    old, new = ask(question, mapping), ask(question, changes.slowed(mapping, factor))
    if question in ("worst", "compress"):
        return agree(old, {k: Claim(*(-(-s // factor) for s in c[:2])) for k, c in new.items()})
    # This bound rounds half a headway down, so finer seconds may raise it.
    old.pop("single-track-crossings", None)
    old = scaled(old, "time", factor)
    gains = re.search('_loss"|"max_slowing"|"station_headways"', json.dumps(mapping))
    free_cycle = question in ("solve", "invest-cycle", "site") and "points" in mapping
    if not gains and not free_cycle:
        return agree(old, new)
    if question.startswith("invest"):
        # The frontier may gain steps, so only today's line is compared.
        free_today = all("cost 0" in each and not each["cost 0"].high for each in (old, new))
        old = {key: old[key] for key in ("cycle 0", "value 0") if key in old}
        old = old if free_today else {}
    if free_cycle:
        old.pop("waiting", None)
    no_worse = {
        key: claim._replace(high=NONE) if claim.unit == "money" else claim._replace(low=0)
        for key, claim in old.items()
    }
    return agree(new, no_worse)


def _time_factor(mapping, chance):
    factor = chance.choice([2, 3, 60, 1009, 100_003, 1_000_003])
    return min(factor, 1009) if re.search(r"\d\d:\d\d", json.dumps(mapping)) else factor


def no_bound_passes_another_solvers_timetable(question, mapping, chance):
    """Also with times of millions of seconds, where a MIP's tolerances pass a second."""
    solver = chance.choice(["greedy", "auto"] + ["mip", "mip", "mip:cbc"] * (question != "worst"))
    if chance.random() < 0.3:
        mapping = changes.slowed(mapping, _time_factor(mapping, chance))
    other = ask(question, mapping, solver=solver, seed=chance.randint(1, 1000))
    return agree(ask(question, mapping), other)


def no_bound_of_estimate_passes_a_timetable(question, mapping, chance):
    cycle_s = ask("solve", mapping)["cycle"].high
    bounds = ask("estimate", mapping)
    assert all(bound.low <= cycle_s for bound in bounds.values()), f"{bounds} against {cycle_s}"
    return bool(bounds) and cycle_s < NONE


def _mixes(instance, chance):
    """Every mix that the counts allow, in a random order."""
    ranges = (range(each.count, each.max_count + 1) for each in instance.classes)
    mixes = [dict(zip(instance.counts, mix, strict=True)) for mix in product(*ranges) if any(mix)]
    chance.shuffle(mixes)
    pairs = [(each.id, each.pairs_with) for each in instance.classes if each.pairs_with]
    return [mix for mix in mixes if all(mix[one] == mix[other] for one, other in pairs)]


def _fits(instance, counts):
    period_s = instance.period_s
    with budgeted(**questions.search()) as budget:
        mix = instance.with_counts(counts)
        return shortest_cycle(mix, Solver(), budget, least_s=period_s, most_s=period_s).timetable


def no_mix_solved_alone_beats_maximize(question, mapping, chance):
    """The mixes that are only just better are the likeliest to fit."""
    instance = capopt.load(mapping)
    (best,) = questions.maximize(instance).values()

    def value(counts):
        return sum(each.value * counts[each.id] for each in instance.classes)

    better = sorted((m for m in _mixes(instance, chance) if value(m) > best.high), key=value)
    for counts in better[:3]:
        assert not _fits(instance, counts), f"{counts} fits, against {best}"
    return bool(better)


def no_mix_that_fits_is_ruled_out_by_a_bound(question, mapping, chance):
    """Each bound of `maximize` by itself, whether or not it would decide the answer."""
    for train in mapping["trains"]:
        train["max_count"] += 2
    instance = capopt.load(mapping)
    with budgeted(**questions.search()) as budget:
        room = Room(instance, budget)
        for ceiling in room.ceilings[:1]:
            for lower in lower_ceilings(instance, ceiling, None, budget.slice(0.5)):
                room.add(lower)
        model, tried = room.model(), 0
        for counts in sorted(_mixes(instance, chance), key=lambda mix: sum(mix.values()))[:40]:
            just_these = [model.counts[key] == count for key, count in counts.items()]
            if tried < 4 and not (
                room.holds(counts) and model.maximize(model.total({}), budget, just_these).counts
            ):
                assert not _fits(instance, counts), f"{counts} fits"
                tried += 1
    return bool(tried)


def no_set_solved_alone_beats_invest(question, mapping, chance):
    """Nor does a set match a step of the frontier for less."""
    instance, objective = capopt.load(mapping), question.removeprefix("invest-")
    study = questions.invest_result(instance, objective)
    alone, figure = {
        "cycle": (questions.solve, "cycle"),
        "fit": (questions.fits, "cycle"),
        "waiting": (questions.fits, "waiting"),
        "trains": (questions.maximize, "value"),
    }[objective]

    def losses(claims):
        """The least and the most that it may be, where less is better."""
        low, high, _ = claims.get(figure, (0, NONE, ""))
        return (-high, -low) if figure == "value" else (low, high)

    steps = [(entry.cost, losses(of_result(entry.result))[1]) for entry in study.frontier]
    entries = {frozenset(e.projects): e for e in (*study.frontier, *study.singles.values())}
    for chosen in _allowed_sets(instance.projects):
        ids, cost = [each.id for each in chosen], sum(each.cost for each in chosen)
        claims = alone(instance, build=ids)
        if entry := entries.get(frozenset(ids)):
            agree(claims, of_result(entry.result))
        if study.status in ("optimal", "infeasible"):
            best = min((loss for spent, loss in steps if spent <= cost), default=NONE)
            assert best <= losses(claims)[1], f"{ids} gives {claims}, against {steps}"
    return study.status == "optimal"


def _allowed_sets(projects):
    for size in range(len(projects) + 1):
        for chosen in combinations(projects, size):
            ids = {each.id for each in chosen}
            if all(ids.issuperset(p.requires) and ids.isdisjoint(p.excludes) for p in chosen):
                yield chosen


def no_position_solved_alone_beats_site(question, mapping, chance):
    instance = capopt.load(mapping)
    lines = (posed(instance, Options(new_loops_km=(km,))) for km in (1.0, 2.0, 3.0))
    lows, highs, _ = zip(*(questions.solve(line)["cycle"] for line in lines), strict=True)
    return agree(questions.site(instance), {"cycle": Claim(min(lows), min(highs))})


def verify_judges_every_writing_alike(question, mapping, chance):
    """It accepts the answer, refuses it in a cycle below the bound, and gives a timetable with
    one train moved the same verdict however the instance is written."""
    instance = capopt.load(mapping)
    result = capopt.solve(instance, **questions.search())
    if result.timetable is None:
        return False

    def valid(mapping, factor=1, moved_s=0, cycle_s=result.cycle_s):
        trains = []
        for train in result.trains:
            shift_s = (train.start_s + moved_s * (train is result.trains[-1])) % cycle_s
            shift_s -= train.start_s
            calls = tuple(Call(p, *(s + shift_s for s in at)) for p, *at in train.times)
            trains.append(replace(train, start_s=train.start_s + shift_s, times=calls))
        trains.sort(key=lambda train: train.start_s)
        timetable = changes.stretched(capopt.Timetable(cycle_s, tuple(trains)), factor)
        options = replace(result.options, cycle_s=None)
        changed = replace(result, timetable=timetable, options=options)
        return capopt.verify(capopt.load(mapping), changed).valid

    assert valid(mapping)
    if (result.bound_s or 0) > 1:
        assert not valid(mapping, cycle_s=result.bound_s - 1)
    moved_s = chance.randint(1, 3)
    verdict = valid(mapping, 1, moved_s)
    assert (
        valid(changes.mirrored(changes.reordered(mapping, chance), chance), 1, moved_s) == verdict
    )
    if "even_within" not in json.dumps(mapping):
        assert valid(changes.slowed(mapping, 7), 7, moved_s) == verdict
    return True


_WITH_CLAIMS = [name for name, each in QUESTIONS.items() if each.ask]
_MAXIMIZE = [name for name in QUESTIONS if name.startswith("maximize")]
_INVEST = [name for name in QUESTIONS if name.startswith("invest")]
NAMED = {
    f"{check.__name__}.{question}": (check, question)
    for check, names in (
        (rewriting_changes_nothing, _WITH_CLAIMS),
        (the_unit_of_time_changes_only_the_scale, _WITH_CLAIMS),
        (the_unit_of_money_changes_only_the_scale, ["maximize", *_INVEST]),
        (no_bound_passes_another_solvers_timetable, ["solve", "cycle", "worst", *_MAXIMIZE]),
        (no_bound_of_estimate_passes_a_timetable, ["estimate"]),
        (no_mix_solved_alone_beats_maximize, _MAXIMIZE),
        (no_mix_that_fits_is_ruled_out_by_a_bound, _MAXIMIZE),
        (no_set_solved_alone_beats_invest, _INVEST),
        (no_position_solved_alone_beats_site, ["site"]),
        (verify_judges_every_writing_alike, ["solve"]),
        (delays.a_late_train_costs_the_same_however_the_line_is_written, ["simulate"]),
        (delays.no_dispatcher_wins_back_more_than_the_planned_waiting, ["simulate"]),
        (delays.the_unit_of_money_does_not_change_the_most_punctual_set, ["punctuality"]),
    )
    for question in names
}


def generated(name, seed):
    return QUESTIONS[NAMED[name][1]].generate(random.Random(f"{name} {seed}"))


def holds(name, seed, mapping):
    check, question = NAMED[name]
    logging.disable(logging.WARNING)
    try:
        return check(question, deepcopy(mapping), random.Random(seed))
    finally:
        logging.disable(logging.NOTSET)
