"""The one place where a solver's float becomes a bound, always toward the safe side.

Every objective is a whole number, so a bound may be rounded inward, but only after it has been
moved outward by the solver's error: 110.99999999999999 is 111.
"""

import math

_ABSOLUTE_ERROR = 1e-3
_FLOAT_ERROR = 1e-12
MIP_ERROR = 2e-6
"""A MIP solver takes 0.999999 for 1, so its objective may be off by this share."""
_LARGEST_MIP_NUMBER = 10**7


def lower_bound(value: float, error: float = _FLOAT_ERROR) -> int:
    """What is proven of a minimum that a solver puts at a finite `value` or above."""
    return math.ceil(value - error * abs(value) - _ABSOLUTE_ERROR)


def upper_bound(value: float, error: float = _FLOAT_ERROR) -> int:
    """What is proven of a maximum that a solver puts at a finite `value` or below."""
    return -lower_bound(-value, error)


def mip_can_prove(largest: float) -> bool:
    """Whether to believe a MIP solver's bound or refusal, given the model's largest number.

    Its tolerances are absolute, near 1e-7, and a float resolves little more beside 1e7.
    """
    return largest <= _LARGEST_MIP_NUMBER
