"""The keys of an instance file that belong to no one rule, each checked by itself."""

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
    number_of,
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


def _up_to(most: int, hint: str) -> tuple[PlainValidator, WithJsonSchema]:
    def check(value: Any) -> Decimal:
        if not 0 <= (number := number_of(value)) <= most:
            raise ValueError(f"{value} is not from 0 to {most}. {hint}")
        return number

    return PlainValidator(check), WithJsonSchema({"type": "number", "minimum": 0, "maximum": most})


_COUNT_SCHEMA = {"type": "integer", "minimum": 0}
_LoopCount = Annotated[
    int, PlainValidator(_loop_count), WithJsonSchema(_COUNT_SCHEMA | {"maximum": MAX_LOOPS})
]


class LoopsSpec(Spec):
    forward: _LoopCount = 0
    backward: _LoopCount = 0


def _both_ways(value: Any) -> Any:
    if isinstance(value, dict):
        return value
    return dict.fromkeys(("forward", "backward"), _loop_count(value))


_Loops = Annotated[
    LoopsSpec, BeforeValidator(_both_ways, json_schema_input_type=LoopsSpec | _LoopCount)
]
_Tracks = Annotated[int, PlainValidator(_tracks), WithJsonSchema({"enum": [1, 2]})]
_MaxCount = Annotated[
    int,
    PlainValidator(_max_count),
    WithJsonSchema({"anyOf": [_COUNT_SCHEMA, {"const": "unlimited"}]}),
]
_Chance = Annotated[Decimal, *_up_to(1, "Write a chance of 60% as 0.6.")]
_Percent = Annotated[Decimal, *_up_to(100, "It is a percentage of the running time, such as 5.")]
_LINE_TYPES = ("mixed", "high-speed", "suburban")
_LineType = Annotated[LineType, one_of(*_LINE_TYPES), WithJsonSchema({"enum": list(_LINE_TYPES)})]


def key(description: str, default: Any = None, alias: str | None = None) -> Any:
    """A key that may be left out."""
    # Defaults are held in seconds and would mislead in the schema, so descriptions give them.
    return Field(default_factory=lambda: default, description=description, alias=alias)


class PointSpec(Spec):
    id: Id
    km: Number | None = key("Position in km; needed with speed.")
    loops: _Loops = key("Tracks beside the main track. Default 0.", LoopsSpec())
    loop_length: Positive | None = key("Usable length of the loops, in metres.")
    hold: Flag = key("Trains may wait here although there is no loop.", False)


class SectionSpec(Spec):
    first: Id = Field(alias="from")
    last: Id = Field(alias="to")
    tracks: _Tracks | None = key("Tracks on every section between the two points.")
    headway: PositiveDuration | None = key("Headway on those sections, in minutes.")


class DelaySpec(Spec):
    chance: _Chance = Field(description="The chance of a late start, from 0 to 1.")
    mean: Duration = Field(description="The mean minutes of a late start.")


class TrainSpec(Spec):
    id: Id
    count: Count | None = key("Trains in one cycle. Default 1, or the number of departs.")
    first: Id | None = key("First point. Default: that of the line.", alias="from")
    last: Id | None = key("Last point. Default: that of the line.", alias="to")
    run: list[PositiveDuration] | None = key("Minutes on each section, in running order.")
    speed: Positive | None = key("Speed in km/h, in place of run.")
    stops: dict[Id, DwellSpec] = key("Least dwell in minutes, or {passengers: N}, by point.", {})
    brake_loss: Duration = key("Minutes lost before a stop. Default 0.", 0)
    start_loss: Duration = key("Minutes lost after a stop. Default 0.", 0)
    length: NonNegative = key("Length in metres. Default 0.", Decimal(0))
    max_count: _MaxCount | None = key("Most trains that maximize may run. Default: count.")
    value: NonNegative = key("Worth of one train to maximize. Default 1.", Decimal(1))
    departs: list[Clock] = key("Clock times at which today's trains start.", [])
    pairs_with: Id | None = key("A class of which maximize must run as many trains.")
    delay: DelaySpec | None = key("Late starts, for simulate.")
    recovery: _Percent = key("Percent of its running time that it can win back.", Decimal(0))


class ProjectSpec(Spec):
    id: Id
    cost: NonNegative = Field(description="In any one unit.")
    point: Id | None = key("The point that gets loops, or longer ones.")
    loops: _Loops | None = key("Loops added at the point.")
    loop_length: Positive | None = key("New usable length of the loops, in metres.")
    first: Id | None = key("One end of the sections that are changed.", alias="from")
    last: Id | None = key("Their other end.", alias="to")
    tracks: _Tracks | None = key("2 doubles the track.")
    headway: PositiveDuration | None = key("New headway, in minutes.")
    excludes: list[Id] = key("Projects that cannot be built with this one.", [])
    requires: list[Id] = key("Projects that must be built with this one.", [])


class InstanceSpec(Spec):
    """A railway line and its trains, or a gap table."""

    schema_address: Id | None = key("Where an editor finds this schema.", alias="$schema")
    format: Count = key("Version of the file format. Default 1.", INSTANCE_FORMAT)
    name: Title | None = key("Default: the file's name.")
    period: Period = key("Minutes that maximize fills. Default 60.", 3600)
    repeats: Flag = key("false: the departs are a part cut from a longer day.", True)
    headway: Duration | None = key("Least minutes between following trains.")
    headways: dict[Id, dict[Id, Duration]] = key("Minutes, by leader then follower class.", {})
    clearing: PositiveDuration = key("Minutes until a track can be used again. Default 1.", 60)
    tracks: _Tracks = key("1 or 2. Default 2.", 2)
    sections: list[SectionSpec] = key("Overrides of tracks and headway; later ones win.", [])
    line_type: _LineType = key("Selects the UIC 406 limits. Default mixed.", "mixed")
    utilisation: UtilisationSpec | None = key("Share of the day that trains can use.")
    points: list[PointSpec] | None = key("In line order. A gap table has none.")
    trains: list[TrainSpec]
    projects: list[ProjectSpec] = key("What could be built.", [])
    alternatives: dict[Id, list[Id]] = key("Named sets of projects.", {})
