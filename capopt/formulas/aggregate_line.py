"""The aggregate model on an instance's line, in a form that stays a true lower bound.

The paper assumes that no train changes its pace. So a part of the line ends wherever any train
may wait or be passed, or joins or leaves, and a fast train counts as slowed by whatever stop
losses it may incur at the part's ends.
"""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from capopt.formulas.least_times import Integers, LeastTimes
from capopt.railway.instance import Instance


class Part(NamedTuple):
    """A stretch that one direction's trains all run through.

    `first` and `last` are places in `Line.points`, in running order. `members` are its classes'
    columns in `LeastTimes`. `times_s` has each one's time from leaving the first place to reaching
    the last, and `delta_s` is the least spread of these.
    """

    first: int
    last: int
    members: Integers
    counts: Integers
    times_s: Integers
    trains: int
    delta_s: int
    headway_s: int
    longest_headway_s: int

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
    def cycle_s(self) -> int:
        with_delta_s = self.trains * self.headway_s + self.delta_s
        return max(with_delta_s, self.trains * self.longest_headway_s)


def aggregate_cycle_s(instance: Instance) -> float | None:
    """Trains × headway + δ on the part that needs longest: no timetable has a shorter cycle.

    None for a gap table, and where opposing trains share a single track.
    """
    if instance.line is None or not instance.running:
        return None
    times = LeastTimes(instance.line, instance.running)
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
    sections = times.line.sections[min(first, last) : max(first, last)]
    headways_s = [section.headway_s for section in sections]
    return Part(
        first,
        last,
        members,
        times.counts[members],
        least_s,
        trains=int(times.counts[members].sum()),
        delta_s=max(int(least_s.max() - (least_s + losses_s[members]).min()), 0),
        # δ is paid on entering or on leaving, so only the lesser of those headways adds to it.
        headway_s=min(headways_s[0], headways_s[-1]),
        longest_headway_s=max(headways_s),
    )
