"""Groups of classes that never meet, such as the two directions of a double line."""

from dataclasses import replace

from capopt.railway.instance import Instance
from capopt.railway.timetable import Timetable
from capopt.solvers.graph.assumptions import Premise
from capopt.solvers.graph.placing import assemble
from capopt.solvers.graph.traffic import Traffic


def independent_parts(traffic: Traffic) -> list[Instance]:
    """Trains meet only on a section: one direction's track, or one with a spacing for both."""
    instance = traffic.instance
    if not traffic.allows(Premise.SEPARATE_TRACKS):
        return [instance]
    groups: list[tuple[set[tuple[int, bool]], set[str]]] = []
    for each in instance.running:
        sections = range(min(each.route), max(each.route))
        track = {(s, each.forward or bool(traffic.spacings(s, False))) for s in sections}
        class_ids = {each.id}
        for group in [group for group in groups if not track.isdisjoint(group[0])]:
            groups.remove(group)
            track, class_ids = track | group[0], class_ids | group[1]
        groups.append((track, class_ids))
    return [
        replace(instance, classes=tuple(each for each in instance.classes if each.id in class_ids))
        for _, class_ids in groups
    ]


def joined(traffic: Traffic, timetables: list[Timetable]) -> Timetable:
    """The parts' timetables, which have one cycle, as one."""
    runs = ((train.class_id, train.times) for each in timetables for train in each.trains)
    return assemble(traffic, timetables[0].cycle_s, runs)


def part_of(timetable: Timetable, part: Instance) -> Timetable:
    counts = part.counts
    runs = ((train.class_id, train.times) for train in timetable.trains if train.class_id in counts)
    return assemble(Traffic(part), timetable.cycle_s, runs)
