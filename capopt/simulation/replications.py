"""Steady-state means and their intervals, by the method of batch means."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from capopt.simulation.draws import Draws
from capopt.simulation.engine import Simulator
from capopt.simulation.layout import EventLayout
from capopt.simulation.records import TRAINS, Ints
from capopt.simulation.recovery import backlog_s

RUNS = 2
"""Independent runs, whatever the number of cores, so that the seed alone decides the result."""

MOST_BATCHES = 64
_FIRST_BATCH_TRAINS = 32
_WARM_UP = 8
"""The first of this many parts of a run is left out: it began with an empty line."""


class Measurement(NamedTuple):
    """A mean, and the half width of its 95% interval."""

    mean: float
    ci: float


class Replications:
    """Runs of one timetable side by side, summed in batches of cycles.

    When there are `MOST_BATCHES`, neighbours merge, so memory does not grow. Two of these with the
    same trains, seed and stream meet the same delays batch by batch.
    """

    def __init__(
        self, layout: EventLayout, adaptive: bool, threshold_s: int, seed: int, stream: int = 0
    ) -> None:
        instance, timetable = layout.instance, layout.timetable
        self.layout, self.batches, self.backlog = layout, 0, False
        self.runs = [
            Simulator(layout, adaptive, threshold_s, backlog_s(instance)) for _ in range(RUNS)
        ]
        self._draws = [Draws(instance, timetable, seed, stream, run) for run in range(RUNS)]
        self._batch_cycles = 1 << (_FIRST_BATCH_TRAINS // len(timetable.trains)).bit_length()
        self._totals = np.zeros((MOST_BATCHES + 1, *self.runs[0].tally.by_class.shape), np.int64)

    @property
    def cycles(self) -> int:
        """Those of each run that lie in finished batches."""
        return self.batches * self._batch_cycles

    @property
    def at_batch_end(self) -> bool:
        return self.runs[0].cycles == self.cycles

    def step(self, mapped: Callable[..., Iterable[Any]] = map) -> float:
        """Run on for a moment, and say roughly how many seconds of work that was.

        `mapped` may spread the runs over threads. Raises BacklogError.
        """
        cycles = min(self.runs[0].stride, self._batch_cycles)
        list(mapped(Simulator.advance, self.runs, [each.next(cycles) for each in self._draws]))
        if self.runs[0].cycles == self.cycles + self._batch_cycles:
            self.batches += 1
            self._totals[self.batches] = sum(run.tally.by_class for run in self.runs)
            if self.batches == MOST_BATCHES:
                self.batches, self._batch_cycles = MOST_BATCHES // 2, 2 * self._batch_cycles
                self._totals[: self.batches + 1] = self._totals[::2].copy()
        return RUNS * cycles * self.runs[0].work_s

    def sums(self) -> Ints:
        """By batch after the warm-up, class, and column of `Tally.by_class`."""
        filled = -(-self.runs[0].lag // self._batch_cycles)
        first = max(self.batches // _WARM_UP, filled)
        return np.diff(self._totals[first : self.batches + 1], axis=0)


def mean_of(amounts: Ints, sums: Ints) -> Measurement:
    """An amount for each train. Both have a row for each batch."""
    mean, errors = _errors(amounts, sums[:, TRAINS])
    return Measurement(mean, _half_width(errors))


def difference(one: Ints, other: Ints, column: int) -> Measurement:
    """The mean of one column less another's, from the sums of two runs on the same delays."""
    shared = min(len(one), len(other))
    (mean, errors), (other_mean, other_errors) = (
        _errors(sums[:, column], sums[:, TRAINS]) for sums in (one, other)
    )
    return Measurement(mean - other_mean, _half_width(errors[-shared:] - other_errors[-shared:]))


def _errors(amounts: Ints, trains: Ints) -> tuple[float, NDArray[np.float64]]:
    """The ratio of the totals, and how far each batch pulls it."""
    total = max(int(trains.sum()), 1)
    mean = int(amounts.sum()) / total
    return mean, (amounts - mean * trains) * len(trains) / total


def _half_width(errors: NDArray[np.float64]) -> float:
    """Widened as far as neighbouring batches still resemble each other."""
    squares, free = float(errors @ errors), len(errors) - 1
    if not squares:
        return 0.0
    alike = min(max(float(errors[1:] @ errors[:-1]) / squares, 0.0), 0.95)
    student_t = 1.96 + 2.372 / free + 2.823 / free**2 + 2.556 / free**3
    return float(student_t * (squares / free / len(errors) * (1 + alike) / (1 - alike)) ** 0.5)
