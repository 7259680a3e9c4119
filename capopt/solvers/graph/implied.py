"""Limits that the rules already imply. Stating them lets a solver prune sooner."""

from collections.abc import Iterator
from itertools import pairwise

from capopt.solvers.graph.model import EventGraph, Lap, Limit


def implied_limits(graph: EventGraph) -> Iterator[Limit]:
    """For a graph with all pairs and no optional trains."""
    yield from _classes_keep_order(graph)
    yield from _crossings_are_final(graph)
    yield from _crossings_need_presence(graph)
    for overtake in graph.overtakes:
        ((out_choice, sign),), ((in_choice, _),) = overtake.outbound.terms, overtake.inbound.terms
        if graph.choices[overtake.choice].high:
            present = graph.presence.get((overtake.place, overtake.passing, overtake.standing))
            if present is not None:
                yield Limit(((out_choice, sign), (in_choice, -sign), (present, -1)), 0)


def _classes_keep_order(graph: EventGraph) -> Iterator[Limit]:
    """If a train is behind another, so is the next of its own class."""
    members = graph.members()
    for leader, path in enumerate(graph.paths):
        for other, trains in members.items():
            if other is path or len(trains) < 2:
                continue
            for stretch in graph.traffic.stretches(path, other):
                laps = [graph.first_behind(leader, train, stretch.low) for train in trains]
                laps.append(Lap(laps[0].laps - 1, laps[0].terms))
                for earlier, later in pairwise(laps):
                    terms = later.terms + tuple((choice, -sign) for choice, sign in earlier.terms)
                    yield Limit(terms, earlier.laps - later.laps)


def _crossings_are_final(graph: EventGraph) -> Iterator[Limit]:
    """An opposing train that goes first on one stretch has gone first on all beyond it."""
    for (first, second), sequencings in graph.sequencings.items():
        forward = graph.paths[first].train_class.forward
        if forward != graph.paths[second].train_class.forward:
            for earlier, later in pairwise(sequencings[:: 1 if forward else -1]):
                yield Limit(((earlier.choice, 1), (later.choice, -1)), 0)


def _crossings_need_presence(graph: EventGraph) -> Iterator[Limit]:
    """Of two trains that cross at a point, one is there when the other arrives."""
    for (place, first, second), arrival in graph.arrival_orders.items():
        inbound, outbound = (
            graph.first_behind(first, second, section).terms[0][0]
            for section in graph.traffic.sections_beside(place, graph.paths[first])
        )
        for earlier, later, trains in (
            (inbound, arrival, (first, second)),
            (arrival, outbound, (second, first)),
        ):
            yield Limit(((earlier, 1), (later, -1)), 0)
            if (present := graph.presence.get((place, *trains))) is not None:
                yield Limit(((later, 1), (earlier, -1), (present, -1)), 0)
