"""The infrastructure: points in line order, and the sections between them."""

from dataclasses import dataclass, field
from functools import cached_property


@dataclass(frozen=True)
class Point:
    """A station, junction or loop.

    Where both directions share the point's tracks, the two loop counts are one and the same.
    """

    id: str
    km: float | None = None
    loops_forward: int = 0
    loops_backward: int = 0
    loop_length_m: float | None = None
    hold: bool = False

    @property
    def has_loops(self) -> bool:
        return bool(self.loops_forward or self.loops_backward)

    def loops(self, forward: bool) -> int:
        return self.loops_forward if forward else self.loops_backward

    def takes(self, length_m: float) -> bool:
        """A train of this length fits the loops."""
        return self.loop_length_m is None or length_m <= self.loop_length_m


@dataclass(frozen=True)
class Section:
    """The track between two neighbouring points.

    `own_headway` says that the headway was stated for this section, not for the whole line.
    """

    tracks: int
    headway_s: int
    absolute_block: bool = False
    own_headway: bool = field(default=False, compare=False, repr=False)


@dataclass(frozen=True)
class Closure:
    """The sections between two points are closed from `begin_s` to `end_s` of every period."""

    span: tuple[int, int]
    begin_s: int
    end_s: int


@dataclass(frozen=True)
class Line:
    """`sections[i]` joins `points[i]` and `points[i + 1]`; forward is the order of `points`."""

    points: tuple[Point, ...]
    sections: tuple[Section, ...]

    @cached_property
    def index(self) -> dict[str, int]:
        """Each point's place in `points`, by id."""
        return {point.id: place for place, point in enumerate(self.points)}

    def is_shared(self, point: int) -> bool:
        """Both directions use the same tracks here: single track lies on both sides."""
        return self._tracks_beside[point] == {1}

    def is_junction(self, point: int) -> bool:
        """Single track meets double here."""
        return self._tracks_beside[point] == {1, 2}

    def span(self, first: int, last: int) -> str:
        """The name of the track between two points."""
        return f"{self.points[first].id} - {self.points[last].id}"

    @cached_property
    def _tracks_beside(self) -> list[set[int]]:
        tracks = [section.tracks for section in self.sections]
        return [set(tracks[max(place - 1, 0) : place + 1]) for place in range(len(self.points))]
