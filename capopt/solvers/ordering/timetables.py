"""From a tour to a timetable."""

from collections.abc import Sequence

import numpy as np

from capopt.railway.instance import Instance
from capopt.railway.timetable import Timetable, Train, train_ids
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.heuristics.convoy import without_waiting
from capopt.solvers.ordering.table import GapTable


def tour_timetable(
    instance: Instance, table: GapTable, tour: Sequence[int], least_s: int
) -> Timetable:
    """Each train follows as closely as it may. Any time to spare comes at the cycle's end."""
    visits = np.asarray(tour)
    gaps_s = table.gaps_s[visits, np.roll(visits, -1)]
    cycle_s = max(int(gaps_s.sum()), least_s, 1)
    if gaps_s.sum() == cycle_s and not gaps_s[-1]:
        # The last train must start before the cycle ends, so a gap above 0 has to close it.
        turn = int(np.nonzero(gaps_s)[0][-1]) + 1
        visits, gaps_s = np.roll(visits, -turn), np.roll(gaps_s, -turn)
    starts_s = (gaps_s.cumsum() - gaps_s).tolist()
    order = [table.class_ids[visit] for visit in visits.tolist()]
    if instance.line is not None:
        return without_waiting(Traffic(instance), order, starts_s, cycle_s)
    ids = train_ids(order, instance.counts)
    return Timetable(cycle_s, tuple(map(Train, ids, order, starts_s)))
