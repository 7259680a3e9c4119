"""The keys of a Netzgrafik-Editor file that capopt reads; times are minutes.

Older files have no `direction`, `backwardTravelTime` or frequency `offset`, and those from
other programs may have no ports, transitions or `consecutiveTime`.
"""

from typing import Annotated

from pydantic import ConfigDict, Field

from capopt.formats.files.fields import Flag, Id, NonNegative, Number, Positive, Spec, one_of


class _Part(Spec):
    model_config = ConfigDict(extra="ignore")


class Item(_Part):
    id: Id


class Time(_Part):
    time: Number
    consecutiveTime: Number | None = None


class Port(Item):
    trainrunSectionId: Id


class Transition(_Part):
    port1Id: Id
    port2Id: Id
    isNonStopTransit: Flag = False


class Node(Item):
    betriebspunktName: str = ""
    fullName: str = ""
    ports: list[Port] = Field(default_factory=list)
    transitions: list[Transition] = Field(default_factory=list)


class TrainrunSection(Item):
    trainrunId: Id
    sourceNodeId: Id
    targetNodeId: Id
    sourceDeparture: Time
    targetArrival: Time
    targetDeparture: Time | None = None
    sourceArrival: Time | None = None
    travelTime: Time | None = None
    backwardTravelTime: Time | None = None
    numberOfStops: NonNegative | None = None


class Trainrun(Item):
    name: str = ""
    categoryId: Id | None = None
    frequencyId: Id
    trainrunTimeCategoryId: Id | None = None
    direction: Annotated[str, one_of("round_trip", "one_way")] = "round_trip"


class Category(Item):
    shortName: str = ""
    sectionHeadway: NonNegative | None = None
    nodeHeadwayStop: NonNegative | None = None
    nodeHeadwayNonStop: NonNegative | None = None


class Frequency(Item):
    frequency: Positive
    offset: Number | None = None


class Interval(_Part):
    start: NonNegative = Field(alias="from")
    end: NonNegative = Field(alias="to")


class TimeCategory(Item):
    """`weekday` counts Monday as 1. With none, the trainrun runs now and then."""

    weekday: list[Number] | None = None
    dayTimeInterval: list[Interval] = Field(default_factory=list)


class Metadata(_Part):
    trainrunCategories: list[Category] = Field(default_factory=list)
    trainrunFrequencies: list[Frequency]
    trainrunTimeCategories: list[TimeCategory] = Field(default_factory=list)


class Netzgrafik(_Part):
    nodes: list[Node]
    trainrunSections: list[TrainrunSection]
    trainruns: list[Trainrun]
    metadata: Metadata
