"""An instance's `headways` as an array, since the table may have a million entries."""

import numpy as np
from numpy.typing import NDArray

from capopt.railway.instance import Instance

Floats = NDArray[np.float64]


class GapMatrix:
    """`seconds[leader, follower]` for the classes that the table names; NaN where it gives none.

    A gap table names every class, and fills in its top-level headway.
    """

    def __init__(self, instance: Instance) -> None:
        table = instance.headways_s
        named = set(table).union(*table.values()) if instance.line else set(instance.counts)
        ids = [each.id for each in instance.classes if each.id in named]
        self.index = {class_id: place for place, class_id in enumerate(ids)}
        default_s = None if instance.line else instance.headway_s
        self.seconds: Floats = np.full(
            (len(ids),) * 2, np.nan if default_s is None else default_s, float
        )
        for leader, row in table.items():
            followers = [self.index[follower] for follower in row]
            self.seconds[self.index[leader], followers] = list(row.values())
        self._excess: tuple[int, Floats] | None = None

    def excess(self, headway_s: int) -> Floats:
        """How far each pair's own headway lies above a section's."""
        if self._excess is None or self._excess[0] != headway_s:
            self._excess = headway_s, np.fmax(self.seconds - headway_s, 0)
        return self._excess[1]
