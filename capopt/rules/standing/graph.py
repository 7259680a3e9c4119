"""Where a train may wait, for how long in all, and what a halt costs it."""

from collections.abc import Iterator

from capopt.railway.instance import Instance
from capopt.railway.line import Line
from capopt.railway.train_class import TrainClass
from capopt.solvers.graph.assumptions import EVERYTHING, Premise
from capopt.solvers.graph.rule import Leeway, Rule
from capopt.solvers.graph.traffic import Traffic


class PlacesToWait(Rule):
    def allows(self, traffic: Traffic) -> Premise:
        return EVERYTHING

    def leeways(self, instance: Instance, leeway: Leeway) -> Iterator[Leeway]:
        assert instance.line is not None
        each = leeway.train_class
        steps = steps_to_wait(instance.line, each) if each.max_wait_s else ()
        yield leeway._replace(
            wait_s=each.max_wait_s,
            stand_s=dict.fromkeys(steps, each.max_wait_s),
            losses_s=(each.brake_loss_s, each.start_loss_s),
        )


def steps_to_wait(line: Line, train_class: TrainClass) -> Iterator[int]:
    """The steps of its route that have room for a train to stand longer than planned."""
    for step, place in enumerate(train_class.route[1:-1], 1):
        point = line.points[place]
        has_room = point.loops(train_class.forward) and point.takes(train_class.length_m)
        if has_room or point.hold or line.is_junction(place):
            yield step


RULE = PlacesToWait()
