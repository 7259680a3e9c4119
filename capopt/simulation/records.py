"""The plain arrays that the compiled loops work on."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Records = NDArray[Any]
Ints = NDArray[np.int64]

NONE = -1
NEVER_S = 2**60


def _record(**fields: str) -> np.dtype[np.void]:
    """Each keyword is a type, and lists the fields that have it."""
    typed = [(name, kind) for kind, names in fields.items() for name in names.split()]
    return np.dtype(typed, align=True)


EVENT = _record(
    int64="planned_s time_s cycle ticket",
    int32=(
        "least_s headway_s entry_s expected_s held_s index train kind group point way opposite "
        "section pool other_pool closures_from closures_to previous next ahead clears blocked_by "
        "cause root postponed"
    ),
    bool="departs first last stops halts block room excused examined moved happened",
)
"""An arrival or a departure.

From the timetable:

- `index` is its place among the events of a cycle, and `kind` its train's class. `group` is that
  class's row in `Separations.between_classes_s`.
- `least_s` is the least time since the train's `previous` event. For its `first` event it is the
  entry delay as far as that is known. `entry_s` is the true one, and `expected_s` how much longer
  an overdue train is expected to take.
- `way` is the row of PLACE for its direction on the section, and `opposite` that of the other
  direction on single track. `section` is the row that stands for both.
- `pool` is the row for the station tracks that an arriving train takes one of. Where main track
  and loops differ, `other_pool` is the one that it could take in its stead.
- `room` says that trains can change order at the point.
- `excused` says that today's timetable already runs closer here than the stated separations.

From the order: `ahead` is the same event of the train before it in its direction. `clears` is the
event that frees its station track, or else the single track; `blocked_by` frees an absolute block.

From the forecast: `time_s`; `halts`; `held_s`, for which the class `cause` is to blame; and `root`,
the event whose planned time this one's time goes back to.
"""

PLACE = _record(int64="entered left", int32="last_entry last_exit tracks claim", bool="disturbed")
"""One direction of a section, or a pool of station tracks.

The rows after a pool are its tracks, each with the departure that freed it as its `last_exit`.
`claim` and `disturbed` are the dispatcher's marks while it tries another order.
"""

CLOCK = _record(int64="now_s news_s head tail admitted most_late_s last_late_s")
"""The list runs from `head` to `tail`. `admitted` counts the events that have ever joined it.

Of the events that have happened late, it keeps the greatest lateness and the last time.
"""

TRAINS, PUNCTUAL, DELAYED, ENTRY_S, EXIT_S, KNOCK_ON_S = range(6)
"""The columns of `Tally.by_class`."""


class EventList(NamedTuple):
    """The list of events to come, with the state of the line before them.

    `plan` is one cycle of the timetable. There `cycle` is 0 less the cycles since the train
    started, and `previous` counts events back. `events` is a ring of copies from it, and `order`
    the list of their slots. It reaches `horizon_s` ahead.
    """

    plan: Records
    cycle_s: int
    horizon_s: int
    events: Records
    order: NDArray[np.int32]
    places: Records
    clock: Records


class Separations(NamedTuple):
    """What keeps trains apart, beside each event's own `headway_s` and `block`.

    `between_events_s` is indexed by: is it a departure, does the leader stop, does the follower.
    No headway reaches past the next train by more than `reach_s`. A row of `closures` holds a
    beginning and a length, which repeat after `period_s`.
    """

    clearing_s: int
    between_classes_s: Ints
    between_events_s: Ints
    stops_matter: bool
    reach_s: int
    closures: Ints
    period_s: int
    most_overtakes: int


class Tally(NamedTuple):
    """Sums over the events that have happened.

    `knock_on_s` is by point and by the class that caused it. `gradient` says, for each event of
    the cycle, how much a later planned time would add to the trains that are not punctual.
    `times_s` holds the times by cycle and event, for as many cycles as it has rows.
    """

    threshold_s: int
    by_class: Ints
    knock_on_s: Ints
    gradient: NDArray[np.float64]
    times_s: Ints


class ScratchSpace(NamedTuple):
    """Working space, so that the compiled loops allocate nothing."""

    places: Records
    events: Records
    proposed: NDArray[np.int32]
    order: NDArray[np.int32]
    waiting: NDArray[np.int32]
    held_up: NDArray[np.int32]
    best: NDArray[np.int32]
