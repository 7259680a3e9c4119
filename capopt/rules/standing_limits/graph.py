"""Of the places where a train has room to wait, those that it may use, and for how long."""

from collections.abc import Iterator

from capopt.railway.instance import Instance
from capopt.solvers.graph.assumptions import EVERYTHING, Premise
from capopt.solvers.graph.rule import Leeway, Rule
from capopt.solvers.graph.traffic import Traffic


class StandingLimits(Rule):
    def in_use(self, instance: Instance) -> bool:
        return any(each.max_dwell_s is not None or not each.halts for each in instance.classes)

    def allows(self, traffic: Traffic) -> Premise:
        return EVERYTHING

    def leeways(self, instance: Instance, leeway: Leeway) -> Iterator[Leeway]:
        each, stand_s = leeway.train_class, {}
        for step, most_s in leeway.stand_s.items():
            dwell_s = each.dwell_s[step]
            if each.max_dwell_s is not None:
                most_s = min(most_s, each.max_dwell_s - (dwell_s or 0))
            if most_s > 0 and (each.halts or dwell_s is not None):
                stand_s[step] = most_s
        yield leeway._replace(stand_s=stand_s)


RULE = StandingLimits()
