"""Moving the buffers of a timetable while its trains keep their order and every rule."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray

from capopt.railway.gap_table import gap_s
from capopt.railway.instance import Instance
from capopt.railway.timetable import Timetable, Train
from capopt.solvers.budget import Budget
from capopt.solvers.graph.placing import placed, timetable_at
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.retime import Fixed, weight_s

Floats = NDArray[np.float64]

_BENDS_S = np.array([0, 2, 8, 32, 128, 512, 2048, 8192])
"""A miss costs about its square: a straight line from each of these to the next, and on."""
_ROW_WORK_S = 2e-5


class FreeTimes:
    """A timetable's free times: each train's start, and each wait that it may have.

    `values_s` holds them as they are, and `starts` marks the starts. Arcs say
    `time[head] - time[tail] ≥ seconds` between nodes, each a start plus the waits so far.
    """

    def __init__(self, timetable: Timetable, fixed: Fixed | None, gaps_s: Sequence[int]) -> None:
        self._timetable, self._fixed, self._gaps_s = timetable, fixed, gaps_s
        trains = timetable.trains
        times_s = np.array(fixed.times if fixed else [train.start_s for train in trains])
        firsts = fixed.graph.first_node if fixed else range(len(trains))
        sizes = [len(path.nodes) for path in fixed.graph.paths] if fixed else [1] * len(trains)
        self._times_s = times_s
        self._nodes = np.concatenate(
            [np.arange(a, a + n) for a, n in zip(firsts, sizes, strict=True)]
        )
        self.starts = np.isin(self._nodes, firsts)
        self.values_s = times_s[self._nodes] - times_s[self._nodes - 1] * ~self.starts

    @classmethod
    def of(cls, instance: Instance, timetable: Timetable, budget: Budget) -> "FreeTimes | None":
        """None if the timetable is too large for the time."""
        if instance.line:
            fixed = Fixed.of(Traffic(instance), timetable, False, budget)
            return cls(timetable, fixed, ()) if fixed else None
        ids = [train.class_id for train in timetable.trains]
        return cls(
            timetable, None, [gap_s(instance, *ends) or 0 for ends in pairwise(ids + ids[:1])]
        )

    def gradient(self, by_event: Sequence[Floats]) -> Floats:
        """For each free time, the sum over the events that it moves.

        `by_event` has each train's departures and arrivals in running order.
        """
        if self._fixed is None:
            return np.concatenate(by_event)
        sums, graph = [], self._fixed.graph
        by_slot = dict(zip(placed(graph, self._timetable)[0], by_event, strict=True))
        for slot, path in enumerate(graph.paths):
            own = by_slot[slot]
            nodes = [at.node for call in zip(path.arrive, path.depart, strict=True) for at in call]
            sums.append(np.bincount(nodes[1:-1], own, len(path.nodes))[::-1].cumsum()[::-1])
        return np.concatenate(sums)

    def at_cycle(self, cycle_s: int, budget: Budget) -> Timetable | None:
        """The starts stretched or squeezed in proportion, as nearly as the rules allow."""
        scale = np.where(self.starts, cycle_s / self._timetable.cycle_s, 1)
        return self.nearest(self.values_s * scale, cycle_s, budget)

    def nearest(self, wanted_s: Floats, cycle_s: int, budget: Budget) -> Timetable | None:
        """None if this order does not fit the cycle. A network LP: corners are whole seconds."""
        arcs = self._arcs(cycle_s)
        loops = arcs[:, 0] == arcs[:, 1]
        if (arcs[loops, 2] > 0).any():
            return None
        arcs, count = arcs[~loops], len(self._nodes)
        budget.charge(_ROW_WORK_S * (200 + len(arcs) + 10 * count))
        lp = highspy.Highs()
        lp.setOptionValue("output_flag", False)
        if not budget.deterministic:
            lp.setOptionValue("time_limit", budget.left_s)
        endless = highspy.kHighsInf
        # A node that is no train's stands for midnight.
        free = np.where(np.isin(np.arange(len(self._times_s)), self._nodes), endless, 0)
        lp.addVars(len(free), self._times_s - free, self._times_s + free)
        _add_differences(lp, arcs[:, 0], arcs[:, 1], arcs[:, 2], np.full(len(arcs), endless))
        whole_s = np.rint(wanted_s)
        tails = np.where(self.starts, -1, self._nodes - 1)
        _add_differences(lp, self._nodes, tails, whole_s, whole_s)
        widths_s = np.r_[np.diff(_BENDS_S), endless]
        slopes = 2.0 * _BENDS_S + np.r_[np.diff(_BENDS_S), _BENDS_S[-1]]
        pieces = 2 * len(slopes) * count
        lp.addCols(
            pieces, np.tile(slopes, 2 * count), np.zeros(pieces), np.tile(widths_s, 2 * count),
            pieces, np.arange(pieces, dtype=np.int32),
            np.arange(len(arcs), len(arcs) + count, dtype=np.int32).repeat(2 * len(slopes)),
            np.tile(np.repeat([1.0, -1.0], len(slopes)), count),
        )  # fmt: skip
        lp.run()
        if lp.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        times_s = np.round(lp.getSolution().col_value[: len(free)]).astype(np.int64)
        if (times_s[arcs[:, 0]] - times_s[arcs[:, 1]] < arcs[:, 2]).any():
            return None
        if self._fixed:
            return timetable_at(self._fixed.graph, times_s.tolist(), cycle_s)
        starts_s = (times_s - times_s[0]).tolist()
        trains = zip(self._timetable.trains, starts_s, strict=True)
        return Timetable(cycle_s, tuple(Train(t.id, t.class_id, start_s) for t, start_s in trains))

    def _arcs(self, cycle_s: int) -> NDArray[np.int64]:
        """A row for each: head, tail, seconds."""
        if self._fixed:
            return np.array([(a.head, a.tail, weight_s(a, cycle_s)) for a in self._fixed.arcs])
        *gaps_s, last_s = self._gaps_s
        arcs = [(train + 1, train, seconds) for train, seconds in enumerate(gaps_s)]
        # The last train must start before the cycle ends.
        return np.array([*arcs, (0, len(arcs), max(last_s, 1) - cycle_s)])


def _add_differences(
    lp: highspy.Highs,
    heads: NDArray[np.int64],
    tails: NDArray[np.int64],
    least_s: NDArray[Any],
    most_s: Floats,
) -> None:
    """Rows that bound `time[head] - time[tail]`, or `time[head]` where the tail is -1."""
    columns = np.c_[heads, tails]
    used = columns >= 0
    begins = np.r_[0, used.sum(axis=1).cumsum()][:-1].astype(np.int32)
    signs = np.tile([1.0, -1.0], (len(heads), 1))[used]
    lp.addRows(
        len(heads), least_s, most_s, len(signs), begins, columns[used].astype(np.int32), signs
    )
