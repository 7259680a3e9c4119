"""Compiled: random numbers."""

from capopt.native import inner
from capopt.solvers.repair.loops.tables import Row


@inner
def chance(state: Row) -> float:
    """From 0 to 1, by Park and Miller's generator, so that each plan has its own sequence."""
    state.chance = state.chance * 48271 % 2147483647
    return float(state.chance / 2147483647)


@inner
def pick(state: Row, count: int) -> int:
    """From 0 to below `count`."""
    return min(int(chance(state) * count), count - 1)
