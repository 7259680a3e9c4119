"""A trainrun's sections, chained into the legs that it runs, with their times."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, TypeVar

from capopt.formats.files.document import Document
from capopt.formats.timetables.netzgrafik import spec
from capopt.railway.durations import HOUR_S, whole_seconds
from capopt.railway.errors import InputError

_Item = TypeVar("_Item", bound=spec.Item)
Links = dict[tuple[str, str], tuple[spec.TrainrunSection, bool]]
"""By a section and one of its nodes: the section that goes on, and whether without a stop."""


class SectionLeg(NamedTuple):
    """A section as a train runs it."""

    section: spec.TrainrunSection
    forward: bool

    @property
    def nodes(self) -> tuple[str, str]:
        ends = (self.section.sourceNodeId, self.section.targetNodeId)
        return ends if self.forward else (ends[1], ends[0])


def by_id(items: Iterable[_Item]) -> dict[str | None, _Item]:
    return {item.id: item for item in items}


def links_of(graphic: spec.Netzgrafik) -> Links:
    """Transitions join sections. At a node with no ports, a trainrun's two sections do."""
    sections, meeting = by_id(graphic.trainrunSections), defaultdict(list)
    for section in graphic.trainrunSections:
        for node_id in {section.sourceNodeId, section.targetNodeId}:
            meeting[node_id, section.trainrunId].append(section)
    portless = {node.id for node in graphic.nodes if not node.ports}
    joins = [(key[0], pair, False) for key, pair in meeting.items() if key[0] in portless]
    for node in graphic.nodes:
        ports = {port.id: sections.get(port.trainrunSectionId) for port in node.ports}
        for each in node.transitions:
            pair = [found for port in (each.port1Id, each.port2Id) if (found := ports.get(port))]
            joins.append((node.id, pair, each.isNonStopTransit))
    links: Links = {}
    for node_id, pair, non_stop in joins:
        if len(pair) == 2 and all(one in meeting[node_id, pair[0].trainrunId] for one in pair):
            links[pair[0].id, node_id] = (pair[1], non_stop)
            links[pair[1].id, node_id] = (pair[0], non_stop)
    return links


def journeys_of(
    sections: Sequence[spec.TrainrunSection], links: Links, way: str
) -> Iterator[list[SectionLeg]]:
    """Each chain of sections, there and back. A ring, which has no end, starts anywhere."""
    legs = [SectionLeg(section, forward) for forward in (True, False) for section in sections]
    legs.sort(key=lambda leg: (leg.section.id, leg.nodes[0]) in links)
    done: set[str] = set()
    for leg in legs:
        chain = []
        while leg.section.id not in done:
            done.add(leg.section.id)
            chain.append(leg)
            if link := links.get((leg.section.id, leg.nodes[1])):
                leg = SectionLeg(link[0], link[0].sourceNodeId == leg.nodes[1])
        if chain:
            yield chain
            if way != "one_way":
                yield [SectionLeg(each.section, not each.forward) for each in reversed(chain)]


def seconds_in(minutes: Decimal | None) -> int:
    return whole_seconds(60 * Fraction(minutes or 0))


def leg_times(document: Document, leg: SectionLeg) -> tuple[int, int]:
    """When a leg starts, in the trainrun's first period, and how long it takes."""
    section = leg.section
    depart, arrive = section.targetDeparture, section.sourceArrival
    travel = section.backwardTravelTime or section.travelTime
    if leg.forward:
        depart, arrive, travel = section.sourceDeparture, section.targetArrival, section.travelTime
    if depart is None or arrive is None:
        message = f"section {section.id} is run both ways, but lacks the times of the way back."
        raise InputError(f"{message} Add targetDeparture and sourceArrival.", document.file)
    # The minutes of the hour are what the planner sees; the other fields supply the hours.
    start_s = _same_minute(seconds_in(depart.time), seconds_in(depart.consecutiveTime))
    within_s = seconds_in(arrive.time - depart.time) % HOUR_S
    return start_s, _same_minute(within_s, seconds_in(travel.time if travel else None))


def _same_minute(minute_s: int, near_s: int) -> int:
    return minute_s + max(0, round((near_s - minute_s) / HOUR_S)) * HOUR_S
