"""A Netzgrafik-Editor file: a periodic timetable, given in minutes of the hour."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple, TypeVar

from capopt.formats.files.document import Document, parse_document
from capopt.formats.files.fields import validate
from capopt.formats.files.text import read_text, tidy
from capopt.formats.timetables import netzgrafik_spec as spec
from capopt.formats.timetables.source import Source, Station, Trip
from capopt.railway.durations import DAY_S, HOUR_S, whole_seconds
from capopt.railway.errors import InputError

_Item = TypeVar("_Item", bound=spec.Item)
_Links = dict[tuple[str, str], tuple[spec.Section, bool]]
"""By a section and one of its nodes: the section that goes on, and whether without a stop."""


class _Leg(NamedTuple):
    """A section as a train runs it."""

    section: spec.Section
    forward: bool

    @property
    def nodes(self) -> tuple[str, str]:
        ends = (self.section.sourceNodeId, self.section.targetNodeId)
        return ends if self.forward else (ends[1], ends[0])


def read_netzgrafik(path: Path, *, by_time_of_day: bool) -> Source:
    """Each trainrun runs all day, unless `by_time_of_day` holds it to its own hours."""
    document = parse_document(read_text(path), str(path), is_json=True)
    if not isinstance(document.data, dict) or "trainruns" not in document.data:
        message = "this JSON has no trainruns, so it is not a Netzgrafik-Editor export."
        raise InputError(message, str(path))
    if "trainrunsections" in document.data:  # The editor's manual spells it so.
        document.data.setdefault("trainrunSections", document.data["trainrunsections"])
    graphic = validate(spec.Netzgrafik, document)
    _check_references(document, graphic)
    links, sections = _links(graphic), defaultdict(list)
    for section in graphic.trainrunSections:
        sections[section.trainrunId].append(section)
    trips = [
        trip
        for trainrun in graphic.trainruns
        for legs in _journeys(sections[trainrun.id], links, trainrun.direction)
        if (trip := _trip(document, graphic.metadata, trainrun, legs, links, by_time_of_day))
    ]
    stations = {node.id: _station(node) for node in graphic.nodes}
    # Some planners draw a fast train through the nodes that it passes, and some straight past.
    lists_passes = any(trip.passes for trip in trips)
    return Source(str(path), stations, trips, repeats=True, lists_passes=lists_passes)


def _station(node: spec.Node) -> Station:
    short, full = tidy(node.betriebspunktName), tidy(node.fullName)
    return Station(node.id, full or short or node.id, (short,) if short else ())


def _by_id(items: Iterable[_Item]) -> dict[str | None, _Item]:
    return {item.id: item for item in items}


def _check_references(document: Document, graphic: spec.Netzgrafik) -> None:
    nodes, frequencies = _by_id(graphic.nodes), _by_id(graphic.metadata.trainrunFrequencies)
    for number, section in enumerate(graphic.trainrunSections):
        for node in {section.sourceNodeId, section.targetNodeId} - nodes.keys():
            message = f"section {section.id} names node {node}, which is not in nodes. Add it."
            raise document.error(["trainrunSections", number], message)
    for number, each in enumerate(graphic.nodes):
        joined = {port for one in each.transitions for port in (one.port1Id, one.port2Id)}
        for port in joined - {port.id for port in each.ports}:
            message = f"a transition of node {each.id} names port {port}, which it does not have."
            raise document.error(["nodes", number, "transitions"], f"{message} Export it again.")
    for number, trainrun in enumerate(graphic.trainruns):
        frequency = frequencies.get(trainrun.frequencyId)
        if frequency is None or frequency.frequency < 1:
            message = f'trainrun "{trainrun.name}" has frequencyId {trainrun.frequencyId}'
            remedy = "Add it to metadata, with a frequency of a minute or more."
            raise document.error(["trainruns", number, "frequencyId"], f"{message}. {remedy}")


def _links(graphic: spec.Netzgrafik) -> _Links:
    """Transitions join sections. At a node with no ports, a trainrun's two sections do."""
    sections, meeting = _by_id(graphic.trainrunSections), defaultdict(list)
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
    links: _Links = {}
    for node_id, pair, non_stop in joins:
        if len(pair) == 2 and all(one in meeting[node_id, pair[0].trainrunId] for one in pair):
            links[pair[0].id, node_id] = (pair[1], non_stop)
            links[pair[1].id, node_id] = (pair[0], non_stop)
    return links


