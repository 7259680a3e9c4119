"""The stations of the line between two stops, in order, worked out from the trains' calls."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from capopt.formats.timetables.source import Source
from capopt.railway.errors import InputError
from capopt.studies.importing.lining_up import Aside, lined_up
from capopt.studies.importing.patterns import Pattern, span


def find_line(source: Source, patterns: Sequence[Pattern], stops: Sequence[str]) -> list[str]:
    """The line through `stops`. Where ways part between two of them, it takes the busiest."""
    either_way = [*patterns, *(pattern.reversed() for pattern in patterns)]
    line = [stops[0]]
    for first, last in pairwise(stops):
        leg = (
            _busiest_way(patterns, first, last)
            or _busiest_way(either_way, first, last)
            or _quickest_way(source, patterns, first, last)
        )
        line += _filled(source, either_way, leg)[1:]
    for station, count in Counter(line).items():
        if count > 1:
            message = (
                f'the way through these stops comes to "{source.stations[station].name}" twice.'
            )
            raise InputError(f"{message} Give each --via in running order.", source.file)
    return line


def _busiest_way(patterns: Sequence[Pattern], first: str, last: str) -> list[str] | None:
    """The calls of the through train whose stations have the most calls of all through trains."""
    ways: Counter[tuple[str, ...]] = Counter()
    for pattern in patterns:
        if steps := span(pattern.stations, first, last):
            ways[_without_returns(pattern.stations[steps[0] : steps[1] + 1])] += pattern.trains
    calls: Counter[str] = Counter()
    for way, trains in ways.items():
        calls.update(dict.fromkeys(way, trains))
    return list(max(ways, key=lambda way: sum(calls[each] for each in way))) if ways else None


def _without_returns(stations: Sequence[str]) -> tuple[str, ...]:
    """Without any spur that a train runs up and down again."""
    kept: list[str] = []
    for station in stations:
        kept = kept[: kept.index(station)] if station in kept else kept
        kept.append(station)
    return tuple(kept)


def _quickest_way(source: Source, patterns: Sequence[Pattern], first: str, last: str) -> list[str]:
    """For a corridor that no one train covers."""
    import networkx as nx

    graph = nx.DiGraph()
    graph.add_nodes_from((first, last))
    for pattern in reversed(patterns):
        for step, hop in enumerate(pairwise(pattern.stations)):
            graph.add_edge(*hop, seconds=pattern.takes_s(step, step + 1) or 60)
    if not nx.has_path(graph, first, last):
        names = [source.stations[each].name for each in (first, last)]
        message = f'no trains lead from "{names[0]}" to "{names[1]}". --list shows the routes.'
        raise InputError(message, source.file)
    return list(nx.shortest_path(graph, first, last, weight="seconds"))


def _filled(source: Source, patterns: Sequence[Pattern], line: list[str]) -> list[str]:
    """With the stations that only other trains serve. One that is added may place another."""
    while True:
        size, known = len(line), set(line)
        touching = [pattern for pattern in patterns if not known.isdisjoint(pattern.stations)]
        for pattern in touching:
            for aside in _asides(pattern, known):
                if known.isdisjoint(aside.stations):
                    line = lined_up(source, touching, line, aside) or line
                    known = set(line)
        if len(line) == size:
            return line


def _asides(pattern: Pattern, line: set[str]) -> Iterator[Aside]:
    """A train's calls away from the line: between two on it, or up to the end of its run."""
    stations = pattern.stations
    steps = [step for step, station in enumerate(stations) if station in line]
    for start, end in pairwise([-1, *steps, len(stations)]):
        between = stations[start + 1 : end]
        if between and len(set(between)) == len(between):
            after, before = (stations[at] if at in steps else None for at in (start, end))
            takes_s = pattern.takes_s(start, end) if after and before else None
            yield Aside(after, between, before, takes_s)
