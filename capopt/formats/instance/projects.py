"""The `projects` and `alternatives` of an instance file."""

from capopt.formats.files.document import Document, Where
from capopt.formats.instance.line import check_loops, check_unique, find_point, find_span
from capopt.formats.instance.spec import InstanceSpec, LoopsSpec, ProjectSpec
from capopt.railway.errors import suggestion
from capopt.railway.instance import Project
from capopt.railway.line import Line
from capopt.railway.projects import built_line, disallowed, with_requirements
from capopt.railway.rulebook import from_each_rule


def read_projects(
    document: Document, spec: InstanceSpec, line: Line
) -> tuple[tuple[Project, ...], dict[str, tuple[str, ...]]]:
    ids = [project.id for project in spec.projects]
    check_unique(document, "projects", ids)
    projects = tuple(
        _project(document, ["projects", number], project, line, ids)
        for number, project in enumerate(spec.projects)
    )
    for number, project in enumerate(projects):
        subject = f'project "{project.id}"'
        if problem := disallowed(projects, with_requirements(projects, project.id)):
            raise document.error(["projects", number], f"{subject} can never be built: {problem}")
        if cause := _why_idle(line, project, projects):
            message = f"{subject} changes nothing: {cause}. Correct it or remove it."
            raise document.error(["projects", number], message)
    for name, members in spec.alternatives.items():
        problem = disallowed(projects, members)
        if len(set(members)) < len(members):
            problem = "it lists a project twice. Remove one."
        if problem:
            raise document.error(["alternatives", name], f'alternative "{name}": {problem}')
    return projects, {name: tuple(members) for name, members in spec.alternatives.items()}


def _project(
    document: Document, where: Where, spec: ProjectSpec, line: Line, ids: list[str]
) -> Project:
    subject = f'project "{spec.id}"'
    for key, others in (("excludes", spec.excludes), ("requires", spec.requires)):
        for other in others:
            if other not in ids:
                message = f'{subject} {key} "{other}", which is not a project.'
                raise document.error([*where, key], f"{message} {suggestion(other, ids)}")
    at_point = spec.model_fields_set & {"point", "loops", "loop_length"}
    on_sections = spec.model_fields_set - at_point - {"id", "cost", "excludes", "requires"}
    point = span = None
    loops = spec.loops or LoopsSpec()
    if spec.point is not None and not on_sections:
        point = find_point(document, line, [*where, "point"], f"{subject} is at", spec.point)
        check_loops(document, line, [*where, "loops"], point, loops)
    elif spec.first is not None and spec.last is not None and not at_point:
        span = find_span(document, line, where, subject, spec.first, spec.last)
    else:
        message = (
            f"{subject} needs either point, with loops or loop_length, or from and to, with "
            "tracks, headway or block. Two projects that require each other can do both."
        )
        raise document.error(where, message)
    if spec.tracks == 1:
        raise document.error([*where, "tracks"], f"{subject} cannot take track away. Write 2.")
    project = Project(
        id=spec.id,
        cost=spec.cost,
        point=point,
        loops_forward=loops.forward,
        loops_backward=loops.backward,
        loop_length_m=None if spec.loop_length is None else float(spec.loop_length),
        span=span,
        doubles=spec.tracks == 2,
        headway_s=spec.headway,
        excludes=tuple(spec.excludes),
        requires=tuple(spec.requires),
    )
    for read in from_each_rule("keys", "read_project"):
        project = read(document, where, spec, project)
    return project


def _why_idle(line: Line, project: Project, projects: tuple[Project, ...]) -> str | None:
    if project.point is None:
        if built_line(line, [project]) != line:
            return None
        return "those sections already have these tracks and signals, and as short a headway"
    place = project.point
    name = line.points[place].id
    if place in (0, len(line.points) - 1):
        return f'"{name}" is an end of the line, where trains have a track of their own'
    if project.loops_forward or project.loops_backward:
        return None
    if project.loop_length_m is None:
        return "it adds no loop and gives no loop_length"
    # Lengthening counts if it lengthens today's loops, or those of any one other project.
    neighbours = [other for other in projects if other.point == place and other is not project]
    for others in ([], *([other] for other in neighbours)):
        before = built_line(line, others).points[place]
        after = built_line(line, [*others, project]).points[place]
        if after != before and before.has_loops:
            return None
    return f'"{name}" has no loop that is shorter than {project.loop_length_m:g} m'
