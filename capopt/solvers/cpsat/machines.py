"""An implied view of a section that holds one train at a time, as a machine does one job.

Pairwise arcs find a section's load only once its whole order is known. As intervals that must not
overlap within one cycle, the load is there from the start.
"""

from collections.abc import Iterator

from capopt.solvers.cpsat.encoding import Encoding
from capopt.solvers.graph.assumptions import Premise
from capopt.solvers.graph.model import EventGraph
from capopt.solvers.graph.rule import ENTERS, LEAVES

_LEAST_LOAD = 0.75


def add_machines(encoding: Encoding) -> None:
    """For a graph with all pairs and no optional trains, on each section that is nearly full."""
    graph, model = encoding.graph, encoding.model
    for section, holds_s in _machines(graph):
        if sum(holds_s.values()) < _LEAST_LOAD * encoding.least_s:
            continue
        first, *others = holds_s
        enters = {train: graph.paths[train].enter_and_leave(section)[0] for train in holds_s}
        times = {t: encoding.times[graph.first_node[t] + enters[t].node] for t in holds_s}
        intervals = []
        for train in others:
            # How long after the first train the next copy of this one enters.
            phase = model.new_int_var(0, encoding.most_s, "")
            model.add(phase >= holds_s[first])
            model.add(phase + holds_s[train] <= encoding.cycle)
            intervals.append(model.new_fixed_size_interval_var(phase, holds_s[train], ""))
            lap = graph.first_behind(first, train, section)
            variables = [phase, times[train], times[first], encoding.cycle]
            later_s = enters[train].offset_s - enters[first].offset_s
            for sign in (1, -1):
                terms = tuple((choice, -sign * weight) for choice, weight in lap.terms)
                for total, literals in encoding.cases(terms):
                    weights = [sign, -sign, sign, total - sign * lap.laps]
                    encoding.require(variables, weights, sign * later_s, literals)
        model.add_no_overlap(intervals)


def _machines(graph: EventGraph) -> Iterator[tuple[int, dict[int, int]]]:
    """A section, and the least time for which each train of one of its tracks bars all others."""
    traffic = graph.traffic
    if not traffic.allows(Premise.ALWAYS_APART):
        return
    for section in range(len(traffic.line.sections)):
        same_s, opposing_s = (
            [
                each.seconds
                for each in traffic.spacings(section, same_way)
                if each[1:3] == (LEAVES, ENTERS) and each.additive and each.leader_stops is None
            ]
            for same_way in (True, False)
        )
        for ways in ([(True, False)] if opposing_s else [(True,), (False,)]) * bool(same_s):
            clearing_s = min(same_s + opposing_s)
            holds_s = {}
            for train, path in enumerate(graph.paths):
                if path.low <= section < path.high and path.train_class.forward in ways:
                    enters, leaves = path.enter_and_leave(section)
                    holds_s[train] = leaves.offset_s - enters.offset_s + clearing_s
            if len(holds_s) > 2:
                yield section, holds_s
