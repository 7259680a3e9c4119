"""A Netzgrafik-Editor file: a periodic timetable, given in minutes of the hour."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import NamedTuple, TypeVar

from capopt.formats.files.document import Document
from capopt.formats.files.fields import validate
from capopt.formats.files.text import tidy
from capopt.formats.timetables import netzgrafik_spec as spec
from capopt.formats.timetables.days import ANY_WEEK, ordinary_day
from capopt.formats.timetables.source import Selection, Source, Station, Trip
from capopt.railway.durations import DAY_S, HOUR_S, whole_seconds
from capopt.railway.errors import InputError, listing

_Item = TypeVar("_Item", bound=spec.Item)
_Links = dict[tuple[str, str], tuple[spec.TrainrunSection, bool]]
"""By a section and one of its nodes: the section that goes on, and whether without a stop."""


class _Leg(NamedTuple):
    """A section as a train runs it."""

    section: spec.TrainrunSection
    forward: bool

    @property
    def nodes(self) -> tuple[str, str]:
        ends = (self.section.sourceNodeId, self.section.targetNodeId)
        return ends if self.forward else (ends[1], ends[0])


def read_netzgrafik(document: Document, choice: Selection) -> Source:
    """Each trainrun runs all day, unless certain hours are asked for."""
    if "trainrunsections" in document.data:  # The editor's manual spells it so.
        document.data.setdefault("trainrunSections", document.data["trainrunsections"])
    graphic = validate(spec.Netzgrafik, document)
    _check_references(document, graphic)
    links, sections = _links(graphic), defaultdict(list)
    for section in graphic.trainrunSections:
        sections[section.trainrunId].append(section)
    stations = {node.id: _station(node) for node in graphic.nodes}
    source = Source(document.file or "", stations, [], repeats=True, day=choice.day)
    for trainrun, days in _on_the_day(source, graphic, choice):
        journeys = list(_journeys(sections[trainrun.id], links, trainrun.direction))
        # The editor counts the frequency's offset into consecutiveTime; other programs may not.
        latest_s = max((_times(document, legs[0])[0] for legs in journeys), default=0)
        for legs in journeys:
            trip = _trip(document, graphic.metadata, trainrun, legs, links, latest_s)
            hours = _hours(graphic.metadata, trainrun)
            if choice.by_time_of_day and hours and hours.dayTimeInterval:
                first_s, every_s = trip.depart_s[0], trip.shifts_s[0].step
                shifts_s = [_within(each, first_s, every_s) for each in hours.dayTimeInterval]
                trip = replace(trip, shifts_s=shifts_s)
            source.trips += [replace(trip, days=days)] if any(trip.shifts_s) else []
    # Some planners draw a fast train through the nodes that it passes, and some straight past.
    source.lists_passes = any(trip.passes for trip in source.trips)
    source.notes += _notes(graphic, choice)
    unused = (each for each in graphic.trainruns if not sections[each.id])
    source.leave_out((_name(graphic.metadata, each) for each in unused), "they have no sections")
    strays = sections.keys() - _by_id(graphic.trainruns).keys()
    source.leave_out(sorted(strays), "sections name these trainruns, which the file does not have")
    return source


def _name(metadata: spec.Metadata, trainrun: spec.Trainrun) -> str:
    category = _by_id(metadata.trainrunCategories).get(trainrun.categoryId)
    return tidy(f"{category.shortName if category else ''} {trainrun.name}") or "train"


def _hours(metadata: spec.Metadata, trainrun: spec.Trainrun) -> spec.TimeCategory | None:
    return _by_id(metadata.trainrunTimeCategories).get(trainrun.trainrunTimeCategoryId)


def _on_the_day(
    source: Source, graphic: spec.Netzgrafik, choice: Selection
) -> Iterator[tuple[spec.Trainrun, tuple[int, ...]]]:
    """The trainruns of the day that is asked for, or else of an ordinary one, with their days."""

    def runs(trainrun: spec.Trainrun, day: date) -> bool:
        hours = _hours(graphic.metadata, trainrun)
        return not (hours and hours.weekday) or day.isoweekday() in hours.weekday

    counts = {day: sum(runs(each, day) for each in graphic.trainruns) for day in ANY_WEEK}
    day = choice.day or ordinary_day(counts) or ANY_WEEK[0]
    if others := [_name(graphic.metadata, e) for e in graphic.trainruns if not runs(e, day)]:
        source.notes.append(
            f"The days differ. Took {day:%A}, which leaves out {listing(others)}; --date takes "
            "another day."
        )
    for trainrun in graphic.trainruns:
        if days := choice.days(day, partial(runs, trainrun)):
            yield trainrun, days


def _notes(graphic: spec.Netzgrafik, choice: Selection) -> Iterator[str]:
    metadata = graphic.metadata
    limits = [
        (_name(metadata, e), hours) for e in graphic.trainruns if (hours := _hours(metadata, e))
    ]
    if occasional := [name for name, hours in limits if hours.weekday == []]:
        yield f"Included, though they run only now and then: {listing(occasional)}."
    if not choice.by_time_of_day and (peak := [n for n, hours in limits if hours.dayTimeInterval]):
        yield f"Included, though they run only at certain hours: {listing(peak)}. See --between."
    used = {each.categoryId for each in graphic.trainruns}
    if longer := [
        each.shortName
        for each in metadata.trainrunCategories
        if each.id in used and _headway_s(each, passes=True) > _seconds(each.sectionHeadway)
    ]:
        yield f"The headway at nodes is the longer one, and is used, for: {listing(longer)}."
    if any(section.numberOfStops for section in graphic.trainrunSections):
        yield "Stops that a section only counts have no place or time, and stay inside run."


def _headway_s(category: spec.Category, *, passes: bool) -> int:
    at_nodes = (category.nodeHeadwayStop, category.nodeHeadwayNonStop if passes else None)
    return max(map(_seconds, (category.sectionHeadway, *at_nodes)))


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


def _journeys(
    sections: Sequence[spec.TrainrunSection], links: _Links, way: str
) -> Iterator[list[_Leg]]:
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
            if way != "one_way":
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
    latest_s: int,
) -> Trip:
    frequency = _by_id(metadata.trainrunFrequencies)[trainrun.frequencyId]
    every_s, offset_s = _seconds(frequency.frequency), _seconds(frequency.offset)
    first_s = (_times(document, legs[0])[0] + offset_s * (latest_s < offset_s)) % every_s
    moved_s = first_s - _times(document, legs[0])[0]
    arrive_s, depart_s, passes = [first_s], [], []
    for step, leg in enumerate(legs):
        start_s, takes_s = _times(document, leg)
        dwell_s = (start_s + moved_s - arrive_s[-1]) % HOUR_S
        if step and not dwell_s and links[leg.section.id, leg.nodes[0]][1]:
            passes.append(step)
        depart_s.append(arrive_s[-1] + dwell_s)
        arrive_s.append(depart_s[-1] + takes_s)
    category = _by_id(metadata.trainrunCategories).get(trainrun.categoryId)
    name, shifts_s = _name(metadata, trainrun), [range(0, DAY_S, every_s)]
    stations = (legs[0].nodes[0], *(leg.nodes[1] for leg in legs))
    headway_s = _headway_s(category, passes=bool(passes)) if category else None
    depart_s.append(arrive_s[-1])
    return Trip(name, name, stations, arrive_s, depart_s, passes, shifts_s, headway_s=headway_s)


def _within(interval: spec.Interval, first_s: int, every_s: int) -> range:
    """The shifts at which a trip starts within some hours of the day, both ends included."""
    start_s, end_s = (min(_seconds(end), DAY_S) for end in (interval.start, interval.end))
    end_s += DAY_S * (end_s < start_s)
    return range(-((first_s - start_s) // every_s) * every_s, end_s - first_s + 1, every_s)
