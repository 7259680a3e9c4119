"""Parts of a problem. Whatever does not fit a part does not fit the whole."""

from dataclasses import replace

from capopt.railway.instance import Instance
from capopt.railway.train_class import TrainClass
from capopt.solvers.graph.assumptions import Premise
from capopt.solvers.graph.traffic import Traffic


def cut_points(traffic: Traffic) -> list[int]:
    """Points at which the line can be cut: a halt's losses would reach across the others."""
    lossy = {
        path.train_class.route[wait.step]
        for path in traffic.paths
        for wait in path.waits.values()
        if wait.brake_s + wait.start_s
    }
    low, high = min(path.low for path in traffic.paths), max(path.high for path in traffic.paths)
    if not traffic.allows(Premise.STRETCHES):
        return [low, high]
    return [place for place in range(low, high + 1) if place not in lossy]


def clipped(instance: Instance, low: int, high: int) -> Instance:
    """The same trains, but only as far as they run between two cut points."""
    if all(low <= place <= high for each in instance.running for place in each.route):
        return instance
    part = replace(instance, classes=tuple(_clipped(each, low, high) for each in instance.classes))
    for rule in Traffic(instance).rules:
        part = rule.clipped(instance, part)
    return part


def _clipped(train_class: TrainClass, low: int, high: int) -> TrainClass:
    steps = [step for step, place in enumerate(train_class.route) if low <= place <= high]
    if len(steps) < 2:
        return replace(train_class, count=0)
    first, last = steps[0], steps[-1]
    return replace(
        train_class,
        route=train_class.route[first : last + 1],
        run_s=train_class.run_s[first:last],
        dwell_s=(None, *train_class.dwell_s[first + 1 : last], None),
    )


def without(instance: Instance, class_id: str) -> Instance:
    """The same problem without one class, and without the times that it had to keep."""
    classes = (
        replace(each, count=0, departs_s=()) if each.id == class_id else each
        for each in instance.classes
    )
    return replace(instance, classes=tuple(classes))
