"""Random entry delays."""

import numpy as np

from capopt.railway.instance import Instance
from capopt.railway.timetable import Timetable
from capopt.simulation.records import Ints


class Draws:
    """The delays depend on the seed, the stream, the cycle, the class and a train's rank in it.

    So two timetables of the same trains meet the same delays, and can be compared closely.
    """

    def __init__(self, instance: Instance, timetable: Timetable, seed: int, *stream: int) -> None:
        kinds = {each.id: kind for kind, each in enumerate(instance.classes)}
        own = [kinds[train.class_id] for train in timetable.trains]
        delays = [instance.classes[kind].delay for kind in own]
        self._columns = np.argsort(np.argsort(own, kind="stable"))
        self._chances = np.array([delay.chance if delay else 0.0 for delay in delays])
        self._means_s = np.array([delay.mean_s if delay else 0 for delay in delays])
        self._generator = np.random.default_rng([seed, *stream])

    def next(self, cycles: int) -> Ints:
        """By cycle and train, in whole seconds."""
        uniform = 1 - self._generator.random((cycles, len(self._columns)))[:, self._columns]
        lengths = np.log(np.maximum(self._chances / uniform, 1))
        return np.asarray(np.rint(self._means_s * lengths), np.int64)
