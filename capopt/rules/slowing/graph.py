"""The time that a train may add on each section."""

from collections.abc import Iterator
from dataclasses import replace

from capopt.railway.instance import Instance
from capopt.solvers.graph.assumptions import Premise
from capopt.solvers.graph.rule import Leeway, Rule
from capopt.solvers.graph.traffic import Traffic


class Slowing(Rule):
    def in_use(self, instance: Instance) -> bool:
        return any(each.max_run_s for each in instance.classes)

    def allows(self, traffic: Traffic) -> Premise:
        return ~Premise.EXACT_RUNNING

    def leeways(self, instance: Instance, leeway: Leeway) -> Iterator[Leeway]:
        each = leeway.train_class
        longest = enumerate(each.max_run_s or ())
        yield leeway._replace(slow_s={step: most_s - each.run_s[step] for step, most_s in longest})

    def clipped(self, whole: Instance, part: Instance) -> Instance:
        classes = []
        for before, each in zip(whole.classes, part.classes, strict=True):
            first = before.route.index(each.route[0])
            longest_s = before.max_run_s and before.max_run_s[first : first + len(each.run_s)]
            classes.append(replace(each, max_run_s=longest_s))
        return replace(part, classes=tuple(classes))


RULE = Slowing()
