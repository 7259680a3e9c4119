"""Limits that the rules already imply. Stating them lets a solver prune sooner."""

from collections.abc import Iterator
from itertools import pairwise

from capopt.solvers.graph.model import EventGraph, Lap, Limit


def implied_limits(graph: EventGraph) -> Iterator[Limit]:
    """For a graph with all pairs and no optional trains."""
    yield from _classes_keep_order(graph)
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
