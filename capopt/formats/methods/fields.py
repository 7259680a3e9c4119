"""Field types for a formula's inputs, which stay unrounded."""

import re
from collections.abc import Callable
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BeforeValidator, PlainValidator, WithJsonSchema

from capopt.formats.files.fields import Count, Spec, number_of, text_of
from capopt.railway.durations import parse_duration
from capopt.railway.errors import InputError, suggestion

_Spec = TypeVar("_Spec", bound=Spec)
_UNIT_SUFFIX = re.compile(r"^(\w+?)_(?:min|kmh|km|m|s)\b")


def minutes_of(value: Any, *, colon: bool = True) -> float:
    """A duration as an instance file writes it, but not rounded: 4.29 minutes stay 4.29."""
    text = text_of(value).strip().lower()
    parse_duration(text, colon=colon)  # Only for its checks and their wording.
    if ":" in text:
        minutes, seconds = map(number_of, text.split(":"))
        return float(minutes + seconds / 60)
    number = text.rstrip("abcdefghijklmnopqrstuvwxyz")
    return float(number_of(number) * parse_duration("1" + text[len(number) :]) / 60)


def share_of(value: Any) -> float:
    text = text_of(value).strip()
    share = number_of(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    if not 0 < share <= 1:
        raise ValueError(f"{value} is not a share above 0 and up to 1. Write 60% as 0.6.")
    return float(share)


def amount_of(value: Any) -> float:
    if (number := number_of(value)) < 0:
        raise ValueError(f"{value} is negative. It must be 0 or more.")
    return float(number)


def _above_zero(value: float) -> float:
    if not value:
        raise ValueError("it must be above 0.")
    return value


def some(most: int = 2_000) -> BeforeValidator:
    """A validator for a list or mapping with at least one entry, and not too many."""

    def check(entries: Any) -> Any:
        if isinstance(entries, list | dict) and not 0 < len(entries) <= most:
            raise ValueError(f"it has {len(entries):,} entries. Give from 1 to {most:,}.")
        return entries

    return BeforeValidator(check)


def nested(spec: type[_Spec], value: dict[str, Any]) -> _Spec:
    """A mapping that stands where a plain value might, as a `spec`."""
    known = [field.alias or name for name, field in spec.model_fields.items()]
    for key in value:
        if key not in known:
            raise ValueError(f'unknown key "{key}". {suggestion(str(key), known)}')
    return spec.model_validate(value)


def or_mapping(plain: Any, read: Callable[[Any], Any], spec: type[Spec]) -> PlainValidator:
    """A validator for a value of the type `plain`, or the mapping of inputs that produces it."""
    return PlainValidator(
        lambda value: nested(spec, value) if isinstance(value, dict) else read(value),
        json_schema_input_type=plain | spec,
    )


def long_minutes_of(value: Any) -> float:
    """For times of some hours, where 3:00 would be misread."""
    return minutes_of(value, colon=False)


def in_file_words(error: InputError) -> str:
    """A formula's complaint, with the input named as a file's key: without its unit."""
    return _UNIT_SUFFIX.sub(r"\1", error.message)


_DURATION = WithJsonSchema({"type": ["number", "string"], "minimum": 0})
_NUMBER = WithJsonSchema({"type": "number", "minimum": 0})

Minutes = Annotated[float, PlainValidator(minutes_of), _DURATION]
PositiveMinutes = Annotated[Minutes, AfterValidator(_above_zero), _DURATION]
LongMinutes = Annotated[float, PlainValidator(long_minutes_of), _DURATION]
PeriodMinutes = Annotated[LongMinutes, AfterValidator(_above_zero), _DURATION]
Share = Annotated[float, PlainValidator(share_of), WithJsonSchema({"type": ["number", "string"]})]
Amount = Annotated[float, PlainValidator(amount_of), _NUMBER]
Size = Annotated[Amount, AfterValidator(_above_zero), _NUMBER]
PositiveCount = Annotated[
    Count, AfterValidator(_above_zero), WithJsonSchema({"type": "integer", "minimum": 1})
]
