"""The time from each train to the next of its direction, on each section of a part of the line.

That is the section's headway, unless absolute block or a station headway asks for more.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from capopt.formulas.least_times import Flags, Integers, LeastTimes


class Following(NamedTuple):
    """Tables with a row for each section, in running order, and a column for each leader.

    No follower enters or leaves a section sooner after it than `entering_s` and `leaving_s`.
    `usual_s` is the mean for followers in random order, if no train halts.
    """

    entering_s: Integers
    leaving_s: Integers
    usual_s: NDArray[np.float64]
    absolute_block: Flags


def following(times: LeastTimes, members: Integers, first: int, last: int) -> Following:
    """For the classes `members`, which all run from the place `first` to the place `last`."""
    step = 1 if first < last else -1
    places = np.arange(first, last + step, step)
    sections = times.line.sections[min(first, last) : max(first, last)][::step]
    near, far = np.ix_(places[:-1], members), np.ix_(places[1:], members)
    runs_s = times.arrive_s[far] - times.depart_s[near]
    headways_s = np.broadcast_to([[each.headway_s] for each in sections], runs_s.shape)
    block = np.array([each.absolute_block for each in sections])
    entering_s = np.maximum(headways_s, block[:, None] * (runs_s + times.clearing_s))
    if not times.station_headways_s:
        return Following(entering_s, headways_s, entering_s.astype(float), block)
    counts = times.counts[members]
    least_in_s, usual_in_s = _by_event(times, near, "depart", counts)
    least_out_s, usual_out_s = _by_event(times, far, "arrive", counts)
    usual_s = np.maximum(entering_s, np.maximum(usual_in_s, usual_out_s))
    return Following(
        np.maximum(entering_s, least_in_s), np.maximum(headways_s, least_out_s), usual_s, block
    )


def _by_event(
    times: LeastTimes, at: tuple[Integers, ...], event: str, counts: Integers
) -> tuple[Integers, NDArray[np.float64]]:
    """The least and the mean station headway behind each class, where one that stands has this
    event and the others pass."""
    events = ("pass", event)
    table_s = np.array(
        [[times.station_headways_s.get(f"{a}-{b}", 0) for b in events] for a in events]
    )
    stands = times.stops[at] | (at[0] == times.low[at[1]]) | (at[0] == times.high[at[1]])
    may = (~stands, stands | times.waits[at])
    least_s = np.full(stands.shape, table_s.max())
    for (own, other), gap_s in np.ndenumerate(table_s):
        occurs = may[own] & may[other].any(axis=1, keepdims=True)
        least_s = np.where(occurs, np.minimum(least_s, gap_s), least_s)
    share = (stands @ counts / counts.sum())[:, None]
    rows_s = table_s[stands.astype(int)]
    return least_s, rows_s[..., 0] * (1 - share) + rows_s[..., 1] * share
