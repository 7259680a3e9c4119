"""The spacing of following trains, as they enter a section and as they leave it."""

from collections.abc import Iterator

from capopt.railway.instance import Instance
from capopt.railway.line import Section
from capopt.solvers.graph.assumptions import EVERYTHING, Premise
from capopt.solvers.graph.rule import ENTERS, LEAVES, Rule, Spacing
from capopt.solvers.graph.traffic import Traffic


class Headway(Rule):
    def allows(self, traffic: Traffic) -> Premise:
        return EVERYTHING

    def spacings(self, instance: Instance, section: Section, same_way: bool) -> Iterator[Spacing]:
        for end in (ENTERS, LEAVES) if same_way else ():
            yield Spacing("headway", end, end, section.headway_s)
            if instance.headways_s:
                yield Spacing("headway", end, end, 0, by_class=instance.headways_s)


RULE = Headway()
