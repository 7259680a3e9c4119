"""An instance's line, cut into the stretches that the methods work on."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from capopt.formulas.aggregate_line import Part, contested_sections, cut_at, parts
from capopt.formulas.least_times import Integers, LeastTimes
from capopt.railway.instance import Instance
from capopt.railway.line import Line
from capopt.studies.estimate.on_instance.figures import LackingError

Lane = tuple[Part, ...]
"""A track and the trains that use it: one direction's, or both on single track."""


@dataclass
class Layout:
    instance: Instance

    @property
    def line(self) -> Line:
        if self.instance.line is None:
            raise LackingError("a line with running times: this is a gap table")
        return self.instance.line

    def name(self, part: Part) -> str:
        return self.line.span(part.first, part.last)

    def require_own_tracks(self) -> None:
        if self.crossings:
            raise LackingError("a track for each direction")

    def inner_dwell_s(self, part: Part) -> Integers:
        """Each class's planned standing between the part's ends."""
        low, high = part.span
        dwell_s: Integers = self.times.dwell_s[low + 1 : high].sum(axis=0)
        return dwell_s[part.members]

    @cached_property
    def times(self) -> LeastTimes:
        return LeastTimes(self.line, self.instance.running)

    @cached_property
    def gaps_s(self) -> NDArray[np.float64]:
        """`headways` by leader and follower, for the classes that run; NaN where there is none.

        A gap table's top-level headway is filled in.
        """
        instance = self.instance
        column = {each.id: place for place, each in enumerate(instance.running)}
        default_s = None if instance.line else instance.headway_s
        gaps_s = np.full((len(column),) * 2, np.nan if default_s is None else default_s, float)
        for leader in column.keys() & instance.headways_s.keys():
            row = {column[k]: s for k, s in instance.headways_s[leader].items() if k in column}
            gaps_s[column[leader], list(row)] = list(row.values())
        return gaps_s

    @cached_property
    def crossings(self) -> list[Lane]:
        """Single track that both directions use, from one crossing place to the next."""
        times, line = self.times, self.line
        contested = contested_sections(times)
        cuts = times.route_ends(True).union(
            times.route_ends(False),
            (
                n
                for n, point in enumerate(line.points)
                if point.loops_forward or line.is_junction(n)
            ),
        )
        return [
            (*cut_at(times, span, True), *cut_at(times, span, False))
            for span in pairwise(sorted(cuts))
            if span[0] in contested
        ]

    @cached_property
    def one_way(self) -> list[Part]:
        """The rest of the line, from one place where a train may wait or be passed to the next."""
        spans = [lane[0].span for lane in self.crossings]
        shared = {place for span in spans for place in range(*span)}
        found = parts(self.times, {place for span in spans for place in span})
        return [part for part in found if part.span[0] not in shared]

    @cached_property
    def passing_places(self) -> dict[bool, list[int]]:
        """For each direction, forward or not, the loops at which one of its parts begins."""
        found: dict[bool, list[int]] = {True: [], False: []}
        for part in self.one_way:
            if self.line.points[part.first].loops(part.forward):
                found[part.forward].append(part.first)
        return found

    @property
    def lanes(self) -> list[Lane]:
        return [(part,) for part in self.one_way] + self.crossings

    @cached_property
    def uncut(self) -> list[Part]:
        """Each direction as if it had no loops: cut only where trains join or leave."""
        times = self.times
        return [part for way in (True, False) for part in cut_at(times, times.route_ends(way), way)]
