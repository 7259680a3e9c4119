from capopt.solvers.graph.gaps import Gap
from capopt.solvers.graph.model import MIDNIGHT, ZERO, Lap
from capopt.solvers.graph.rule import Rule
from capopt.solvers.graph.sequencing import sequence
from tests.solving.toy_rule import APART_S, QUIET_S


class OneCrew(Rule):
    def add(self, graph, budget):
        forward = [path.train_class.forward for path in graph.paths]
        gaps = [Gap(APART_S, ZERO, ZERO, "one crew")]
        for one, other in graph.pairs:
            if forward[one] != forward[other]:
                sequence(graph, one, other, gaps, gaps)
        for train in range(len(forward)):
            if forward[train]:
                graph.separate(MIDNIGHT, ZERO, train, ZERO, QUIET_S, "one crew", Lap(0))


RULE = OneCrew()
