"""A path takes its running times unless a rule gives it leeway, so nothing is added here."""

from capopt.solvers.graph.assumptions import EVERYTHING, Premise
from capopt.solvers.graph.rule import Rule
from capopt.solvers.graph.traffic import Traffic


class Running(Rule):
    def allows(self, traffic: Traffic) -> Premise:
        return EVERYTHING


RULE = Running()
