"""`max_overtakes`."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from capopt.formats.files.document import Document
from capopt.formats.files.fields import (
    Count,
    Spec,
)
from capopt.formats.instance.spec import key
from capopt.railway.instance import Instance


class InstanceKeys(Spec):
    max_overtakes: Count | None = key("Most trains that may overtake one train in one stop.")


def read_instance(document: Document, spec: InstanceKeys, instance: Instance) -> Instance:
    return replace(instance, max_overtakes=spec.max_overtakes)


def write_instance(instance: Instance) -> dict[str, Any]:
    return {"max_overtakes": instance.max_overtakes}


def loosen_instance(instance: Instance, by_s: int) -> Iterator[Instance]:
    """One more train for each minute begun."""
    if instance.max_overtakes is not None:
        yield replace(instance, max_overtakes=instance.max_overtakes + -(-by_s // 60))
