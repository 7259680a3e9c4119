"""A Netzgrafik-Editor file: a periodic timetable, given in minutes of the hour."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from functools import partial

from capopt.formats.files.document import Document
from capopt.formats.files.fields import validate
from capopt.formats.files.text import tidy
from capopt.formats.timetables.days import ANY_WEEK, ordinary_day
from capopt.formats.timetables.netzgrafik import spec
from capopt.formats.timetables.netzgrafik.legs import (
    Links,
    SectionLeg,
    by_id,
    journeys_of,
    leg_times,
    links_of,
    seconds_in,
)
from capopt.formats.timetables.source import Selection, Source, Station, Trip
from capopt.railway.durations import DAY_S, HOUR_S
from capopt.railway.errors import listing


def read_netzgrafik(document: Document, choice: Selection) -> Source:
    """Each trainrun runs all day, unless certain hours are asked for."""
    if "trainrunsections" in document.data:  # The editor's manual spells it so.
        document.data.setdefault("trainrunSections", document.data["trainrunsections"])
    graphic = validate(spec.Netzgrafik, document)
    _check_references(document, graphic)
    links, sections = links_of(graphic), defaultdict(list)
    for section in graphic.trainrunSections:
        sections[section.trainrunId].append(section)
    stations = {node.id: _station(node) for node in graphic.nodes}
    source = Source(document.file or "", stations, [], repeats=True, day=choice.day)
    for trainrun, days in _on_the_day(source, graphic, choice):
        journeys = list(journeys_of(sections[trainrun.id], links, trainrun.direction))
        # The editor counts the frequency's offset into consecutiveTime; other programs may not.
        latest_s = max((leg_times(document, legs[0])[0] for legs in journeys), default=0)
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
    for key, listed, does in (
        ("categoryId", graphic.metadata.trainrunCategories, "has no headway of its own"),
        ("trainrunTimeCategoryId", graphic.metadata.trainrunTimeCategories, "runs at all times"),
    ):
        source.warnings += [
            f'trainrun "{each.name}" {does}, as metadata lacks its {key}.'
            for each in graphic.trainruns
            if getattr(each, key) not in (None, *by_id(listed))
        ]
    strays = sections.keys() - by_id(graphic.trainruns).keys()
    source.leave_out(sorted(strays), "sections name these trainruns, which the file does not have")
    return source


def _name(metadata: spec.Metadata, trainrun: spec.Trainrun) -> str:
    category = by_id(metadata.trainrunCategories).get(trainrun.categoryId)
    return tidy(f"{category.shortName if category else ''} {trainrun.name}") or "train"


def _hours(metadata: spec.Metadata, trainrun: spec.Trainrun) -> spec.TimeCategory | None:
    return by_id(metadata.trainrunTimeCategories).get(trainrun.trainrunTimeCategoryId)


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
        if each.id in used and _headway_s(each, passes=True) > seconds_in(each.sectionHeadway)
    ]:
        yield f"The headway at nodes is the longer one, and is used, for: {listing(longer)}."
    if any(section.numberOfStops for section in graphic.trainrunSections):
        yield "Stops that a section only counts have no place or time, and stay inside run."


def _headway_s(category: spec.Category, *, passes: bool) -> int:
    at_nodes = (category.nodeHeadwayStop, category.nodeHeadwayNonStop if passes else None)
    return max(map(seconds_in, (category.sectionHeadway, *at_nodes)))


def _station(node: spec.Node) -> Station:
    short, full = tidy(node.betriebspunktName), tidy(node.fullName)
    return Station(node.id, full or short or node.id, (short,) if short else ())


def _check_references(document: Document, graphic: spec.Netzgrafik) -> None:
    nodes, frequencies = by_id(graphic.nodes), by_id(graphic.metadata.trainrunFrequencies)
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


def _trip(
    document: Document,
    metadata: spec.Metadata,
    trainrun: spec.Trainrun,
    legs: Sequence[SectionLeg],
    links: Links,
    latest_s: int,
) -> Trip:
    frequency = by_id(metadata.trainrunFrequencies)[trainrun.frequencyId]
    every_s, offset_s = seconds_in(frequency.frequency), seconds_in(frequency.offset)
    first_s = (leg_times(document, legs[0])[0] + offset_s * (latest_s < offset_s)) % every_s
    moved_s = first_s - leg_times(document, legs[0])[0]
    arrive_s, depart_s, passes = [first_s], [], []
    for step, leg in enumerate(legs):
        start_s, takes_s = leg_times(document, leg)
        dwell_s = (start_s + moved_s - arrive_s[-1]) % HOUR_S
        if step and not dwell_s and links[leg.section.id, leg.nodes[0]][1]:
            passes.append(step)
        depart_s.append(arrive_s[-1] + dwell_s)
        arrive_s.append(depart_s[-1] + takes_s)
    category = by_id(metadata.trainrunCategories).get(trainrun.categoryId)
    name, shifts_s = _name(metadata, trainrun), [range(0, DAY_S, every_s)]
    stations = (legs[0].nodes[0], *(leg.nodes[1] for leg in legs))
    headway_s = _headway_s(category, passes=bool(passes)) if category else None
    depart_s.append(arrive_s[-1])
    return Trip(name, name, stations, arrive_s, depart_s, passes, shifts_s, headway_s=headway_s)


def _within(interval: spec.Interval, first_s: int, every_s: int) -> range:
    """The shifts at which a trip starts within some hours of the day, both ends included."""
    start_s, end_s = (min(seconds_in(end), DAY_S) for end in (interval.start, interval.end))
    end_s += DAY_S * (end_s < start_s)
    return range(-((first_s - start_s) // every_s) * every_s, end_s - first_s + 1, every_s)
