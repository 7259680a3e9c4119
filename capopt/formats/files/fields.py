"""Field types for documents, and pydantic's errors put into a planner's words."""

from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import Annotated, Any, TypeVar, get_args

from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    PlainValidator,
    ValidationError,
    WithJsonSchema,
    model_validator,
)

from capopt.formats.files.document import Document, Null, Where
from capopt.railway.durations import parse_clock, parse_duration, parse_number
from capopt.railway.errors import InputError, suggestion

_LARGEST = 10**15
_ITEM_NAMES = {"points": "point", "trains": "train", "projects": "project", "sections": "section"}
_Spec = TypeVar("_Spec", bound="Spec")


class Spec(BaseModel):
    """A mapping in a document. Unknown keys are errors; a key with no value is as if absent."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    @model_validator(mode="before")
    @classmethod
    def _without_nulls(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        known = _keys(cls)
        return {
            key: value
            for key, value in data.items()
            if key not in known
            or not (value is None or isinstance(value, Null))
            or (value and key in ("id", "from", "to", "point", "name"))
        }


def text_of(value: Any) -> str:
    """A scalar's text. Numbers from Python callers are taken as they print."""
    if isinstance(value, dict | list):
        kind = "a mapping" if isinstance(value, dict) else "a list"
        raise ValueError(f"this is {kind}, where a single value belongs.")
    if value is None:
        raise ValueError("the value is missing.")
    return str(value).lower() if isinstance(value, bool) else str(value)


def number_of(value: Any) -> Decimal:
    number = parse_number(text_of(value))
    if abs(number) > _LARGEST:
        raise ValueError(f"{value} is too large.")
    return number


def count_of(value: Any) -> int:
    number = number_of(value)
    if number < 0 or number != number.to_integral_value():
        raise ValueError(f"{value} is not a whole number of 0 or more.")
    return int(number)


def _integer(value: Any) -> int:
    number = number_of(value)
    if number != number.to_integral_value():
        raise ValueError(f"{value} is not a whole number.")
    return int(number)


def _id(value: Any) -> str:
    text = text_of(value)
    if not text.strip():
        raise ValueError("it is empty. Give it a name.")
    if any(ch < " " or "\x7f" <= ch <= "\x9f" or "\ud800" <= ch <= "\udfff" for ch in text):
        raise ValueError("it holds a line break or a control character. Remove that.")
    return text


def _title(value: Any) -> str:
    """A title may be folded over several lines, or be empty."""
    words = " ".join(text_of(value).split())
    return words and _id(words)


def _flag(value: Any) -> bool:
    text = text_of(value).strip().lower()
    if text not in ("true", "false", "yes", "no"):
        raise ValueError(f'"{value}" is neither true nor false.')
    return text in ("true", "yes")


def _duration(value: Any, *, colon: bool = True) -> int:
    return parse_duration(value if type(value) is str else text_of(value), colon=colon)


def _require(holds: Callable[[Any], bool], message: str) -> AfterValidator:
    def check(value: Any) -> Any:
        if not holds(value):
            raise ValueError(message.format(value))
        return value

    return AfterValidator(check)


def one_of(*words: str) -> PlainValidator:
    """A validator for one of a few words, in any letter case."""

    def check(value: Any) -> str:
        word = text_of(value).strip().lower()
        if word not in words:
            raise ValueError(f'"{value}" is not allowed. Choose from: {", ".join(words)}.')
        return word

    return PlainValidator(check)


_NUMBER_SCHEMA = WithJsonSchema({"type": "number"})
_DURATION_SCHEMA = WithJsonSchema({"type": ["number", "string"], "minimum": 0})
_ONE_SECOND = _require(lambda seconds: seconds > 0, "it must be above 0: at least one second.")

