"""Each section takes the running time plus the losses of halts, unless it may take longer."""

from collections.abc import Iterator
from itertools import pairwise

from capopt.railway.checker.conflict import Conflict
from capopt.railway.checker.movements import Movements, lost_s


def check(movements: Movements) -> Iterator[Conflict]:
    for train, each in movements.journeys:
        for step, (before, after) in enumerate(pairwise(train.times)):
            takes_s = after.arrive_s - before.depart_s
            has_losses = each.start_loss_s or each.brake_loss_s
            loss_s = lost_s(train, each, step) if has_losses else 0
            due_s = each.run_s[step] + loss_s
            if takes_s < due_s or (takes_s > due_s and each.max_run_s is None):
                message = f"it takes {takes_s} s; its running time is {due_s} s"
                if loss_s:
                    message += f", with {loss_s} s lost for halting"
                points = (before.point, after.point)
                yield Conflict(3 if loss_s else 1, (train.id,), points, before.depart_s, message)
