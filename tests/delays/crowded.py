"""Seeded small lines, filled with trains at random for as long as the checker allows."""

import random
from collections import Counter
from dataclasses import replace
from functools import cache

import capopt
from capopt.railway.checker import conflicts
from capopt.railway.line import Closure
from capopt.railway.timetable import Call, Timetable, Train
from tests.tiny import seconds, tiny_mapping

PAIRS = ["depart-depart", "depart-pass", "pass-depart", "pass-pass"]
PAIRS += ["arrive-arrive", "arrive-pass", "pass-arrive"]


@cache
def crowded(seed, closures=False):
    """An instance with delays, and a timetable of it that keeps the rules."""
    chance, mapping = random.Random(seed), tiny_mapping(seed, most_trains=6, most_points=7)
    cycle_s = chance.choice([12, 25, 40, 70])
    mapping["period"] = seconds(cycle_s)
    for section in mapping["sections"]:
        if chance.random() < 0.2:
            section["block"] = "absolute"
    if chance.random() < 0.4:
        pairs = chance.sample(PAIRS, 4)
        mapping["station_headways"] = {pair: seconds(chance.randint(1, 6)) for pair in pairs}
    for train in mapping["trains"]:
        train.pop("even_within", None)
        train["max_wait"] = seconds(30)
        train["recovery"] = chance.choice([0, 0, 30])
        train["delay"] = {
            "chance": chance.choice([0.2, 0.7]),
            "mean": seconds(chance.choice([3, 9])),
        }
    instance = capopt.load(mapping)
    if closures:
        section, begin_s = chance.randrange(len(mapping["sections"])), chance.randrange(cycle_s)
        closure = Closure((section, section + 1), begin_s, begin_s + cycle_s // 6)
        instance = replace(instance, closures=(closure,))
    trains = []
    for number in range(60):
        train = _train(chance, instance, chance.choice(instance.classes), number, cycle_s)
        if len(trains) < 8 and not conflicts(*_together(instance, cycle_s, [*trains, train])):
            trains.append(train)
    return _together(instance, cycle_s, trains) if trains else crowded(seed + 10_000, closures)


def _together(instance, cycle_s, trains):
    counts = dict.fromkeys(instance.counts, 0) | Counter(train.class_id for train in trains)
    in_order = tuple(sorted(trains, key=lambda train: train.start_s))
    return instance.with_counts(counts), Timetable(cycle_s, in_order)


def _train(chance, instance, each, number, cycle_s):
    points = [instance.line.points[place] for place in each.route]
    time_s, halted = chance.randrange(cycle_s), False
    calls = [Call(points[0].id, time_s, time_s)]
    for point, run_s, dwell_s in zip(points[1:], each.run_s, each.dwell_s[1:], strict=True):
        waits = point is not points[-1] and point.has_loops and chance.random() < 0.3
        halts = waits and dwell_s is None
        arrive_s = time_s + run_s + halted * each.start_loss_s + halts * each.brake_loss_s
        time_s, halted = arrive_s + (dwell_s or 0) + waits * chance.randint(1, 9), halts
        calls.append(Call(point.id, arrive_s, time_s))
    return Train(f"train-{number}", each.id, calls[0].depart_s, tuple(calls))
