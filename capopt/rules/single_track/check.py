"""Opposing trains on each section of single track."""

from collections.abc import Iterator

from capopt.railway.checker.conflict import Conflict
from capopt.railway.checker.movements import Movements


def check(movements: Movements) -> Iterator[Conflict]:
    for section in movements.close_places[0]:
        if movements.line.sections[section].tracks == 1:
            yield from movements.not_yet_cleared(5, section, opposing=True)