Id = Annotated[str, PlainValidator(_id), WithJsonSchema({"type": ["string", "number"]})]
Title = Annotated[str, PlainValidator(_title), WithJsonSchema({"type": ["string", "number"]})]
Flag = Annotated[bool, PlainValidator(_flag), WithJsonSchema({"type": "boolean"})]
Count = Annotated[int, PlainValidator(count_of), WithJsonSchema({"type": "integer", "minimum": 0})]
Integer = Annotated[int, PlainValidator(_integer), WithJsonSchema({"type": "integer"})]
Number = Annotated[Decimal, PlainValidator(number_of), _NUMBER_SCHEMA]
NonNegative = Annotated[
    Number,
    _require(lambda number: number >= 0, "{} is negative. It must be 0 or more."),
    WithJsonSchema({"type": "number", "minimum": 0}),
]
Positive = Annotated[
    Number,
    _require(lambda number: number > 0, "{} is not allowed. It must be above 0."),
    WithJsonSchema({"type": "number", "exclusiveMinimum": 0}),
]
Duration = Annotated[int, PlainValidator(_duration), _DURATION_SCHEMA]
PositiveDuration = Annotated[Duration, _ONE_SECOND, _DURATION_SCHEMA]
Period = Annotated[
    int, PlainValidator(partial(_duration, colon=False)), _ONE_SECOND, _DURATION_SCHEMA
]
Clock = Annotated[
    int,
    PlainValidator(lambda value: parse_clock(text_of(value))),
    WithJsonSchema({"type": "string", "pattern": r"^\d{1,3}:[0-5]\d(:[0-5]\d)?$"}),
]


def validate(spec: type[_Spec], document: Document, at: Where = ()) -> _Spec:
    """The document, or its part `at`, as a `spec`. Raises InputError with file and line."""
    try:
        return spec.model_validate(document.at(at))
    except ValidationError as failure:
        errors = failure.errors(include_url=False, include_input=False)
        # A misspelt key also makes the right one missing; the spelling is the cause.
        first = next((each for each in errors if each["type"] == "extra_forbidden"), errors[0])
        raise _explain(spec, document, at, dict(first)) from None


def _explain(spec: type[Spec], document: Document, at: Where, error: dict[str, Any]) -> InputError:
    inner = [key for key in error["loc"] if key != "[key]"]
    where = [*at, *inner]
    kind = error["type"]
    if kind in ("extra_forbidden", "missing"):
        key, subject = str(where[-1]), _subject(document.data, where[:-1])
        cause = f'the key "{key}" is missing. Add it.'
        if kind == "extra_forbidden":
            cause = f'unknown key "{key}". {suggestion(key, _keys_at(spec, inner[:-1]))}'
    else:
        subject = _subject(document.data, where)
        if kind == "value_error":
            cause = str(error["ctx"]["error"])
        elif kind in ("list_type", "tuple_type"):
            cause = "this must be a list, such as [a, b]."
        elif kind in ("dict_type", "model_type"):
            cause = "this must be a mapping, such as {key: value}."
        else:
            cause = f"{error['msg']}."
    return document.error(where, f"{subject}: {cause}" if subject else cause)


def _subject(data: Any, where: Where) -> str:
    """`train "freight", run, item 2` for the path trains, 1, run, 1."""
    words: list[str] = []
    for key in where:
        try:
            data = data[key]
        except (LookupError, TypeError):
            data = None
        if isinstance(key, str):
            words.append(key)
        elif words and words[-1] in _ITEM_NAMES:
            name = data.get("id") if isinstance(data, dict) else None
            label = f'"{name}"' if name and isinstance(name, str) else key + 1
            words[-1] = f"{_ITEM_NAMES[words[-1]]} {label}"
        else:
            words.append(f"item {key + 1}")
    return ", ".join(words)


def _keys(spec: type[BaseModel]) -> dict[str, Any]:
    return {field.alias or name: field.annotation for name, field in spec.model_fields.items()}


def _keys_at(spec: type[BaseModel], where: Where) -> list[str]:
    for key in where:
        pending = [_keys(spec).get(str(key))]
        while pending:
            annotation = pending.pop()
            if isinstance(annotation, type) and issubclass(annotation, BaseModel):
                spec = annotation
                break
            pending.extend(get_args(annotation))
    return [key for key in _keys(spec) if not key.startswith("$")]
