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
        if stated := _stated_way(source, first, last):
            line += stated[1:]
            continue
        leg = (
            _busiest_way(source, patterns, first, last)
            or _busiest_way(source, either_way, first, last)
            or _quickest_way(source, patterns, first, last, {*line, *stops} - {first, last})
        )
        line += (leg if source.lists_passes else _filled(source, either_way, leg))[1:]
    for station, count in Counter(line).items():
        if count > 1:
            message = (
                f'the way through these stops comes to "{source.stations[station].name}" twice.'
            )
            raise InputError(f"{message} Give each --via in running order.", source.file)
    return line


def _stated_way(source: Source, first: str, last: str) -> list[str] | None:
    """Along one of the source's own lines, with the stations at which no train has a time."""
    for stations in map(list, source.lines):
        for way in (stations, stations[::-1]):
            if steps := span(way, first, last):
                return way[steps[0] : steps[1] + 1]
    return None


def _busiest_way(
    source: Source, patterns: Sequence[Pattern], first: str, last: str
) -> list[str] | None:
    """The calls of the through train whose stations have the most calls of all through trains."""
    ways: Counter[tuple[str, ...]] = Counter()
    for pattern in patterns:
        if steps := span(pattern.stations, first, last):
            ways[_without_returns(pattern.stations[steps[0] : steps[1] + 1])] += pattern.trains
    calls: Counter[str] = Counter()
    for way, trains in ways.items():
        calls.update(dict.fromkeys(way, trains))

    def use(way: tuple[str, ...]) -> tuple[int, int]:
        return ways[way] if source.lists_passes else sum(calls[each] for each in way), len(way)

    return list(max(ways, key=use)) if ways else None


def _without_returns(stations: Sequence[str]) -> tuple[str, ...]:
    """Without any spur that a train runs up and down again."""
    kept: list[str] = []
    for station in stations:
        kept = kept[: kept.index(station)] if station in kept else kept
        kept.append(station)
    return tuple(kept)


def _quickest_way(
    source: Source, patterns: Sequence[Pattern], first: str, last: str, avoid: set[str]
) -> list[str]:
    """For a corridor that no one train covers."""
    import networkx as nx

    graph = nx.DiGraph()
    graph.add_nodes_from((first, last))
    for pattern in reversed(patterns):
        for step, hop in enumerate(pairwise(pattern.stations)):
            graph.add_edge(*hop, seconds=pattern.takes_s(step, step + 1) or 60)
    graph.remove_nodes_from(avoid)
    if not nx.has_path(graph, first, last):
        names = [source.stations[each].name for each in (first, last)]
        message = f'no trains lead from "{names[0]}" to "{names[1]}". --list shows the routes.'
        raise InputError(message, source.file)
    return list(nx.shortest_path(graph, first, last, weight="seconds"))


def _filled(source: Source, patterns: Sequence[Pattern], line: list[str]) -> list[str]:
    """With the stations that only other trains serve. One that is added may place another."""
    for find in (_between_calls, _short_turns):
        size = 0
        while size < len(line):
            size, known = len(line), set(line)
            touching = [each for each in patterns if not known.isdisjoint(each.stations)]
            for pattern in touching:
                for aside in find(pattern, line):
                    if 0 < len({*aside.stations} - known) == len(aside.stations):
                        line = lined_up(source, touching, line, aside) or line
                        known = set(line)
    return line


def _steps_on(pattern: Pattern, line: Sequence[str]) -> list[int]:
    known = set(line)
    return [step for step, station in enumerate(pattern.stations) if station in known]


def _between_calls(pattern: Pattern, line: Sequence[str]) -> Iterator[Aside]:
    stations = pattern.stations
    for start, end in pairwise(_steps_on(pattern, line)):
        if between := stations[start + 1 : end]:
            yield Aside(stations[start], between, stations[end], pattern.takes_s(start, end))


def _short_turns(pattern: Pattern, line: Sequence[str]) -> Iterator[Aside]:
    """The last calls of a train that has kept to the line, and may end its run on it."""
    stations, steps = pattern.stations, _steps_on(pattern, line)
    kept_to_it = steps[-1] - steps[0] == len(steps) - 1
    if kept_to_it and (steps[0] == 0 or stations[steps[0]] == line[0]):
        yield Aside(stations[steps[-1]], stations[steps[-1] + 1 :], None, None)
    if kept_to_it and (steps[-1] == len(stations) - 1 or stations[steps[-1]] == line[-1]):
        yield Aside(None, stations[: steps[0]], stations[steps[0]], None)
