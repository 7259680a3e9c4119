"""The keys of an instance file, each checked by itself. The JSON Schema is made from these."""

from decimal import Decimal
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, PlainValidator, WithJsonSchema

from capopt.formats.files.fields import (
    Clock,
    Count,
    Duration,
    Flag,
    Id,
    NonNegative,
    Number,
    Period,
    Positive,
    PositiveDuration,
    Spec,
    Title,
    count_of,
    one_of,
    text_of,
)
from capopt.formats.instance.demand import DwellSpec, UtilisationSpec
from capopt.railway.instance import LineType
from capopt.railway.limits import MAX_LOOPS

INSTANCE_FORMAT = 1
UNLIMITED = -1


def _tracks(value: Any) -> int:
    if (tracks := count_of(value)) not in (1, 2):
        raise ValueError(
            f"{value} is not allowed. Write 1 or 2; extra tracks at a point are loops."
        )
    return tracks


def _max_count(value: Any) -> int:
    if text_of(value).strip().lower() == "unlimited":
        return UNLIMITED
    try:
        return count_of(value)
    except ValueError:
        raise ValueError(f'"{value}" is neither a whole number nor "unlimited".') from None


def _loop_count(value: Any) -> int:
    if (loops := count_of(value)) > MAX_LOOPS:
        raise ValueError(f"{value} is above the limit of {MAX_LOOPS} loops at a point.")
    return loops


_COUNT_SCHEMA = {"type": "integer", "minimum": 0}
_LoopCount = Annotated[int, PlainValidator(_loop_count), WithJsonSchema(_COUNT_SCHEMA)]


class LoopsSpec(Spec):
    forward: _LoopCount = 0
    backward: _LoopCount = 0


def _both_ways(value: Any) -> Any:
    if isinstance(value, dict):
        return value
    return dict.fromkeys(("forward", "backward"), _loop_count(value))


_Loops = Annotated[LoopsSpec, BeforeValidator(_both_ways, json_schema_input_type=LoopsSpec | int)]
_Tracks = Annotated[int, PlainValidator(_tracks), WithJsonSchema({"enum": [1, 2]})]
_MaxCount = Annotated[
    int,
    PlainValidator(_max_count),
    WithJsonSchema({"anyOf": [_COUNT_SCHEMA, {"const": "unlimited"}]}),
]
_LINE_TYPES = ("mixed", "high-speed", "suburban")
_LineType = Annotated[LineType, one_of(*_LINE_TYPES), WithJsonSchema({"enum": list(_LINE_TYPES)})]


def _key(description: str, default: Any = None, alias: str | None = None) -> Any:
    # Defaults are held in seconds and would mislead in the schema, so descriptions give them.
    return Field(default_factory=lambda: default, description=description, alias=alias)


class PointSpec(Spec):
    id: Id
    km: Number | None = _key("Position in km; needed with speed.")
    loops: _Loops = _key("Tracks beside the main track. Default 0.", LoopsSpec())
    loop_length: Positive | None = _key("Usable length of the loops, in metres.")
    hold: Flag = _key("Trains may wait here although there is no loop.", False)


class SectionSpec(Spec):
    first: Id = Field(alias="from")
    last: Id = Field(alias="to")
    tracks: _Tracks | None = _key("Tracks on every section between the two points.")
    headway: PositiveDuration | None = _key("Headway on those sections, in minutes.")


class TrainSpec(Spec):
    id: Id
    count: Count | None = _key("Trains in one cycle. Default 1, or the number of departs.")
    first: Id | None = _key("First point. Default: that of the line.", alias="from")
    last: Id | None = _key("Last point. Default: that of the line.", alias="to")
    run: list[PositiveDuration] | None = _key("Minutes on each section, in running order.")
    speed: Positive | None = _key("Speed in km/h, in place of run.")
    stops: dict[Id, DwellSpec] = _key("Least dwell in minutes, or {passengers: N}, by point.", {})
    max_wait: Duration = _key("Most minutes by which a journey may be lengthened. Default 0.", 0)
    brake_loss: Duration = _key("Minutes lost before a stop. Default 0.", 0)
    start_loss: Duration = _key("Minutes lost after a stop. Default 0.", 0)
    length: NonNegative = _key("Length in metres. Default 0.", Decimal(0))
    even_within: Duration | None = _key("Evenly spaced, to within these minutes.")
    max_count: _MaxCount | None = _key("Most trains that maximize may run. Default: count.")
    value: NonNegative = _key("Worth of one train to maximize. Default 1.", Decimal(1))
    departs: list[Clock] = _key("Clock times at which today's trains start.", [])


class ProjectSpec(Spec):
    id: Id
    cost: NonNegative = Field(description="In any one unit.")
    point: Id | None = _key("The point that gets loops, or longer ones.")
    loops: _Loops | None = _key("Loops added at the point.")
    loop_length: Positive | None = _key("New usable length of the loops, in metres.")
    first: Id | None = _key("One end of the sections that are changed.", alias="from")
    last: Id | None = _key("Their other end.", alias="to")
    tracks: _Tracks | None = _key("2 doubles the track.")
    headway: PositiveDuration | None = _key("New headway, in minutes.")
    excludes: list[Id] = _key("Projects that cannot be built with this one.", [])
    requires: list[Id] = _key("Projects that must be built with this one.", [])


class InstanceSpec(Spec):
    """A railway line and its trains, or a gap table."""

    schema_address: Id | None = _key("Where an editor finds this schema.", alias="$schema")
    format: Count = _key("Version of the file format. Default 1.", INSTANCE_FORMAT)
    name: Title | None = _key("Default: the file's name.")
    period: Period = _key("Minutes that maximize fills. Default 60.", 3600)
    headway: Duration | None = _key("Least minutes between following trains.")
    headways: dict[Id, dict[Id, Duration]] = _key("Minutes, by leader then follower class.", {})
    clearing: PositiveDuration = _key("Minutes until a track can be used again. Default 1.", 60)
    tracks: _Tracks = _key("1 or 2. Default 2.", 2)
    sections: list[SectionSpec] = _key("Overrides of tracks and headway; later ones win.", [])
    max_overtakes: Count | None = _key("Most trains that may overtake one train in one stop.")
    line_type: _LineType = _key("Selects the UIC 406 limits. Default mixed.", "mixed")
    utilisation: UtilisationSpec | None = _key("Share of the day that trains can use.")
    points: list[PointSpec] | None = _key("In line order. A gap table has none.")
    trains: list[TrainSpec]
    projects: list[ProjectSpec] = _key("What could be built.", [])
    alternatives: dict[Id, list[Id]] = _key("Named sets of projects.", {})


def json_schema() -> dict[str, Any]:
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **InstanceSpec.model_json_schema(),
        "title": f"capopt instance, format {INSTANCE_FORMAT}",
    }
