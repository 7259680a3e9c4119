"""A section under absolute block as a machine, against the model that has no such view."""

from dataclasses import replace

import pytest

import capopt
from capopt.solvers.budget import budgeted
from capopt.solvers.cpsat.line_model import line_model
from capopt.solvers.cpsat.machines import add_machines
from capopt.solvers.cpsat.running import FITTING, run
from capopt.solvers.graph.build import full_graph
from capopt.solvers.graph.traffic import Traffic
from tests.search.test_repair import annealed
from tests.tiny import some_rules, tiny


def blocked(seed):
    instance = tiny(seed, rules=some_rules(seed), most_trains=6)
    sections = tuple(replace(each, absolute_block=True) for each in instance.line.sections)
    return replace(instance, line=replace(instance.line, sections=sections))


def fits(instance, cycle_s, machines):
    with budgeted(600) as budget:
        encoding = line_model(full_graph(Traffic(instance), (), cycle_s, cycle_s, budget), budget)
        before = len(encoding.model.proto.constraints)
        if machines:
            add_machines(encoding)
        return run(encoding.model, budget, FITTING).found, len(
            encoding.model.proto.constraints
        ) > before


def test_the_view_changes_no_answer(monkeypatch):
    monkeypatch.setattr("capopt.solvers.cpsat.machines._LEAST_LOAD", 0)
    used = 0
    for instance in map(blocked, range(40)):
        near_s = (
            instance.period_s if instance.uses_clock else annealed(instance, work_s=0.003).cycle_s
        )
        for cycle_s in (near_s, near_s - 1)[: 2 - instance.uses_clock]:
            answer, added = fits(instance, cycle_s, machines=True)
            assert answer == fits(instance, cycle_s, machines=False)[0]
            used += added
    assert used >= 30


@pytest.mark.parametrize("loops", [0, 1])
def test_a_full_section_sets_the_cycle(loops):
    # Six trains hold the first section for 10 minutes and a clearing each.
    points = [{"id": "A"}, {"id": "B", "loops": loops}, {"id": "C"}]
    trains = [{"id": name, "count": 3, "run": [10, run]} for name, run in (("a", 2), ("b", 5))]
    line = {"headway": 2, "block": "absolute", "points": points, "trains": trains}
    assert [fits(capopt.load(line), s, machines=True) for s in (3959, 3960)] == [
        (False, True),
        (True, True),
    ]
