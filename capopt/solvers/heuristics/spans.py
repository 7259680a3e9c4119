"""A set of seconds that repeats every cycle."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator


class Spans:
    """Held as sorted, separate half-open spans within one cycle."""

    def __init__(self, cycle_s: int) -> None:
        self._cycle_s = cycle_s
        self._edges: list[int] = []

    def add(self, begin_s: int, end_s: int) -> None:
        edges = self._edges
        for begin, end in self._pieces(begin_s, end_s):
            first, last = bisect_left(edges, begin), bisect_right(edges, end)
            edges[first:last] = [begin][first % 2 :] + [end][last % 2 :]

    def blocks_until(self, begin_s: int, end_s: int) -> int | None:
        """The end of the first span that meets this one, on the caller's clock; else None."""
        edges = self._edges
        if not edges:
            return None
        phase = begin_s % self._cycle_s
        place = bisect_right(edges, phase)
        zero_s = begin_s - phase + self._cycle_s * (place == len(edges))
        place = place % len(edges) & ~1
        return zero_s + edges[place + 1] if zero_s + edges[place] < end_s else None

    def within(self, begin_s: int, end_s: int) -> Iterator[tuple[int, int]]:
        """The parts of the set that lie in this span."""
        edges = self._edges
        for begin, end in self._pieces(begin_s, end_s):
            for place in range(bisect_right(edges, begin) & ~1, len(edges), 2):
                if edges[place] >= end:
                    break
                yield max(edges[place], begin), min(edges[place + 1], end)

    def _pieces(self, begin_s: int, end_s: int) -> tuple[tuple[int, int], ...]:
        begin = begin_s % self._cycle_s
        end = begin + min(end_s - begin_s, self._cycle_s)
        if end <= self._cycle_s:
            return ((begin, end),) if begin < end else ()
        return (begin, self._cycle_s), (0, end - self._cycle_s)
