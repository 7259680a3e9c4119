"""What a method finds on an instance, before it is named and labelled."""

from collections.abc import Sequence
from typing import NamedTuple

from capopt.formulas.capacity import capacity
from capopt.railway.instance import Instance
from capopt.results.estimate import Kind, MethodRow

Rates = tuple[float | None, float | None, float | None, float | None]
"""Trains an hour and a day: theoretical, then practical."""


class LackingError(Exception):
    """The method does not apply. The message completes "It lacks"."""


class Figures(NamedTuple):
    rates: Rates
    cycle_s: float | None
    weakest: str | None
    taken: Sequence[str]
    assumed: Sequence[str]

    def row(self, method_id: str, name: str, kind: Kind) -> MethodRow:
        words = (tuple(self.taken), tuple(self.assumed))
        return MethodRow(method_id, name, kind, *self.rates, self.cycle_s, self.weakest, *words)


class Need(NamedTuple):
    """The time that one cycle's trains need on a stretch, and the inputs behind it."""

    cycle_s: float
    stretch: str | None
    taken: Sequence[str]


def tightest(instance: Instance, needs: Sequence[Need], *assumed: str) -> Figures:
    """The whole mix can repeat only as often as its neediest stretch allows."""
    cycle_s, stretch, taken = max(needs, key=lambda need: need.cycle_s)
    return Figures(
        capacity(instance, instance.train_count, cycle_s), cycle_s, stretch, taken, assumed
    )


def trains_text(count: int) -> str:
    return "1 train" if count == 1 else f"{count:,} trains"
