"""Following trains on each section under absolute block."""

from collections.abc import Iterator

from capopt.railway.checker.conflict import Conflict
from capopt.railway.checker.movements import Movements


def check(movements: Movements) -> Iterator[Conflict]:
    for place, section in enumerate(movements.line.sections):
        if section.absolute_block:
            yield from movements.not_yet_cleared(9, place, opposing=False)
