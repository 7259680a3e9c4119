"""`invest` and `site` beside solving every set or placement by itself, on tiny random studies.

The tests take a few seeds. For many: `python -m tests.studies.enumeration FIRST LAST`.
"""

import logging
import math
import random
import sys
from contextlib import nullcontext
from dataclasses import replace
from itertools import combinations
from unittest.mock import patch

import capopt
from capopt.railway.checker import conflicts
from capopt.railway.new_loops import chainage, with_new_loops
from capopt.railway.projects import disallowed, with_projects
from capopt.solvers.budget import budgeted
from capopt.solvers.cpsat.project_model import Wanted, choose_projects
from capopt.studies.invest import frontier, joint
from tests.tiny import some_rules, tiny_mapping

OBJECTIVES = ("cycle", "fit", "waiting", "trains")
SEARCHES = {
    "both": nullcontext,
    "cuts": lambda: patch.multiple(
        frontier, _SETS_FOR_EQUAL_TIME=0.01, JointSearch=_without_joint_search
    ),
    "joint": lambda: patch.object(frontier, "_MOST_UNSETTLED", 0),
}


def _without_joint_search(sets):
    search = joint.JointSearch(sets)
    search.usable = False
    return search


def random_study(seed, rules=(), most_points=6):
    """Loops, longer loops, doubling and signalling, with excludes and requires."""
    chance = random.Random(seed)
    mapping = tiny_mapping(seed, most_trains=4, most_points=most_points, rules=rules)
    ids = [point["id"] for point in mapping["points"]]
    for point in mapping["points"][1:-1]:
        if chance.random() < 0.5:
            point["loops"] = 0
    mapping["projects"] = []
    while len(mapping["projects"]) < 4:
        first, last = sorted(chance.sample(range(len(ids)), 2))
        span, point = {"from": ids[first], "to": ids[last]}, {"point": chance.choice(ids[1:-1])}
        kinds = [
            *[point | {"loops": 1}] * 3,
            point | {"loop_length": 750},
            *[span | {"tracks": 2}] * 2,
            span | {"headway": "1s"},
            *[span | {"block": "headway"}] * 2 * ("block" in rules),
        ]
        project = {
            "id": f"p{len(mapping['projects'])}",
            "cost": chance.choice([0, 1, 1, 2, 2.5, 4]),
            **chance.choice(kinds),
        }
        if mapping["projects"] and chance.random() < 0.3:
            other = chance.choice(mapping["projects"])["id"]
            project[chance.choice(["excludes", "requires"])] = [other]
        try:
            capopt.load(mapping | {"projects": [*mapping["projects"], project]})
        except capopt.InputError:
            continue
        mapping["projects"].append(project)
    return capopt.load(mapping)


def posed_tightly(instance, objective, seed):
    """The instance, the arguments and the objective, at a cycle where building may matter."""
    if objective == "cycle":
        return instance, {}, "fit" if instance.uses_clock else objective
    if not instance.uses_clock:
        today_s = capopt.solve(instance, workers=1).cycle_s or 9
        period_s = max(today_s - (seed % 3 if objective != "fit" else 1 + seed % 2), 1)
        instance = replace(instance, period_s=period_s)
    if objective == "trains":
        last = instance.classes[-1]
        classes = (*instance.classes[:-1], replace(last, max_count=last.count + 2))
        return replace(instance, classes=classes), {"objective": objective}, objective
    asked = {"cycle_s": instance.period_s} if objective == "fit" else {"objective": objective}
    return instance, asked, objective


def allowed_sets(instance):
    ids = [project.id for project in instance.projects]
    every = (chosen for size in range(len(ids) + 1) for chosen in combinations(ids, size))
    return [chosen for chosen in every if not disallowed(instance.projects, chosen)]


def solved_alone(instance, objective):
    if objective == "trains":
        return capopt.maximize(instance, workers=1)
    return capopt.solve(
        instance, cycle_s=None if objective == "cycle" else instance.period_s, workers=1
    )


def figures(result, objective):
    """What the objective ranks by, and then the waiting that breaks ties."""
    assert result.status in ("optimal", "infeasible")
    if result.timetable is None:
        return math.inf, 0
    if objective == "trains":
        return -result.value, 0
    return {"cycle": result.cycle_s, "fit": 0}.get(objective, result.waiting_s), result.waiting_s


