"""The keys of a Netzgrafik-Editor file that capopt reads; times are minutes.

Older files have no `direction`, `backwardTravelTime` or frequency `offset`, and those from
other programs may have no ports, transitions or `consecutiveTime`.
"""

from pydantic import ConfigDict, Field

from capopt.formats.files.fields import Flag, Id, NonNegative, Number, Positive, Spec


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


class Section(Item):
    trainrunId: Id
    sourceNodeId: Id
    targetNodeId: Id
    sourceDeparture: Time
    targetArrival: Time
    targetDeparture: Time | None = None
    sourceArrival: Time | None = None
    travelTime: Time | None = None
    backwardTravelTime: Time | None = None


class Trainrun(Item):
    name: str = ""
    categoryId: Id | None = None
    frequencyId: Id
    trainrunTimeCategoryId: Id | None = None
    direction: str = "round_trip"


class Category(Item):
    shortName: str = ""
    sectionHeadway: NonNegative | None = None


class Frequency(Item):
    frequency: Positive
    offset: Number | None = None


class Interval(_Part):
    start: NonNegative = Field(alias="from")
    end: NonNegative = Field(alias="to")


class TimeCategory(Item):
    dayTimeInterval: list[Interval] = Field(default_factory=list)


class Metadata(_Part):
    trainrunCategories: list[Category] = Field(default_factory=list)
    trainrunFrequencies: list[Frequency]
    trainrunTimeCategories: list[TimeCategory] = Field(default_factory=list)


class Netzgrafik(_Part):
    nodes: list[Node]
    trainrunSections: list[Section]
    trainruns: list[Trainrun]
    metadata: Metadata
