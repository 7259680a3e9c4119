"""A fraction of the mix, repeated. It is far smaller to search, and keeps classes evenly spaced."""

import math
from collections import Counter
from dataclasses import replace

from capopt.railway.instance import Instance
from capopt.railway.timetable import Call, Timetable
from capopt.solvers.graph.assumptions import Premise
from capopt.solvers.graph.placing import assemble
from capopt.solvers.graph.traffic import Traffic

_MOST_FRACTIONS = 4
_MOST_SURPLUS = 0.15
_MOST_TRAINS = 64


def repeats_to_try(traffic: Traffic) -> list[int]:
    """The numbers of parts that divide the mix, or nearly, with the smallest fractions first."""
    instance, found = traffic.instance, list[int]()
    if not traffic.allows(Premise.TIME_SHIFT):
        return []
    spaced = math.gcd(
        *(p.train_class.count for p in traffic.paths if p.leeway.even_within_s is not None)
    )
    for parts in range(max(each.count for each in instance.running), 1, -1):
        trains = sum(-(-each.count // parts) for each in instance.running)
        surplus = trains * parts / instance.train_count - 1
        allowed = _MOST_SURPLUS * (bool(spaced) or traffic.allows(Premise.FEWER_TRAINS))
        distinct = not found or parts <= found[-1] * 2 / 3
        if surplus <= allowed and not spaced % parts and trains <= _MOST_TRAINS and distinct:
            found.append(parts)
    return found[-_MOST_FRACTIONS:]


def fraction_of(instance: Instance, parts: int) -> Instance:
    """Counts are rounded up."""
    classes = (replace(each, count=-(-each.count // parts)) for each in instance.classes)
    return replace(instance, classes=tuple(classes))


def repeated(traffic: Traffic, fraction: Timetable, parts: int) -> Timetable:
    """The whole mix, in `parts` times the fraction's cycle. Surplus trains are left out."""
    left, runs = Counter(traffic.instance.counts), []
    for later_s in range(0, parts * fraction.cycle_s, fraction.cycle_s):
        for train in fraction.trains:
            left[train.class_id] -= 1
            if left[train.class_id] >= 0:
                calls = (Call(point, a + later_s, d + later_s) for point, a, d in train.times)
                runs.append((train.class_id, tuple(calls)))
    return assemble(traffic, parts * fraction.cycle_s, runs)