def check_invest(seed, objective, searches=tuple(SEARCHES)):
    """Returns the number of steps that cost something."""
    rules = some_rules(seed // 2) if seed % 2 else ()
    instance, asked, objective = posed_tightly(random_study(seed, rules), objective, seed)
    alone = {}
    for ids in allowed_sets(instance):
        cost = sum(each.cost for each in instance.projects if each.id in ids)
        result = solved_alone(with_projects(instance, ids), objective)
        alone[ids] = (cost, *figures(result, objective))
    budget, steps = [None, None, 3][seed % 3], []
    for row in sorted(alone.values()):
        if row[1] < (steps[-1][1] if steps else math.inf) and row[0] <= (budget or math.inf):
            steps.append(row)
    for search in searches if objective != "trains" and joint.can_choose(instance) else ["cuts"]:
        with SEARCHES[search]():
            study = capopt.invest(instance, budget=budget, workers=1, **asked)
        found = [(e.cost, *figures(e.result, objective)) for e in study.frontier if e.trains]
        expected = ("optimal" if steps else "infeasible", steps)
        assert (study.status, found) == expected, (search, study.status, found, steps)
        for entry in [study.today, *study.singles.values()]:
            assert figures(entry.result, objective)[0] == alone[entry.projects][1], search
    return sum(cost > 0 for cost, *_ in steps)


def check_model(seed, _=None):
    """Held to one set of projects, the joint model has just the timetables of that set's line."""
    instance = random_study(seed, some_rules(seed))
    instance, _, objective = posed_tightly(instance, "waiting" if seed % 4 else "cycle", seed)
    objective, losses = "cycle" if objective == "cycle" else "waiting", set()
    for ids in allowed_sets(instance) if joint.can_choose(instance) else ():
        alone = solved_alone(built := with_projects(instance, ids), objective)
        cycle_s = alone.cycle_s or instance.period_s
        wanted = Wanted(objective, max(cycle_s - 3 * (objective == "cycle"), 1), cycle_s)
        others = [((), [p.id]) if p.id in ids else ([p.id], ()) for p in instance.projects]
        with budgeted() as budget:
            timetable = choose_projects(instance, wanted, others, budget).timetable
        assert not (timetable and conflicts(built, timetable))
        losses.add(loss := figures(alone, objective)[0])
        assert figures(replace(alone, timetable=timetable), objective)[0] == loss
    return len(losses) > 1


def check_site(seed, objective):
    """Every other line has no km."""
    chance = random.Random(seed)
    mapping = tiny_mapping(seed, most_points=3, rules=some_rules(seed // 3) if seed % 3 else ())
    for point, km in zip(mapping["points"], (0, chance.randint(2, 4), 6), strict=True):
        point.update({"km": km} if seed % 2 else {})
    for train in mapping["trains"]:
        for key in train.keys() & {"run", "max_run"}:
            train[key] = [f"{(2 if 'period' in mapping else 6) * int(s[:-1])}s" for s in train[key]]
        train["max_wait"] = f"{3 * int(train['max_wait'][:-1])}s"
    instance, asked, objective = posed_tightly(capopt.load(mapping), objective, seed)
    along, loops = chainage(instance), 1 + seed // 2 % 3
    step = along.exact(max(along.points[-1] / 5, 0.02)) if along.unit == "min" else 1
    grid = {*along.points[1:-1], *(n * step for n in range(1, math.ceil(along.points[-1] / step)))}
    losses = []
    for places in combinations(map(along.typed, grid), loops):
        built = with_new_loops(instance, *((places, ()) if along.unit == "km" else ((), places)))
        losses.append(figures(solved_alone(built, objective), objective)[0])
    study = capopt.site(instance, loops=loops, step_km=float(step), workers=1, **asked)
    assert study.status in ("optimal", "infeasible")
    assert figures(study.best, objective)[0] == min(losses)
    today = figures(solved_alone(instance, objective), objective)[0]
    assert study.gain.established == (min(losses) < today)
    return study.gain.established


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    gains = 0
    for number in range(int(sys.argv[1]), int(sys.argv[2])):
        for check in (check_invest, check_model, check_site):
            kind = OBJECTIVES[number // 20 % len(OBJECTIVES)]
            try:
                gains += bool(check(number, kind))
            except Exception as error:
                print(f"{check.__name__}({number}, {kind!r}): {error!r}", flush=True)
    print(f"{gains} of these studies had something to gain")
