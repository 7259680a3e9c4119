"""Seeded random instance files for each question, a few seconds across."""

from itertools import pairwise

from tests.tiny import FURTHER_RULES, seconds, tiny_gap_table, tiny_mapping


def clock(time_s):
    return f"{time_s // 3600:02}:{time_s // 60 % 60:02}:{time_s % 60:02}"


def line(chance, without=(), **sizes):
    """Two in three use some of rules 9 to 13, and the clock only where the question allows."""
    share = chance.choice([0, 0.3, 0.6])
    rules = [name for name in FURTHER_RULES if chance.random() < share and name not in without]
    mapping = tiny_mapping(chance.getrandbits(32), rules=rules, **sizes)
    return {"period": seconds(chance.randint(6, 30))} | mapping


def line_or_table(chance, without=()):
    if chance.random() < 0.85:
        sizes = {"most_trains": chance.choice([3, 4, 5]), "most_points": chance.choice([4, 5])}
        return line(chance, without, **sizes)
    return tiny_gap_table(chance.getrandbits(32)) | {"period": seconds(chance.randint(6, 60))}


def one_route(chance):
    mapping = line_or_table(chance, ["clock"])
    if "points" in mapping:
        route = [mapping["trains"][0][end] for end in ("from", "to")]
        mapping["trains"] = [t for t in mapping["trains"] if [t["from"], t["to"]] == route]
        mapping["trains"].append(mapping["trains"][0] | {"id": "other", "stops": {}, "count": 2})
        ids = [train["id"] for train in mapping["trains"]]
        mapping["headways"] = {chance.choice(ids): {chance.choice(ids): seconds(4)}}
    return mapping


def among_todays_trains(chance):
    """Room for several more trains between kept ones, which is what the windows bound counts."""
    rules = [name for name in FURTHER_RULES if name == "clock" or chance.random() < 0.3]
    mapping = tiny_mapping(chance.getrandbits(32), 4, rules=rules)
    mapping["period"] = seconds(int(mapping["period"][:-1]) + chance.randint(0, 12))
    return growing(chance, mapping)


def growing(chance, mapping=None):
    if mapping is None:
        mapping = line(chance) if chance.random() < 0.85 else line_or_table(chance)
    for number, train in enumerate(mapping["trains"]):
        train["count"] = chance.randint(len(train.get("departs", ())), train["count"])
        train["max_count"] = train["count"] + chance.randint(number == 0, 2)
        train["value"] = str(chance.choice([1, 1, 1, 2, 3, 22, "0.3", 8543754797]))
    if chance.random() < 0.2 and len(trains := mapping["trains"]) > 1:
        one, other = chance.sample(trains, 2)
        one |= {"pairs_with": other["id"], "max_count": max(one["max_count"], other["count"])}
        other["max_count"] = max(other["max_count"], one["count"])
    return mapping


def with_projects(chance, without=()):
    mapping = line(chance, without)
    ids = [point["id"] for point in mapping["points"]]
    offers = [{"point": point, "loops": 1} for point in ids[1:-1]]
    offers += [
        {"point": p["id"], "loop_length": 750}
        for p in mapping["points"]
        if "loop_length" in p and p["loops"] in (1, 2)
    ]
    for (one, other), section in zip(pairwise(ids), mapping["sections"], strict=True):
        if section["headway"] != "1s":
            offers.append({"from": one, "to": other, "headway": "1s"})
        if section.get("block") == "absolute":
            offers.append({"from": one, "to": other, "block": "headway"})
        if section["tracks"] == 1:
            offers.append({"from": one, "to": other, "tracks": 2})
    projects = [
        offer | {"id": f"p{number}", "cost": str(chance.choice([1, 2, 3, 5, 17624831649]))}
        for number, offer in enumerate(
            chance.sample(offers, min(chance.randint(2, 3), len(offers)))
        )
    ]
    if len(projects) > 1 and chance.random() < 0.3:
        projects[0][chance.choice(["excludes", "requires"])] = [projects[1]["id"]]
    return mapping | {"projects": projects}


def with_projects_and_no_clock(chance):
    return with_projects(chance, ["clock"])


def growing_with_projects(chance):
    return growing(chance, with_projects(chance))


def with_km(chance):
    """Even running times, so that a loop in mid-section splits them into whole seconds."""
    mapping = line(chance, ["clock"], most_points=3)
    for number, point in enumerate(mapping["points"]):
        point["km"] = 2 * number
    for train in mapping["trains"]:
        for key in train.keys() & {"run", "max_run"}:
            train[key] = [seconds(2 * int(each[:-1])) for each in train[key]]
    return mapping


def with_departs(chance):
    mapping = line(chance, ["clock"], most_trains=5)
    period_s = chance.randint(40, 200)
    starts_s = iter(chance.sample(range(0, period_s, 4), 5))
    for train in mapping["trains"]:
        train["departs"] = [clock(next(starts_s)) for _ in range(train["count"])]
    return mapping | {"period": seconds(period_s)}
