"""An instance's line, cut into the stretches that the methods work on."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from capopt.formulas.aggregate_line import Part, contested_sections, part_between, parts, route_ends
from capopt.railway.instance import Instance
from capopt.railway.line import Line
from capopt.studies.estimate.on_instance.figures import LackingError
from capopt.studies.estimate.on_instance.gaps import GapMatrix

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

    @cached_property
    def gaps(self) -> GapMatrix:
        return GapMatrix(self.instance)

    @cached_property
    def crossings(self) -> list[Lane]:
        """Single track that both directions use, from one crossing place to the next."""
        line, running = self.line, self.instance.running
        contested = set(contested_sections(line, running))
        cuts = route_ends(running).union(
            place
            for place, point in enumerate(line.points)
            if point.loops_forward or line.is_junction(place)
        )
        lanes = []
        for low, high in pairwise(sorted(cuts)):
            if low in contested:
                ways = (part_between(line, running, *ends) for ends in ((low, high), (high, low)))
                lanes.append(tuple(part for part in ways if part))
        return lanes

    @cached_property
    def one_way(self) -> list[Part]:
        """The rest of the line, from one place where a train may wait or be passed to the next."""
        spans = [lane[0].span for lane in self.crossings]
        shared = {place for span in spans for place in range(*span)}
        if len(shared) == len(self.line.sections):
            return []
        cuts = {place for span in spans for place in span}
        found = parts(self.line, self.instance.running, cuts)
        return [part for part in found if part.span[0] not in shared]

    @property
    def lanes(self) -> list[Lane]:
        return [(part,) for part in self.one_way] + self.crossings

    @cached_property
    def uncut(self) -> list[Part]:
        """Each direction as if it had no loops: cut only where trains join or leave."""
        line, found = self.line, []
        for forward in (True, False):
            classes = [each for each in self.instance.running if each.forward == forward]
            ends = sorted(route_ends(classes), reverse=not forward)
            found += [part_between(line, classes, *pair) for pair in pairwise(ends)]
        return [part for part in found if part]
