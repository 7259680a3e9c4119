"""Corridors: track that a fixed set of trains all run through in one direction."""

from typing import NamedTuple

from capopt.solvers.graph.path import Path
from capopt.solvers.graph.traffic import Traffic


class Corridor(NamedTuple):
    """`places` are its two ends and, between them in running order, where overtakes may happen.

    `headway_s` is the least on any of its sections.
    """

    paths: list[Path]
    places: list[int]
    headway_s: int
    trains: int

    @property
    def headway_sum_s(self) -> int:
        return self.trains * self.headway_s


def corridors(traffic: Traffic) -> list[Corridor]:
    """For each direction, the one that carries the most traffic."""
    found = []
    for forward in (True, False):
        one_way = [path for path in traffic.paths if path.train_class.forward == forward]
        spans = sorted(
            {(a, b) for a in {p.low for p in one_way} for b in {p.high for p in one_way} if a < b}
        )

        def through(span: tuple[int, int], paths: list[Path] = one_way) -> list[Path]:
            return [path for path in paths if path.low <= span[0] and span[1] <= path.high]

        if spans:
            low, high = max(
                spans, key=lambda span: _trains(through(span)) ** 2 * (span[1] - span[0])
            )
            found.append(_corridor(traffic, through((low, high)), low, high))
    return found


def _trains(paths: list[Path]) -> int:
    return sum(path.train_class.count for path in paths)


def _corridor(traffic: Traffic, paths: list[Path], low: int, high: int) -> Corridor:
    places = [
        place
        for place in range(low, high + 1)
        if place in (low, high)
        or (
            traffic.loops(place, paths[0])
            and any(traffic.may_overtake(place, one, other) for one in paths for other in paths)
        )
    ]
    headway_s = min(section.headway_s for section in traffic.line.sections[low:high])
    return Corridor(
        paths, places[:: 1 if paths[0].train_class.forward else -1], headway_s, _trains(paths)
    )
