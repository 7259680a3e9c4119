"""`headway` and `headways` are read with the line, which cannot do without them."""

from collections.abc import Iterator
from dataclasses import replace

from capopt.railway.instance import Instance


def loosen_instance(instance: Instance, by_s: int) -> Iterator[Instance]:
    """By a tenth as much as the limits, and never below half: signals are not tolerances."""
    if headway_s := instance.headway_s:
        yield replace(instance, headway_s=max(headway_s - by_s // 10, -(-headway_s // 2)))
