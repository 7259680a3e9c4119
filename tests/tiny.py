"""Seeded random instances, a few seconds across, that mix all the rules."""

import random
from itertools import pairwise

import capopt


def seconds(number):
    return f"{number}s"


def tiny_mapping(seed, most_trains=3, most_points=4):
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
    return mapping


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