def _journeys(sections: Sequence[spec.Section], links: _Links, way: str) -> Iterator[list[_Leg]]:
    """Each chain of sections, there and back. A ring, which has no end, starts anywhere."""
    legs = [_Leg(section, forward) for forward in (True, False) for section in sections]
    legs.sort(key=lambda leg: (leg.section.id, leg.nodes[0]) in links)
    done: set[str] = set()
    for leg in legs:
        chain = []
        while leg.section.id not in done:
            done.add(leg.section.id)
            chain.append(leg)
            if link := links.get((leg.section.id, leg.nodes[1])):
                leg = _Leg(link[0], link[0].sourceNodeId == leg.nodes[1])
        if chain:
            yield chain
            if way.lower() != "one_way":
                yield [_Leg(each.section, not each.forward) for each in reversed(chain)]


def _seconds(minutes: Decimal | None) -> int:
    return whole_seconds(60 * Fraction(minutes or 0))


def _times(document: Document, leg: _Leg) -> tuple[int, int]:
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
    start_s = _same_minute(_seconds(depart.time), _seconds(depart.consecutiveTime))
    within_s = _seconds(arrive.time - depart.time) % HOUR_S
    return start_s, _same_minute(within_s, _seconds(travel.time if travel else None))


def _same_minute(minute_s: int, near_s: int) -> int:
    return minute_s + max(0, round((near_s - minute_s) / HOUR_S)) * HOUR_S


def _trip(
    document: Document,
    metadata: spec.Metadata,
    trainrun: spec.Trainrun,
    legs: Sequence[_Leg],
    links: _Links,
    by_time_of_day: bool,
) -> Trip | None:
    frequency = _by_id(metadata.trainrunFrequencies)[trainrun.frequencyId]
    every_s, offset_s = _seconds(frequency.frequency), _seconds(frequency.offset)
    first_s = (_times(document, legs[0])[0] + offset_s) % every_s
    moved_s = first_s - _times(document, legs[0])[0]
    arrive_s, depart_s, passes = [first_s], [], []
    for step, leg in enumerate(legs):
        start_s, takes_s = _times(document, leg)
        dwell_s = (start_s + moved_s - arrive_s[-1]) % HOUR_S
        if step and not dwell_s and links[leg.section.id, leg.nodes[0]][1]:
            passes.append(step)
        depart_s.append(arrive_s[-1] + dwell_s)
        arrive_s.append(depart_s[-1] + takes_s)
    shifts_s = [range(0, DAY_S, every_s)]
    hours = _by_id(metadata.trainrunTimeCategories).get(trainrun.trainrunTimeCategoryId)
    if by_time_of_day and hours and hours.dayTimeInterval:
        shifts_s = [_within(each, first_s, every_s) for each in hours.dayTimeInterval]
    if not any(shifts_s):
        return None
    category = _by_id(metadata.trainrunCategories).get(trainrun.categoryId)
    name = tidy(f"{category.shortName if category else ''} {trainrun.name}") or "train"
    stations = (legs[0].nodes[0], *(leg.nodes[1] for leg in legs))
    headway_s = _seconds(category.sectionHeadway if category else None) or None
    depart_s.append(arrive_s[-1])
    return Trip(name, name, stations, arrive_s, depart_s, passes, shifts_s, headway_s=headway_s)


def _within(interval: spec.Interval, first_s: int, every_s: int) -> range:
    """The shifts at which a trip starts within some hours of the day."""
    start_s, end_s = (min(_seconds(end), DAY_S) for end in (interval.start, interval.end))
    end_s += DAY_S * (end_s < start_s)
    return range(-((first_s - start_s) // every_s) * every_s, end_s - first_s, every_s)
