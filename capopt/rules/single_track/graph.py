"""The spacing of opposing trains."""

from collections.abc import Iterator

from capopt.railway.instance import Instance
from capopt.railway.line import Section
from capopt.solvers.graph.assumptions import EVERYTHING, Premise
from capopt.solvers.graph.rule import ENTERS, LEAVES, Rule, Spacing
from capopt.solvers.graph.traffic import Traffic


class SingleTrack(Rule):
    def allows(self, traffic: Traffic) -> Premise:
        return EVERYTHING

    def spacings(self, instance: Instance, section: Section, same_way: bool) -> Iterator[Spacing]:
        if section.tracks == 1 and not same_way:
            yield Spacing("single track", LEAVES, ENTERS, instance.clearing_s)


RULE = SingleTrack()
