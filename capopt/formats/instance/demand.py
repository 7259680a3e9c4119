"""The two values of an instance file that may be given as the inputs of a formula."""

from fractions import Fraction
from typing import Annotated, Any, Self

from pydantic import Field, PlainValidator, model_validator

from capopt import formulas
from capopt.formats.files.fields import Count, Duration, Spec, text_of
from capopt.formats.methods.fields import (
    Amount,
    LongMinutes,
    Minutes,
    PositiveCount,
    Share,
    Size,
    in_file_words,
    long_minutes_of,
    nested,
    or_mapping,
    share_of,
)
from capopt.formulas.dwell import CHOSEN_MODEL, DOOR_S
from capopt.formulas.ranges import steady
from capopt.railway.durations import parse_duration, whole_seconds
from capopt.railway.errors import InputError
from capopt.railway.limits import MAX_DURATION_S


class DwellModelSpec(Spec):
    model: Count = Field(CHOSEN_MODEL, description="Which of the eight dwell models.")
    thresholds: list[Amount] | None = Field(None, description="Where each of its pieces ends.")
    door_seconds: Amount = Field(DOOR_S, description="Opening and closing the doors.")

    def dwell_s(self, passengers: float) -> float:
        return formulas.dwell_s(
            passengers, model=self.model, thresholds=self.thresholds, door_s=self.door_seconds
        )


class PassengersSpec(DwellModelSpec):
    """A stop whose dwell comes from its passengers."""

    passengers: Amount = Field(description="Boarding and alighting, for one train.")


class MaintenanceSpec(Spec):
    """The work on the track. The defaults are those of Ki, Park, Kim and Kim."""

    track_km: Amount = Field(description="Length of all the track to be tamped.")
    cycles: Amount = Field(description="Times a year that it is tamped.")
    machines: PositiveCount = Field(description="Tamping machines.")
    machine_speed: Size = Field(1.1, description="Their working speed, in km/h.")
    work_days: Size = Field(180, description="Days a year on which they work.")
    ballast: LongMinutes = Field(60, description="Minutes a day of ballast cleaning.")
    ancillary: LongMinutes = Field(180, description="Minutes a day of preparation and power work.")
    station_spacing: Amount = Field(7.36, description="Mean km between stations with sidings.")
    travel_speed: Size = Field(25, description="Speed on the way to the site, in km/h.")
    variation: Amount = Field(0.02, description="Share added to the sum.")

    @property
    def tamping_min(self) -> int:
        return formulas.tamping_min(
            track_km=self.track_km,
            cycles=self.cycles,
            machines=self.machines,
            machine_speed_kmh=self.machine_speed,
            work_days=self.work_days,
        )

    @property
    def travel_min(self) -> int:
        return formulas.travel_min(
            station_spacing_km=self.station_spacing, travel_speed_kmh=self.travel_speed
        )

    @property
    def minutes(self) -> float:
        return formulas.maintenance_min(
            tamping_min=self.tamping_min,
            ballast_min=self.ballast,
            ancillary_min=self.ancillary,
            travel_min=self.travel_min,
            variation=self.variation,
        )


class ReserveSpec(Spec):
    """The reserve for delays: give per_train, or total and trains_run."""

    trains: Amount = Field(description="Most trains a day.")
    per_train: Minutes | None = Field(None, description="Mean minutes of delay a train.")
    total: LongMinutes | None = Field(None, description="Minutes of delay on record.")
    trains_run: Size | None = Field(None, description="Trains in that record.")

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        record = (self.total, self.trains_run)
        if record.count(None) != (0 if self.per_train is None else 2):
            raise ValueError("give either per_train, or both total and trains_run.")
        return self

    @property
    def per_train_min(self) -> float:
        if self.total is None or self.trains_run is None:
            return self.per_train or 0
        return formulas.mean_delay_min(total_min=self.total, trains_run=self.trains_run)

    @property
    def minutes(self) -> float:
        return formulas.delay_reserve_min(per_train_min=self.per_train_min, trains=self.trains)


class UnusableSpec(Spec):
    """What takes the day's time from trains: each in minutes a day, or as its own inputs."""

    maintenance: Annotated[
        float | MaintenanceSpec, or_mapping(LongMinutes, long_minutes_of, MaintenanceSpec)
    ]
    delay: Annotated[float | ReserveSpec, or_mapping(LongMinutes, long_minutes_of, ReserveSpec)] = 0

    @property
    def maintenance_min(self) -> float:
        given = self.maintenance
        return given.minutes if isinstance(given, MaintenanceSpec) else given

    @property
    def delay_min(self) -> float:
        return self.delay.minutes if isinstance(self.delay, ReserveSpec) else self.delay

    @property
    def share(self) -> float:
        return formulas.usable_share(maintenance_min=self.maintenance_min, delay_min=self.delay_min)


def _dwell(value: Any) -> int:
    if not isinstance(value, dict):
        return parse_duration(text_of(value))
    stop = nested(PassengersSpec, value)
    try:
        seconds = whole_seconds(Fraction(steady(stop.dwell_s(stop.passengers))))
    except InputError as error:
        raise ValueError(in_file_words(error)) from None
    if seconds > MAX_DURATION_S:
        raise ValueError(f"the dwell would be {seconds:,} s. Check passengers and door_seconds.")
    return seconds


def utilisation_of(value: Any) -> float:
    if not isinstance(value, dict):
        return share_of(value)
    try:
        return nested(UnusableSpec, value).share
    except InputError as error:
        raise ValueError(in_file_words(error)) from None


DwellSpec = Annotated[int, PlainValidator(_dwell, json_schema_input_type=Duration | PassengersSpec)]
"""Validates to whole seconds."""

UtilisationSpec = Annotated[
    float, PlainValidator(utilisation_of, json_schema_input_type=Share | UnusableSpec)
]
"""Validates to a share above 0 and up to 1."""
