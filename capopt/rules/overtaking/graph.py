"""Where two trains' order changes from one stretch to the next, one overtakes the other.

That no train overtakes its own class is part of the graph itself, which numbers them in turn.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from capopt.railway.instance import Instance
from capopt.solvers.budget import Budget
from capopt.solvers.graph.assumptions import EVERYTHING, Premise
from capopt.solvers.graph.model import EventGraph, Lap, Limit, Overtake
from capopt.solvers.graph.path import Path
from capopt.solvers.graph.rule import Leeway, Rule
from capopt.solvers.graph.traffic import Traffic


class Overtaking(Rule):
    def allows(self, traffic: Traffic) -> Premise:
        return EVERYTHING

    def leeways(self, instance: Instance, leeway: Leeway) -> Iterator[Leeway]:
        yield leeway._replace(most_passers=instance.max_overtakes)

    def add(self, graph: EventGraph, budget: Budget) -> None:
        passers: dict[tuple[int, int], list[tuple[int, int]]] = defaultdict(list)
        for overtake in _overtakes(graph) if graph.all_pairs else ():
            graph.overtakes.append(overtake)
            passers[overtake.place, overtake.standing].append((overtake.choice, 1))
        for (place, train), terms in passers.items():
            if (most := graph.paths[train].leeway.most_passers) is not None:
                most = max(most - _fixed_passers(graph, place, graph.paths[train]), 0)
                graph.limits.append(Limit(tuple(terms), most))


def _overtakes(graph: EventGraph) -> Iterator[Overtake]:
    for (first, second), sequencings in graph.sequencings.items():
        forward = graph.paths[first].train_class.forward
        if forward != graph.paths[second].train_class.forward:
            continue
        for lower, upper in pairwise(sequencings):
            place = upper.stretch.low
            laps = [Lap(0, ((each.choice, 1),)) for each in (lower, upper)]
            inbound, outbound = laps if forward else laps[::-1]
            yield _overtake(graph, place, first, second, inbound, outbound)
            yield _overtake(graph, place, second, first, inbound.reversed(), outbound.reversed())


def _overtake(
    graph: EventGraph, place: int, standing: int, passing: int, inbound: Lap, outbound: Lap
) -> Overtake:
    traffic, one, other = graph.traffic, graph.paths[standing], graph.paths[passing]
    most = 0
    if traffic.may_overtake(place, one, other):
        spare_s = one.most_stand_s(place) - traffic.overtaking_stand_s(place, one, other)
        most = 1 + spare_s // graph.least_s
    choice = graph.choose(0, most, standing, passing)
    ((out_choice, sign),), ((in_choice, _),) = outbound.terms, inbound.terms
    graph.limits.append(Limit(((out_choice, sign), (in_choice, -sign), (choice, -1)), 0))
    return Overtake(place, standing, passing, choice, inbound, outbound)


def _fixed_passers(graph: EventGraph, place: int, standing: Path) -> int:
    """How many fixed trains overtake a fixed one here."""
    passers, cycle_s = 0, graph.most_s
    for other in graph.paths if standing.leeway.fixed else ():
        same_way = other.train_class.forward == standing.train_class.forward
        if other.leeway.fixed and same_way and other.passes(place):
            later_s = (other.fixed_arrival_s(place) - standing.fixed_arrival_s(place)) % cycle_s
            ahead_s = standing.least_stand_s(place) - other.least_stand_s(place)
            passers += max(-(-(ahead_s - (later_s or cycle_s)) // cycle_s), 0)
    return passers


RULE = Overtaking()
