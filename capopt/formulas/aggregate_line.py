"""The aggregate model on an instance's line, in a form that stays a true lower bound.

The paper assumes that no train changes its pace. So a part of the line ends wherever any train
may wait or be passed, or joins or leaves, and a fast train counts as slowed by whatever stop
losses it may incur at the part's ends, and by however much slower it may run.
"""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from capopt.formulas.following import Following, following
from capopt.formulas.least_times import Integers, LeastTimes
from capopt.railway.instance import Instance


class Part(NamedTuple):
    """A stretch that one direction's trains all run through.

    `first` and `last` are places in `Line.points`, in running order. `members` are its classes'
    columns in `LeastTimes`. `times_s` has each one's time from leaving the first place to reaching
    the last, and `delta_s` is the least spread of these. `closing_s` is the part of that time in
    which a follower can catch up: under absolute block, not on the last section.
    """

    first: int
    last: int
    members: Integers
    counts: Integers
    times_s: Integers
    trains: int
    delta_s: int
    closing_s: Integers
    following: Following

    @property
    def forward(self) -> bool:
        return self.first < self.last

    @property
    def span(self) -> tuple[int, int]:
        return min(self.first, self.last), max(self.first, self.last)

    @property
    def is_mixed(self) -> bool:
        return bool(self.times_s.min() < self.times_s.max())

    @property
    def usual_s(self) -> NDArray[np.float64]:
        """The time behind each class, on the section where that is longest in the mean."""
        usual_s: NDArray[np.float64] = self.following.usual_s
        return usual_s[int((usual_s @ self.counts).argmax()), :]

    @property
    def headway_s(self) -> float:
        """The mean headway, for an estimate."""
        return float(self.usual_s @ self.counts / self.trains)

    @property
    def load_s(self) -> int:
        """The least that the headways add up to, on the section where that is most."""
        tables = (self.following.entering_s, self.following.leaving_s)
        return max(int((each @ self.counts).max()) for each in tables)

    @property
    def ends_load_s(self) -> int:
        """δ is paid on entering or on leaving, so only the lesser of those headways adds to it."""
        ends_s = np.minimum(self.following.entering_s[0], self.following.leaving_s[-1])
        return int(ends_s @ self.counts)

    @property
    def cycle_s(self) -> int:
        return max(self.ends_load_s + self.delta_s, self.load_s)


def aggregate_cycle_s(instance: Instance) -> float | None:
    """Trains × headway + δ on the part that needs longest: no timetable has a shorter cycle.

    None for a gap table, under clock times, and where opposing trains share a single track.
    """
    if instance.line is None or not instance.running or instance.uses_clock:
        return None
    times = LeastTimes(instance)
    return None if contested_sections(times) else max(part.cycle_s for part in parts(times))


def contested_sections(times: LeastTimes) -> set[int]:
    """The single-track sections over which trains run both ways."""
    found = set()
    for place, section in enumerate(times.line.sections):
        if section.tracks == 1:
            ways = times.forward[(times.low <= place) & (place < times.high)]
            if ways.any() and not ways.all():
                found.add(place)
    return found


def parts(times: LeastTimes, cuts: Iterable[int] = ()) -> Iterator[Part]:
    """Each direction's parts, which also end at the places in `cuts`."""
    # A train that may not wait can still be passed during its planned stop.
    changes = times.waits | (times.has_loop & (times.dwell_s > 0))
    for forward in (True, False):
        places = np.flatnonzero(changes[:, times.forward == forward].any(axis=1))
        yield from cut_at(times, times.route_ends(forward).union(places.tolist(), cuts), forward)


def cut_at(times: LeastTimes, places: Iterable[int], forward: bool) -> Iterator[Part]:
    """One direction's parts between successive places, where it has trains."""
    for low, high in pairwise(sorted(places)):
        members = np.flatnonzero(
            (times.forward == forward) & (times.low <= low) & (high <= times.high)
        )
        if len(members):
            yield _part(times, members, *((low, high) if forward else (high, low)))


def _part(times: LeastTimes, members: Integers, first: int, last: int) -> Part:
    least_s = (times.arrive_s[last] - times.depart_s[first])[members]
    losses_s = times.start_loss_s * (times.waits[first] & ~times.stops[first])
    losses_s += times.brake_loss_s * (times.waits[last] & ~times.stops[last])
    losses_s += np.minimum(times.slower_s[last] - times.slower_s[first], times.max_wait_s)
    behind = following(times, members, first, last)
    closes_s = times.arrive_s[last]
    if behind.absolute_block[-1]:
        closes_s = times.depart_s[last - 1 if first < last else last + 1]
    return Part(
        first,
        last,
        members,
        times.counts[members],
        least_s,
        trains=int(times.counts[members].sum()),
        delta_s=max(int(least_s.max() - (least_s + losses_s[members]).min()), 0),
        closing_s=(closes_s - times.depart_s[first])[members],
        following=behind,
    )
