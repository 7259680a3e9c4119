"""Who takes the main track at a point where some trains are too long for the loops."""

from collections.abc import Sequence
from typing import NamedTuple


class Stay(NamedTuple):
    """A train occupies a track from `phase_s` of the cycle, for `length_s`."""

    phase_s: int
    length_s: int
    too_long: bool


def on_main_track(stays: Sequence[Stay], loops: int, cycle_s: int) -> set[int] | None:
    """The fewest of `stays`, which are in order of arrival, that leave the loops room for the rest.

    The same trains take it in every cycle. None if there is no such choice.
    """
    crowded = [
        sum(-(((stay.phase_s - other.phase_s) % cycle_s - other.length_s) // cycle_s)
            for other in stays) > loops
        for stay in stays
    ]  # fmt: skip
    # An over-length train is certain to take it, so the circle can be cut there.
    first = next(rank for rank, stay in enumerate(stays) if stay.too_long)
    begin_s = stays[first].phase_s
    # By the time at which the main track is free again, the fewest trains that have taken it.
    plans = {stays[first].length_s: {first}}
    for rank in (*range(first + 1, len(stays)), *range(first)):
        stay, grown = stays[rank], dict[int, set[int]]()
        arrives_s = stay.phase_s - begin_s + cycle_s * (rank < first)
        for free_s, taken in plans.items():
            options = [(arrives_s + stay.length_s, taken | {rank})] if free_s <= arrives_s else []
            if not stay.too_long and (free_s > arrives_s or not crowded[rank]):
                options.append((free_s * (free_s > arrives_s), taken))
            for until_s, chosen in options:
                if until_s not in grown or len(chosen) < len(grown[until_s]):
                    grown[until_s] = chosen
        plans = grown
    return min(
        (taken for free_s, taken in plans.items() if free_s <= cycle_s), key=len, default=None
    )
