"""An instance's line, cut into the stretches that the methods work on."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from capopt.formulas.aggregate_line import Part, contested_sections, cut_at, parts
from capopt.formulas.least_times import Integers, LeastTimes
from capopt.railway.checker import conflicts_and_warnings
from capopt.railway.instance import Instance
from capopt.railway.line import Line
from capopt.railway.today import today_timetable
from capopt.solvers.heuristics.spans import Spans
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

    def require_automatic_block(self) -> None:
        self.require_own_tracks()
        if any(part.following.absolute_block.any() for part in self.uncut):
            raise LackingError("automatic block: the line has absolute block")

    def require_crossings(self) -> list[Lane]:
        if not self.crossings:
            raise LackingError("single track with trains both ways")
        return self.crossings

    def inner_dwell_s(self, part: Part) -> Integers:
        """Each class's planned standing between the part's ends."""
        low, high = part.span
        dwell_s: Integers = self.times.dwell_s[low + 1 : high].sum(axis=0)
        return dwell_s[part.members]

    @cached_property
    def times(self) -> LeastTimes:
        assert self.line
        return LeastTimes(self.instance)

    @cached_property
    def fixed_trains_clash(self) -> bool:
        """They may, and then run closer than any sum of headways allows."""
        fixed = [each for each in self.instance.classes if each.keep_within_s == 0]
        if not fixed:
            return False
        today = replace(self.instance, classes=tuple(fixed))
        return bool(conflicts_and_warnings(today, today_timetable(today))[1])

    @cached_property
    def open_share(self) -> float:
        """The share of the period for which the most closed section with trains is open."""
        period_s = self.instance.period_s
        closed = defaultdict[int, Spans](lambda: Spans(period_s))
        for closure in self.instance.closures:
            for section in range(*closure.span):
                if ((self.times.low <= section) & (section < self.times.high)).any():
                    closed[section].add(closure.begin_s, closure.end_s)
        totals_s = (sum(b - a for a, b in each.within(0, period_s)) for each in closed.values())
        return 1 - max(totals_s, default=0) / period_s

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
