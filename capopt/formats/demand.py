"""The two values of an instance file that may be given as the inputs of a formula."""

from typing import Annotated, Any

from pydantic import PlainValidator, WithJsonSchema

from capopt.formats.fields import Duration, number_of


def _share(value: Any) -> float:
    share = number_of(value)
    if not 0 < share <= 1:
        raise ValueError(f"{value} is not a share of the day. Write 60% as 0.6.")
    return float(share)


DwellSpec = Duration
"""Validates to whole seconds."""

UtilisationSpec = Annotated[float, PlainValidator(_share), WithJsonSchema({"type": "number"})]
"""Validates to a share above 0 and up to 1."""
