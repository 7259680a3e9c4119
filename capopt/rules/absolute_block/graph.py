"""The spacing of following trains where a section holds one at a time."""

from collections.abc import Iterator

from capopt.railway.instance import Instance
from capopt.railway.line import Section
from capopt.solvers.graph.assumptions import EVERYTHING, Premise
from capopt.solvers.graph.rule import ENTERS, LEAVES, Rule, Spacing
from capopt.solvers.graph.traffic import Traffic


class AbsoluteBlock(Rule):
    def allows(self, traffic: Traffic) -> Premise:
        return EVERYTHING

    def spacings(self, instance: Instance, section: Section, same_way: bool) -> Iterator[Spacing]:
        if section.absolute_block and same_way:
            yield Spacing("absolute block", LEAVES, ENTERS, instance.clearing_s)


RULE = AbsoluteBlock()
