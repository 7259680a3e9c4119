from itertools import product

from capopt.railway.checker import Conflict
from tests.solving.toy_rule import APART_S, QUIET_S


def check(movements):
    forward = [train for train, each in movements.journeys if each.forward]
    backward = [train for train, each in movements.journeys if not each.forward]
    for one, other in product(forward, backward):
        later_s = (other.start_s - one.start_s) % movements.cycle_s
        if not APART_S <= later_s <= movements.cycle_s - APART_S:
            yield Conflict(99, (one.id, other.id), (), one.start_s, "they start too close")
    for train in forward:
        if train.start_s < QUIET_S:
            yield Conflict(99, (train.id,), (), train.start_s, "it starts too early")
