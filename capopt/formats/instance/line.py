"""The `points` and `sections` of an instance file."""

from collections.abc import Sequence
from dataclasses import replace

from capopt.formats.files.document import Document, Where
from capopt.formats.instance.spec import InstanceSpec, LoopsSpec, PointSpec, SectionSpec
from capopt.railway.errors import suggestion
from capopt.railway.line import Line, Point, Section
from capopt.railway.rulebook import from_each_rule


def read_line(document: Document, spec: InstanceSpec) -> Line | None:
    if spec.points is None:
        return None
    if len(spec.points) < 2:
        raise document.error(["points"], "a line needs at least two points. Add its two ends.")
    if not spec.headway:
        message = "a line needs a headway above 0: the least minutes between following trains."
        raise document.error(["headway"], f"{message} Write, say, `headway: 3`.")
    check_unique(document, "points", [point.id for point in spec.points])
    _check_positions(document, spec.points)
    points = tuple(_point(point) for point in spec.points)
    sections = [_with_rules(spec, Section(spec.tracks, spec.headway))] * (len(points) - 1)
    plain = Line(points, tuple(sections))
    for number, entry in enumerate(spec.sections):
        where: Where = ["sections", number]
        span = find_span(document, plain, where, f"section {number + 1}", entry.first, entry.last)
        if entry.model_fields_set == {"first", "last"}:
            message = f"section {number + 1} sets neither tracks nor headway, nor anything else."
            raise document.error(where, message)
        for place in range(*span):
            section = replace(sections[place], tracks=entry.tracks or sections[place].tracks)
            if entry.headway:
                section = replace(section, headway_s=entry.headway, own_headway=True)
            sections[place] = _with_rules(entry, section)
    line = replace(plain, sections=tuple(sections))
    for place, point in enumerate(spec.points):
        check_loops(document, line, ["points", place, "loops"], place, point.loops)
    return line


def _with_rules(spec: InstanceSpec | SectionSpec, section: Section) -> Section:
    for read in from_each_rule("keys", "read_section"):
        section = read(spec, section)
    return section


def check_unique(document: Document, key: str, ids: Sequence[str]) -> None:
    first: dict[str, int] = {}
    for number, item_id in enumerate(ids):
        if first.setdefault(item_id, number) != number:
            earlier = document.line([key, first[item_id], "id"])
            message = f'the id "{item_id}" is repeated in {key} (first on line {earlier}).'
            raise document.error([key, number, "id"], f"{message} Rename one of them.")


def find_point(document: Document, line: Line, where: Where, subject: str, point_id: str) -> int:
    """The place of a point. `subject` begins the message, as in `train "x" stops at`."""
    if point_id not in line.index:
        hint = suggestion(point_id, line.index)
        raise document.error(where, f'{subject} "{point_id}", which is not a point. {hint}')
    return line.index[point_id]


def find_span(
    document: Document, line: Line, where: Where, subject: str, first: str, last: str
) -> tuple[int, int]:
    """The places of two different points, the lower first."""
    one = find_point(document, line, [*where, "from"], f"{subject} begins at", first)
    other = find_point(document, line, [*where, "to"], f"{subject} ends at", last)
    if one == other:
        message = f'{subject} begins and ends at "{first}". Give two different points.'
        raise document.error(where, message)
    return min(one, other), max(one, other)


def check_loops(document: Document, line: Line, where: Where, place: int, loops: LoopsSpec) -> None:
    if loops.forward != loops.backward and line.is_shared(place):
        message = (
            f'both directions share the tracks at "{line.points[place].id}", which lies on '
            "single track. Give loops as one number."
        )
        raise document.error(where, message)


def _point(spec: PointSpec) -> Point:
    return Point(
        id=spec.id,
        km=None if spec.km is None else float(spec.km),
        loops_forward=spec.loops.forward,
        loops_backward=spec.loops.backward,
        loop_length_m=None if spec.loop_length is None else float(spec.loop_length),
        hold=spec.hold,
    )


def _check_positions(document: Document, points: Sequence[PointSpec]) -> None:
    placed = [(place, point.km) for place, point in enumerate(points) if point.km is not None]
    for rank in range(1, len(placed)):
        (before, before_km), (place, km) = placed[rank - 1], placed[rank]
        if km == before_km or (km > before_km) != (placed[-1][1] > placed[0][1]):
            message = (
                f'point "{points[place].id}" is at km {km}, after "{points[before].id}" at km '
                f"{before_km}. Along the line km must keep rising or keep falling."
            )
            raise document.error(["points", place, "km"], message)
