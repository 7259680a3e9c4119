"""Trains that run alike, gathered into named classes."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from capopt.studies.importing.journeys import Journey, Shape


@dataclass
class TrainGroup:
    """The trains of one class; after merging, some may have had other times than `shape`."""

    shape: Shape
    journeys: list[Journey]
    id: str = ""

    @property
    def kind(self) -> str:
        """What most of its trains are called, or else the name of its only train."""
        trips = [each.piece.trip for each in self.journeys]
        if kinds := Counter(trip.kind for trip in trips if trip.kind):
            return kinds.most_common(1)[0][0]
        names = {trip.id for trip in trips}
        return (len(names) == 1 and names.pop()) or "train"


def gather(
    journeys: Sequence[Journey], *, keep_kinds: bool, merge_s: int | None
) -> list[TrainGroup]:
    """The classes: forward ones first, and in each direction the longest and busiest first."""
    alike = defaultdict(list)
    for journey in sorted(journeys, key=lambda journey: journey.start_s):
        alike[journey.shape, keep_kinds and journey.piece.trip.kind].append(journey)
    groups = [TrainGroup(shape, members) for (shape, _), members in alike.items()]
    groups.sort(key=_importance)
    if merge_s is not None:
        groups = sorted(_merged(groups, merge_s), key=_importance)
    _name(groups)
    return groups


def _importance(group: TrainGroup) -> tuple[int, int, int]:
    return -group.shape.route.step, -len(group.shape.route), -len(group.journeys)


def _merged(groups: Sequence[TrainGroup], within_s: int) -> list[TrainGroup]:
    """A class joins the busiest that has its stops and, at every point, nearly its times."""
    kept: dict[object, list[TrainGroup]] = defaultdict(list)
    for group in groups:
        rivals = kept[group.shape.route, tuple(dwell is None for dwell in group.shape.dwell_s)]
        times_s = group.shape.times_s
        for rival in rivals:
            if all(
                abs(a - b) <= within_s for a, b in zip(times_s, rival.shape.times_s, strict=True)
            ):
                rival.journeys += group.journeys
                break
        else:
            rivals.append(group)
    return [group for rivals in kept.values() for group in rivals]


def _name(groups: Sequence[TrainGroup]) -> None:
    """The first class of a kind has its plain name; the others get -2, -3 or -back."""
    kinds = {group.kind for group in groups}
    forward = {group.kind for group in groups if group.shape.route.step > 0}
    used: set[str] = set()
    for group in groups:
        kind = group.kind
        stem = f"{kind}-back" if group.shape.route.step < 0 and kind in forward else kind
        group.id, number = stem, 1
        while group.id in used or (group.id != kind and group.id in kinds):
            number += 1
            group.id = f"{stem}-{number}"
        used.add(group.id)
