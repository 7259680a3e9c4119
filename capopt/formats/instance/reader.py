"""Reading an instance: the checks that need more than one key, and the frozen result."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from capopt.formats.files.document import Document, read_document
from capopt.formats.files.fields import count_of, validate
from capopt.formats.instance.line import check_unique, read_line
from capopt.formats.instance.projects import read_projects
from capopt.formats.instance.schema import whole_spec
from capopt.formats.instance.spec import INSTANCE_FORMAT, InstanceSpec
from capopt.formats.instance.trains import read_classes
from capopt.formats.instance.tsplib import read_tsplib
from capopt.railway.errors import suggestion
from capopt.railway.gap_table import missing_gap
from capopt.railway.instance import Instance
from capopt.railway.limits import MAX_GAP_TABLE_CLASSES, MAX_LINE_TRAINS, MAX_POINTS, MAX_PROJECTS
from capopt.railway.rulebook import from_each_rule

_GAP_TABLE_KEYS = {
    "schema_address", "format", "name", "period", "headway", "headways", "line_type",
    "utilisation", "trains",
}  # fmt: skip


def load(source: str | os.PathLike[str] | Mapping[str, Any]) -> Instance:
    """Read an instance from a YAML, JSON or TSPLIB file, or from a mapping with a file's keys.

    Raises InputError, which names the file, the line, the cause and the remedy.
    """
    if isinstance(source, Mapping):
        return instance_from(Document(None, "", dict(source)))
    path = Path(source)
    if path.suffix.lower() in (".atsp", ".tsp"):
        return read_tsplib(path)
    return instance_from(read_document(path))


def instance_from(document: Document) -> Instance:
    _check_kind(document)
    _check_sizes(document)
    spec = validate(whole_spec(), document)
    check_unique(document, "trains", [train.id for train in spec.trains])
    line = read_line(document, spec)
    instance = Instance(
        name=spec.name or Path(document.file or "instance").stem,
        line=line,
        classes=read_classes(document, spec, line),
        headway_s=spec.headway,
        headways_s=spec.headways,
        period_s=spec.period,
        repeats=spec.repeats,
        clearing_s=spec.clearing,
        line_type=spec.line_type,
        utilisation=spec.utilisation,
        source=document.file,
    )
    _check_headways(document, instance)
    if line is None:
        _check_gap_table(document, spec, instance)
        return instance
    for read in from_each_rule("keys", "read_instance"):
        instance = read(document, spec, instance)
    projects, alternatives = read_projects(document, spec, line)
    return replace(instance, projects=projects, alternatives=alternatives)


def check_format(document: Document, newest: int) -> None:
    """Refuse a newer format before its unknown keys can be blamed."""
    try:
        version = count_of(document.data.get("format", 1))
    except ValueError:
        return  # The key's own check words this better.
    if version > newest:
        message = f"format {version} is newer than this capopt reads ({newest}). Upgrade capopt."
        raise document.error(["format"], message)
    if version < 1:
        raise document.error(["format"], "there is no format 0. Write 1.")


def _check_kind(document: Document) -> None:
    if not isinstance(document.data, dict):
        message = "this is not an instance, which has keys such as headway, points and trains."
        raise document.error([], f"{message} `capopt import` reads timetables.")
    check_format(document, INSTANCE_FORMAT)
    if "question" in document.data:
        message = "this is a result, not an instance. Name the file that it was solved from."
        raise document.error(["question"], message)
    if "method" in document.data:
        message = "this is a method file, not an instance. Use `capopt estimate` on it."
        raise document.error(["method"], message)


def _check_sizes(document: Document) -> None:
    classes = MAX_LINE_TRAINS if "points" in document.data else MAX_GAP_TABLE_CLASSES
    for key, most in (("points", MAX_POINTS), ("trains", classes), ("projects", MAX_PROJECTS)):
        entries = document.data.get(key)
        if isinstance(entries, list) and len(entries) > most:
            message = f"{key} has {len(entries):,} entries; the limit is {most:,}. Split the study."
            raise document.error([key], message)


def _check_headways(document: Document, instance: Instance) -> None:
    known = instance.counts
    for leader, row in instance.headways_s.items():
        for class_id in (leader, *row):
            if class_id not in known:
                hint = suggestion(class_id, known)
                where = (
                    ["headways", leader] if class_id == leader else ["headways", leader, class_id]
                )
                message = f'headways names "{class_id}", which is not a train class. {hint}'
                raise document.error(where, message)


def _check_gap_table(document: Document, spec: InstanceSpec, instance: Instance) -> None:
    for key in sorted(spec.model_fields_set - _GAP_TABLE_KEYS):
        message = f"{key} needs a line, and this file has no points. Add them, or remove {key}."
        raise document.error([key], message)
    if lacking := missing_gap(instance, instance.counts):
        raise document.error(["headways"], lacking)
