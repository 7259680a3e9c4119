"""What projects do to a line."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace

from capopt.railway.errors import InputError, suggestion
from capopt.railway.instance import Instance, Project
from capopt.railway.line import Line, Point


def with_projects(instance: Instance, ids: Collection[str]) -> Instance:
    """The instance with these projects carried out. Refuses a set that is not allowed."""
    if not ids:
        return instance
    if problem := disallowed(instance.projects, ids):
        raise InputError(f"cannot build this: {problem}", instance.source)
    assert instance.line is not None
    chosen = [project for project in instance.projects if project.id in ids]
    return replace(instance, line=built_line(instance.line, chosen))


def disallowed(projects: Sequence[Project], ids: Collection[str]) -> str | None:
    """Why these projects cannot be built together, or None if they can."""
    known = {project.id: project for project in projects}
    for project_id in ids:
        if project_id not in known:
            return f'"{project_id}" is not a project. {suggestion(project_id, known)}'
        for other in known[project_id].excludes:
            if other in ids:
                return f'"{project_id}" excludes "{other}". Leave one of them out.'
        for other in known[project_id].requires:
            if other not in ids:
                return f'"{project_id}" requires "{other}". Add it too.'
    return None


def with_requirements(projects: Sequence[Project], project_id: str) -> tuple[str, ...]:
    """A project and all that it requires, directly or not, in the file's order."""
    requires = {project.id: project.requires for project in projects}
    needed, pending = set(), [project_id]
    while pending:
        if (next_id := pending.pop()) not in needed:
            needed.add(next_id)
            pending.extend(requires[next_id])
    return tuple(project.id for project in projects if project.id in needed)


def built_line(line: Line, projects: Sequence[Project]) -> Line:
    """Projects at points apply first, so that doubling can use up a new loop."""
    points = list(line.points)
    for place in {project.point for project in projects if project.point is not None}:
        points[place] = _built_point(points[place], [p for p in projects if p.point == place])
    sections = list(line.sections)
    for project in projects:
        for place in range(*project.span) if project.span else ():
            old = sections[place]
            sections[place] = replace(
                old,
                tracks=2 if project.doubles else old.tracks,
                headway_s=min(old.headway_s, project.headway_s or old.headway_s),
                absolute_block=old.absolute_block and not project.resignals,
            )
    after = Line(tuple(points), tuple(sections))
    for place in range(1, len(points) - 1):
        point = points[place]
        if line.is_shared(place) and not after.is_shared(place) and point.loops_forward:
            left = point.loops_forward - 1
            points[place] = replace(point, loops_forward=left, loops_backward=0, hold=True)
        elif line.is_junction(place) and not after.is_junction(place):
            points[place] = replace(point, hold=True)
    return Line(tuple(points), tuple(sections))


def _built_point(point: Point, projects: Sequence[Project]) -> Point:
    # The greatest length holds, and a loop with no stated length takes any train.
    lengths = [point.loop_length_m] if _has_loops(point) or point.loop_length_m else []
    for project in projects:
        if project.loop_length_m is not None:
            lengths.append(project.loop_length_m)
        elif _has_loops(project):
            lengths.append(point.loop_length_m)
    stated = [length for length in lengths if length is not None]
    return replace(
        point,
        loops_forward=point.loops_forward + sum(p.loops_forward for p in projects),
        loops_backward=point.loops_backward + sum(p.loops_backward for p in projects),
        loop_length_m=max(stated) if stated and len(stated) == len(lengths) else None,
    )


def _has_loops(place: Point | Project) -> bool:
    return bool(place.loops_forward or place.loops_backward)


def at_least_as_good(line: Line, other: Line) -> bool:
    """Every timetable of `other` is one of `line` too. Both come from one line's projects.

    More loops never hurt, but doubling can take a loop or a place to wait away.
    """
    for new, old in zip(line.sections, other.sections, strict=True):
        if new.tracks < old.tracks or new.headway_s > old.headway_s:
            return False
        if new.absolute_block and not old.absolute_block:
            return False
    for place, (point, before) in enumerate(zip(line.points, other.points, strict=True)):
        if (
            point.loops_forward < before.loops_forward
            or point.loops_backward < before.loops_backward
        ):
            return False
        if _has_loops(before) and (point.loop_length_m or math.inf) < (
            before.loop_length_m or math.inf
        ):
            return False
        if (before.hold or other.is_junction(place)) and not (
            point.hold or line.is_junction(place)
        ):
            return False
    return True
