"""The ranges in which the formulas hold. Outside them an input is refused by its name."""

import math
from collections.abc import Iterable

from capopt.railway.errors import InputError

# Wide enough for any railway, and narrow enough that no formula overflows or divides by zero.
_SMALLEST = 1e-9
_LARGEST = 1e15


def non_negative(**inputs: float) -> None:
    for name, value in inputs.items():
        if not 0 <= value <= _LARGEST:
            raise InputError(f"{name} is {value:g}. It must be 0 or more, and finite.")


def positive(**inputs: float) -> None:
    for name, value in inputs.items():
        if not _SMALLEST <= value <= _LARGEST:
            raise InputError(f"{name} is {value:g}. It must be above 0, and finite.")


def share(**inputs: float) -> None:
    for name, value in inputs.items():
        if not _SMALLEST <= value <= 1:
            raise InputError(
                f"{name} is {value:g}. It must be above 0 and at most 1: write 60% as 0.6."
            )


def some(name: str, values: Iterable[float]) -> float:
    """The sum of amounts that may each be 0, but not all."""
    amounts = list(values)
    for amount in amounts:
        non_negative(**{name: amount})
    total = math.fsum(amounts)
    if total < _SMALLEST:
        raise InputError(f"{name} has nothing above 0. Give at least one.")
    return total


def steady(value: float) -> float:
    """A value without its floating-point dust, which would tip it over a step or a band's end."""
    return round(value, 9)
