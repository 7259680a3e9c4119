"""`block`, for the line, a section or a project."""

from dataclasses import replace
from typing import Annotated, Any

from pydantic import WithJsonSchema

from capopt.formats.files.document import Document, Where
from capopt.formats.files.fields import (
    Spec,
    one_of,
)
from capopt.formats.instance.spec import key
from capopt.railway.instance import Project
from capopt.railway.line import Section

_WORDS = ("headway", "absolute")
_Block = Annotated[str, one_of(*_WORDS), WithJsonSchema({"enum": list(_WORDS)})]


class InstanceKeys(Spec):
    block: _Block | None = key("absolute: one train a section. Default: headway.")


SectionKeys = ProjectKeys = InstanceKeys


def read_section(spec: InstanceKeys, section: Section) -> Section:
    return replace(section, absolute_block=spec.block == "absolute") if spec.block else section


def read_project(document: Document, where: Where, spec: InstanceKeys, project: Project) -> Project:
    if spec.block == "absolute":
        message = f'project "{project.id}" cannot bring in absolute block. Write `block: headway`.'
        raise document.error([*where, "block"], message)
    return replace(project, resignals=spec.block is not None)


def write_section(section: Section) -> dict[str, Any]:
    return {"block": _WORDS[section.absolute_block]}


def write_project(project: Project) -> dict[str, Any]:
    return {"block": "headway" if project.resignals else None}
