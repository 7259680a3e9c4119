"""The whole CP-SAT model of a line: the event graph, and all that it implies."""

from collections.abc import Collection
from itertools import pairwise

from capopt.railway.timetable import Timetable
from capopt.solvers.budget import Budget
from capopt.solvers.cpsat.encoding import Encoding, negated
from capopt.solvers.cpsat.slack import SlackLayer
from capopt.solvers.graph.assumptions import Premise
from capopt.solvers.graph.corridors import corridors
from capopt.solvers.graph.implied import implied_limits
from capopt.solvers.graph.model import EventGraph, Overtake
from capopt.solvers.graph.placing import READABLE, choice_values, origins, placed

# Where headways fill less of the cycle, as on single track, the slack view only slows the search.
_LEAST_HEADWAY_SHARE = 0.4


def line_model(graph: EventGraph, budget: Budget) -> Encoding:
    """Raises OutOfTimeError."""
    encoding = Encoding(graph, graph.least_s, graph.most_s, budget)
    encoding.add_arcs(graph.arcs)
    encoding.add_limits(graph.limits)
    encoding.add_limits(implied_limits(graph))
    add_implied(encoding)
    if not graph.in_order and graph.traffic.allows(Premise.TIME_SHIFT):
        _begin_after_longest_gap(encoding)
    return encoding


def add_implied(encoding: Encoding, pairs: Collection[tuple[int, int]] | None = None) -> None:
    """The slack view of each corridor, for all pairs of trains or only for `pairs`."""
    for overtake in encoding.graph.overtakes:
        low, high = encoding.ranges[overtake.choice]
        if low < high:
            _count_exactly(encoding, overtake)
    traffic = encoding.graph.traffic
    for corridor in corridors(traffic) if traffic.allows(Premise.ALWAYS_APART) else ():
        if (
            corridor.trains > 2
            and corridor.headway_sum_s >= _LEAST_HEADWAY_SHARE * encoding.least_s
        ):
            SlackLayer(encoding, corridor, pairs).add()


def _count_exactly(encoding: Encoding, overtake: Overtake) -> None:
    """The rules need only a count that is not too low."""
    ((out_choice, sign),), ((in_choice, _),) = overtake.outbound.terms, overtake.inbound.terms
    for passed in range(1, encoding.ranges[overtake.choice][1] + 1):
        for minus_inbound, literals in encoding.cases(((in_choice, -sign),)):
            least = passed - minus_inbound
            later = (
                encoding.at_least(out_choice, least)
                if sign > 0
                else encoding.at_most(out_choice, -least)
            )
            encoding.add_clause(
                [*map(negated, literals), encoding.at_most(overtake.choice, passed - 1), later]
            )


def _begin_after_longest_gap(encoding: Encoding) -> None:
    """Any train of its class could be train 0."""
    graph = encoding.graph
    starts = [encoding.times[graph.first_node[train]] for train in graph.members()[graph.paths[0]]]
    for earlier, later in pairwise(starts):
        encoding.model.add(encoding.cycle - starts[-1] >= later - earlier)


def hint_timetable(encoding: Encoding, timetable: Timetable) -> None:
    graph, cycle_s = encoding.graph, timetable.cycle_s
    if not graph.traffic.allows(READABLE):
        return
    ranks = origins(graph, timetable)
    starts_s = [timetable.trains[rank].start_s for rank in ranks]
    longest = max(range(len(ranks)), key=lambda n: (starts_s[n] - starts_s[n - 1]) % cycle_s)
    _, times = placed(graph, timetable, ranks[longest])
    encoding.hint(times, cycle_s, choice_values(graph, times, cycle_s))
