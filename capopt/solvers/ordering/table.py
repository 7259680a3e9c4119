"""A gap table as arrays, and tours through it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from capopt.railway.instance import Instance

Ints = NDArray[np.int64]

NEVER = 10**12
"""The gap of a pair that cannot occur."""


@dataclass(frozen=True)
class GapTable:
    """`gaps_s[i, j]` is the least time from a train of class i to a next one of class j."""

    class_ids: tuple[str, ...]
    gaps_s: Ints

    def counts(self, instance: Instance) -> Ints:
        counts = instance.counts
        return np.array([counts[class_id] for class_id in self.class_ids], dtype=np.int64)

    def among(self, class_ids: Sequence[str]) -> "GapTable":
        place = {class_id: number for number, class_id in enumerate(self.class_ids)}
        kept = [class_id for class_id in class_ids if class_id in place]
        rows = [place[class_id] for class_id in kept]
        return GapTable(tuple(kept), self.gaps_s[np.ix_(rows, rows)])


def stated_table(instance: Instance) -> GapTable:
    """The table of a gap table file, for the classes that have trains."""
    ids = tuple(each.id for each in instance.running)
    default_s = NEVER if instance.headway_s is None else instance.headway_s
    rows = [instance.headways_s.get(class_id, {}) for class_id in ids]
    gaps_s = [[row.get(class_id, default_s) for class_id in ids] for row in rows]
    return GapTable(ids, np.array(gaps_s, dtype=np.int64).reshape(len(ids), len(ids)))


def tour_s(gaps_s: Ints, tour: Sequence[int]) -> int:
    visits = np.asarray(tour)
    return int(gaps_s[visits, np.roll(visits, -1)].sum())


def alike_groups(gaps_s: Ints, counts: Ints) -> list[list[int]]:
    """Classes that can stand in for each other: equal rows and columns, and one gap among them."""
    size = len(counts)
    off_diagonal = ~np.eye(size, dtype=bool)
    rows = np.sort(gaps_s[off_diagonal].reshape(size, size - 1))
    columns = np.sort(gaps_s.T[off_diagonal].reshape(size, size - 1))
    candidates: dict[bytes, list[list[int]]] = defaultdict(list)
    groups = []
    for one in range(size):
        similar = candidates[rows[one].tobytes() + columns[one].tobytes()]
        for group in similar[-8:]:
            if _interchangeable(gaps_s, counts, group[0], one):
                group.append(one)
                break
        else:
            similar.append([one])
            groups.append(similar[-1])
    return groups


def _interchangeable(gaps_s: Ints, counts: Ints, one: int, other: int) -> bool:
    between_s = gaps_s[one, other]
    own = all(counts[each] == 1 or gaps_s[each, each] == between_s for each in (one, other))
    same = (gaps_s[one] == gaps_s[other]) & (gaps_s[:, one] == gaps_s[:, other])
    same[[one, other]] = True
    return bool(own and gaps_s[other, one] == between_s and same.all())
