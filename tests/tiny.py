"""Seeded random instances, a few seconds across, that mix all the rules."""

import random
from itertools import pairwise

import capopt


def seconds(number):
    return f"{number}s"


def tiny_mapping(seed, most_trains=3, most_points=4, rules=()):
    """Rules 1 to 8, and those of `FURTHER_RULES` that are named."""
    chance = random.Random(seed)
    ids = [f"P{n}" for n in range(chance.randint(3, most_points))]
    tracks = chance.choice([[2], [2], [1], [1, 2]])
    sections = [
        {
            "from": a,
            "to": b,
            "tracks": chance.choice(tracks),
            "headway": seconds(chance.choice([1, 1, 2])),
        }
        for a, b in pairwise(ids)
    ]
    points = [{"id": point_id} for point_id in ids]
    for point, before, after in zip(points[1:], sections, sections[1:], strict=False):
        point["loops"] = chance.choice([0, 1, 1, 1, 2])
        point["hold"] = chance.random() < 0.2
        if chance.random() < 0.3:
            point["loop_length"] = 500
        if chance.random() < 0.15 and 2 in (before["tracks"], after["tracks"]):
            point["loops"] = {"forward": chance.randint(0, 1), "backward": chance.randint(0, 1)}
    trains, left = [], chance.randint(2, most_trains)
    while left:
        count = min(chance.choice([1, 1, 2, most_trains // 2]), left)
        backward = chance.random() < (0.45 if 1 in tracks else 0.1)
        trains.append(_train(chance, f"t{len(trains)}", count, ids, backward))
        left -= count
    mapping = {
        "headway": "1s",
        "clearing": seconds(chance.choice([1, 1, 2, 3])),
        "points": points,
        "sections": sections,
        "trains": trains,
    }
    if chance.random() < 0.25:
        mapping["max_overtakes"] = chance.randint(0, 1)
    if chance.random() < 0.3:
        leader, follower = (chance.choice(trains)["id"] for _ in range(2))
        mapping["headways"] = {leader: {follower: seconds(chance.randint(2, 5))}}
    for name in rules:
        FURTHER_RULES[name](chance, mapping)
    return mapping


def _block(chance, mapping):
    for section in mapping["sections"]:
        section["block"] = chance.choice(["absolute", "absolute", "headway"])


def _station_headways(chance, mapping):
    pairs = [
        "depart-depart",
        "depart-pass",
        "pass-depart",
        "pass-pass",
        "arrive-arrive",
        "arrive-pass",
        "pass-arrive",
    ]
    chosen = chance.sample(pairs, chance.randint(2, 7))
    mapping["station_headways"] = {pair: seconds(chance.choice([1, 2, 3, 6])) for pair in chosen}


def _slowing(chance, mapping):
    for train in mapping["trains"]:
        if chance.random() < 0.7:
            longest = (int(run[:-1]) + chance.choice([0, 1, 3]) for run in train["run"])
            train["max_run"] = [seconds(each) for each in longest]
            train["max_wait"] = seconds(chance.randint(1, 3))


def _standing_limits(chance, mapping):
    for train in mapping["trains"]:
        if chance.random() < 0.6:
            train["max_dwell"] = seconds(chance.randint(0, 4))
        train["halts"] = chance.random() < 0.7


def _clock(chance, mapping):
    trains = mapping["trains"]
    period_s = chance.randint(3, 7) * sum(train["count"] for train in trains)
    mapping["period"] = seconds(period_s)

    def clock(time_s):
        return f"00:{time_s // 60:02}:{time_s % 60:02}"

    def window(longest_s):
        begin_s = chance.randrange(2 * period_s)
        return [clock(begin_s), clock(begin_s + chance.randint(1, longest_s))]

    for train in trains:
        if chance.random() < 0.55:
            kept = range(chance.randint(1, train["count"]))
            train["departs"] = [clock(chance.randrange(2 * period_s)) for _ in kept]
            train["keep_within"] = seconds(chance.choice([0, 0, 0, 1, 3]))
        if chance.random() < 0.35:
            train["between"] = window(period_s)
    if chance.random() < 0.35 or not any("departs" in train for train in trains):
        first, last = sorted(chance.sample([point["id"] for point in mapping["points"]], 2))
        mapping["closures"] = [{"from": first, "to": last, "between": window(period_s // 4 + 1)}]


FURTHER_RULES = {
    "block": _block,
    "station_headways": _station_headways,
    "slowing": _slowing,
    "standing_limits": _standing_limits,
    "clock": _clock,
}


def some_rules(seed):
    """In turn: each of the further rules alone, then as many mixtures of them."""
    names = list(FURTHER_RULES)
    if (turn := seed % (2 * len(names))) < len(names):
        return [names[turn]]
    chance = random.Random(seed)
    return [name for name in names if chance.random() < 0.55]


def _train(chance, train_id, count, ids, backward):
    first, last = 0, len(ids) - 1
    if chance.random() < 0.2:
        first, last = sorted(chance.sample(range(len(ids)), 2))
    route = ids[first : last + 1][:: -1 if backward else 1]
    pace = chance.choice([1, 1, 3, 5])
    train = {
        "id": train_id,
        "count": count,
        "from": route[0],
        "to": route[-1],
        "run": [seconds(pace + chance.randint(0, 1)) for _ in route[1:]],
        "stops": {
            p: seconds(chance.choice([0, 1, 2, 4])) for p in route[1:-1] if chance.random() < 0.35
        },
        "max_wait": seconds(chance.choice([0, 2, 3, 4, 5])),
        "length": chance.choice([0, 0, 700]),
    }
    if chance.random() < 0.3:
        train["brake_loss"], train["start_loss"] = (seconds(chance.randint(0, 1)) for _ in range(2))
    if count > 1 and chance.random() < 0.5:
        train["even_within"] = seconds(chance.choice([0, 0, 1]))
    return train


def tiny(seed, **sizes):
    return capopt.load(tiny_mapping(seed, **sizes))


def tiny_gap_table(seed, most_classes=4, most_count=2):
    chance = random.Random(seed)
    ids = [f"t{n}" for n in range(chance.randint(2, most_classes))]
    gaps_s = chance.choice([[0, 1, 2, 9], [3, 3, 7], list(range(1, 30))])
    return {
        "headways": {a: {b: seconds(chance.choice(gaps_s)) for b in ids} for a in ids},
        "trains": [{"id": class_id, "count": chance.randint(1, most_count)} for class_id in ids],
    }
