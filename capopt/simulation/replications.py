"""Steady-state means and their intervals, by the method of batch means."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from capopt.simulation.draws import Draws
from capopt.simulation.engine import BacklogError, Simulator
from capopt.simulation.layout import EventLayout
from capopt.simulation.records import TRAINS, Ints
from capopt.simulation.recovery import backlog_s

RUNS = 2
"""Independent runs, whatever the number of cores, so that the seed alone decides the result."""

MOST_BATCHES = 64
_FIRST_BATCH_TRAINS = 32
_STEP_WORK_S = 2e-4
_LEAST_BATCHES = 8
_WARM_UP = 8
"""The first of this many parts of a run is left out: it began with an empty line."""


class Measurement(NamedTuple):
    """A mean, and the half width of its 95% interval."""

    mean: float
    ci: float


class Replications:
    """Runs of one timetable side by side, summed in batches of cycles.

    When there are `MOST_BATCHES`, neighbours merge, so memory does not grow. Two of these with the
    same trains, seed and stream meet the same delays batch by batch. `backlog` says that its
    trains have fallen behind without end.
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

        `mapped` may spread the runs over threads.
        """
        cycles = min(self.runs[0].stride, self._batch_cycles)
        try:
            list(mapped(Simulator.advance, self.runs, [each.next(cycles) for each in self._draws]))
        except BacklogError:
            self.backlog = True
        if self.runs[0].cycles == self.cycles + self._batch_cycles:
            self.batches += 1
            self._totals[self.batches] = sum(run.tally.by_class for run in self.runs)
            if self.batches == MOST_BATCHES:
                self.batches, self._batch_cycles = MOST_BATCHES // 2, 2 * self._batch_cycles
                self._totals[: self.batches + 1] = self._totals[::2].copy()
        return _STEP_WORK_S + RUNS * cycles * self.runs[0].work_s

    @property
    def measurable(self) -> bool:
        """There are batches enough for an interval."""
        return not self.backlog and self.batches - self._first_batch >= _LEAST_BATCHES

    @property
    def trains(self) -> int:
        """How many have been counted."""
        return int(self.sums()[:, :, TRAINS].sum()) if self.measurable else 0

    @property
    def _first_batch(self) -> int:
        return max(self.batches // _WARM_UP, -(-self.runs[0].lag // self._batch_cycles))

    def sums(self) -> Ints:
        """By batch after the warm-up, class, and column of `Tally.by_class`."""
        return np.diff(self._totals[self._first_batch : self.batches + 1], axis=0)

    def mean(self, column: int) -> Measurement:
        """Over all trains."""
        sums = self.sums().sum(axis=1)
        return mean_of(sums[:, column], sums[:, TRAINS])

    def less(self, other: "Replications", column: int) -> Measurement:
        """The difference of two means, over the cycles that both have run."""
        # Whole batches of the one that is further on, which may have merged its own.
        size = max(self._batch_cycles, other._batch_cycles)
        last = min(self.cycles, other.cycles) // size
        first = max(-(-runs._first_batch * runs._batch_cycles // size) for runs in (self, other))
        means = []
        for runs in (self, other):
            ends = runs._totals[:: size // runs._batch_cycles][first : last + 1]
            sums = np.diff(ends, axis=0).sum(axis=1)
            means.append(_errors(sums[:, column], sums[:, TRAINS]))
        return Measurement(means[0][0] - means[1][0], _half_width(means[0][1] - means[1][1]))


def mean_of(amounts: Ints, trains: Ints) -> Measurement:
    """An amount for each train. Both have a sum for each batch."""
    mean, errors = _errors(amounts, trains)
    return Measurement(mean, _half_width(errors))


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
