"""`station_headways`."""

from dataclasses import replace
from typing import Annotated, Any

from pydantic import Field

from capopt.formats.files.document import Document
from capopt.formats.files.fields import (
    Duration,
    Spec,
    one_of,
)
from capopt.formats.instance.spec import key
from capopt.formats.instance.writer import as_minutes
from capopt.railway.instance import Instance

_PAIRS = (
    "depart-depart", "depart-pass", "pass-depart", "pass-pass",
    "arrive-arrive", "arrive-pass", "pass-arrive",
)  # fmt: skip
_Table = Annotated[
    dict[Annotated[str, one_of(*_PAIRS)], Duration],
    Field(json_schema_extra={"propertyNames": {"enum": list(_PAIRS)}}),
]


class InstanceKeys(Spec):
    station_headways: _Table = key("Minutes, by leader's and follower's event.", {})


def read_instance(document: Document, spec: InstanceKeys, instance: Instance) -> Instance:
    if len(spec.station_headways) < len(
        spec.station_headways and document.at(["station_headways"])
    ):
        raise document.error(
            ["station_headways"], "station_headways gives a pair twice. Remove one."
        )
    return replace(instance, station_headways_s=spec.station_headways)


def write_instance(instance: Instance) -> dict[str, Any]:
    table = {pair: as_minutes(seconds) for pair, seconds in instance.station_headways_s.items()}
    return {"station_headways": table or None}
