"""The least times between trains, as tables."""

import numpy as np

from capopt.railway.instance import Instance
from capopt.simulation.records import NONE, Separations


def groups(instance: Instance) -> dict[str, int]:
    """Each class's row of `between_classes_s`. Those that `headways` does not name share row 0."""
    named = {name for leader, row in instance.headways_s.items() for name in (leader, *row)}
    listed = [each.id for each in instance.running if each.id in named]
    return dict.fromkeys(instance.counts, 0) | {name: row for row, name in enumerate(listed, 1)}


def separations(instance: Instance, closures: list[tuple[int, int]]) -> Separations:
    rows = groups(instance)
    size = max(rows.values()) + 1
    unstated_s = 0 if instance.line else instance.headway_s or 0
    between_classes_s = np.full((size, size), unstated_s, np.int64)
    for leader, row in instance.headways_s.items():
        for follower, seconds in row.items():
            if rows[leader] and rows[follower]:
                between_classes_s[rows[leader], rows[follower]] = seconds
    between_events_s = np.array(
        [
            [[instance.station_headways_s.get(f"{a}-{b}", 0) for b in names] for a in names]
            for names in (("pass", "arrive"), ("pass", "depart"))
        ],
        np.int64,
    )
    # A gap table binds consecutive trains only.
    reach_s = max(between_classes_s.max(), between_events_s.max()) if instance.line else 0
    return Separations(
        instance.clearing_s,
        between_classes_s,
        between_events_s,
        bool(between_events_s.any()),
        int(reach_s),
        np.array(closures, np.int64).reshape(-1, 2),
        instance.period_s,
        NONE if instance.max_overtakes is None else instance.max_overtakes,
    )
