"""A lower bound on the cycle from single track that the two directions use in turn."""

import numpy as np

from capopt.formulas.aggregate_line import Part


def turns_cycle_s(one_way: Part, other_way: Part, clearing_s: int) -> int:
    """For track on which trains cannot cross. The next train to enter it either follows, or is
    an opposing one that waits until it is clear; and each direction has at least one turn."""
    total_s = 0
    for part in (one_way, other_way):
        turn_s = part.times_s + clearing_s
        follows_s = np.minimum(turn_s, part.following.entering_s[0])
        total_s += int(follows_s @ part.counts + (turn_s - follows_s).min())
    return total_s
