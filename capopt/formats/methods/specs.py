"""The keys of each kind of method file. Durations are minutes, and are not rounded."""

from typing import Annotated, Self

from pydantic import Field, PlainValidator, model_validator

from capopt.formats.files.fields import Count, Flag, Id, Spec, number_of, one_of
from capopt.formats.instance.demand import DwellModelSpec, UnusableSpec, utilisation_of
from capopt.formats.methods.fields import (
    Amount,
    LongMinutes,
    Minutes,
    PeriodMinutes,
    PositiveCount,
    PositiveMinutes,
    Share,
    Size,
    amount_of,
    minutes_of,
    or_mapping,
    some,
)
from capopt.formulas.dwell import DOOR_S
from capopt.formulas.high_speed import OPERATING_MIN
from capopt.railway.instance import LineType

METHOD_FORMAT = 1
MAX_CLASSES = 100
MAX_OBSERVATIONS = 100_000

_Km = Annotated[float, PlainValidator(lambda value: float(number_of(value)))]
_Utilisation = Annotated[float, PlainValidator(utilisation_of)]
_Passengers = Annotated[dict[Id, Amount], some()]


class MethodSpec(Spec):
    format: Count = METHOD_FORMAT
    method: Annotated[str, PlainValidator(lambda value: str(value).strip().lower())]
    name: Id | None = None


class UsableDaySpec(MethodSpec):
    utilisation: _Utilisation = 0.6
    period: PeriodMinutes = 1440


class SpeedClassSpec(Spec):
    id: Id | None = None
    count: Count = 1
    speed: Size


class AggregateSpec(MethodSpec):
    length: Size
    headway: PositiveMinutes
    trains: Annotated[list[SpeedClassSpec], some()]
    sidings: list[Size] = Field(default_factory=list)
    period: PeriodMinutes = 60


class HeadwayPartsSpec(Spec):
    running: PositiveMinutes
    release: Minutes
    approach: Minutes


_Headway = Annotated[float | HeadwayPartsSpec, or_mapping(Minutes, minutes_of, HeadwayPartsSpec)]


class Uic405SectionSpec(Spec):
    first: Id = Field(alias="from")
    last: Id = Field(alias="to")
    direction: Id | None = None
    from_km: _Km | None = None
    to_km: _Km | None = None
    subsections: Count
    mean_headway: PositiveMinutes | None = None
    headways: dict[Id, dict[Id, _Headway]] = Field(default_factory=dict)
    successions: dict[Id, dict[Id, Amount]] | None = None
    counts: Annotated[dict[Id, Amount], some(MAX_CLASSES)] | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        sources = (self.mean_headway, self.successions, self.counts)
        if sources.count(None) != 2 or bool(self.headways) == bool(self.mean_headway):
            raise ValueError("give mean_headway, or headways with either successions or counts.")
        return self

    @property
    def name(self) -> str:
        return f"{self.first} - {self.last}" + (f" ({self.direction})" if self.direction else "")


class Uic405Spec(MethodSpec):
    peak: Flag = False
    period: PeriodMinutes | None = None
    sections: Annotated[list[Uic405SectionSpec], some()]


class FastSpec(Spec):
    id: Id | None = None
    share: Share
    group_share: Amount
    run: PositiveMinutes
    dwell: Minutes = 0


class YamagishiSpec(UsableDaySpec):
    headway: PositiveMinutes
    sections: PositiveCount
    passing_sections: PositiveCount
    arrival_gap: Minutes
    departure_gap: Minutes
    slow_share: Share
    slow_run: PositiveMinutes
    slow_dwell: Minutes = 0
    fast: Annotated[list[FastSpec], some()]


class InterlockedSpec(UsableDaySpec):
    running: PositiveMinutes
    token: Flag = False


class SingleTrackSpec(InterlockedSpec):
    pass


class OneKindSpec(UsableDaySpec):
    headway: PositiveMinutes


class KruegerSpec(MethodSpec):
    eastbound: PositiveMinutes
    westbound: PositiveMinutes
    loss: Minutes = 0
    efficiency: Share


class DemandSpec(DwellModelSpec):
    passengers: _Passengers
    trains: Size
    period: PeriodMinutes = 60
    scale_to: Annotated[list[Amount], some(100)] = Field(default_factory=list)


class BlockHeadwaySpec(UsableDaySpec):
    length: Size
    running: PositiveMinutes
    block_length: Size
    train_length: Amount
    margin: Amount | None = None
    dwell: Minutes | None = None
    demand: DemandSpec | None = None


class DwellsSpec(MethodSpec, DwellModelSpec):
    passengers: _Passengers


class ObservedSpec(Spec):
    passengers: Amount
    seconds: Size


class DwellFitSpec(MethodSpec):
    observed: Annotated[list[ObservedSpec], some(MAX_OBSERVATIONS)]
    thresholds: dict[Count, list[Amount]] = Field(default_factory=dict)
    door_seconds: Amount = DOOR_S


class UtilisationSpec(MethodSpec, UnusableSpec):
    pass


class AremaSpec(MethodSpec):
    headway: PositiveMinutes
    dwell: Minutes = 0
    period: PeriodMinutes = 1440
    efficiency: Share | None = None
    practical: Size | None = None


class BanverketSpec(MethodSpec):
    occupied: LongMinutes
    period: PeriodMinutes
    peak: Flag


class Uic406Spec(BanverketSpec):
    line_type: Annotated[LineType, one_of("mixed", "high-speed", "suburban")] = "mixed"


class TurnoutSpec(Spec):
    joining: PositiveMinutes
    distance: Size


class Tvm430Spec(MethodSpec):
    speed: Size
    train_length: Amount
    block_length: Size = 1500
    blocks: PositiveCount = 6
    headway: PositiveMinutes | None = None
    turnout: TurnoutSpec | None = None
    period: PeriodMinutes = OPERATING_MIN


class CallsSpec(Spec):
    all_calls: Size
    demand: Size
    all_demand: Size


class StopPatternSpec(MethodSpec):
    pattern: Annotated[list[Annotated[str, one_of("calling", "passing")]], some()] | None = None
    headway: PositiveMinutes | None = None
    dwell: Minutes | None = None
    gaps: Annotated[list[PositiveMinutes], some()] | None = None
    calls: Annotated[float | CallsSpec, or_mapping(Amount, amount_of, CallsSpec)] | None = None
    needed: Count | None = None
    round_to: Minutes = 0.5
    period: PeriodMinutes = OPERATING_MIN

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.pattern, self.headway, self.dwell).count(None) != (3 if self.gaps else 0):
            raise ValueError("give either gaps, or pattern with headway and dwell.")
        return self


METHODS: dict[str, type[MethodSpec]] = {
    "aggregate": AggregateSpec,
    "uic405": Uic405Spec,
    "yamagishi": YamagishiSpec,
    "korail-interlocked": InterlockedSpec,
    "korail-one-kind": OneKindSpec,
    "korail-single-track": SingleTrackSpec,
    "krueger": KruegerSpec,
    "block-headway": BlockHeadwaySpec,
    "dwell": DwellsSpec,
    "dwell-fit": DwellFitSpec,
    "utilisation": UtilisationSpec,
    "arema": AremaSpec,
    "uic406": Uic406Spec,
    "banverket": BanverketSpec,
    "tvm430": Tvm430Spec,
    "stop-pattern": StopPatternSpec,
}
