"""Buffers moved to where they keep the most trains punctual, by stochastic gradient descent.

Each step runs the timetable on fresh draws. A late train's time goes back to one planned time,
its root: planning the root earlier or the arrival later would make it less late. The step follows
the sum of these pulls, as far as the rules allow.
"""

import numpy as np

from capopt.railway.instance import Instance
from capopt.railway.timetable import Timetable
from capopt.simulation.draws import Draws
from capopt.simulation.engine import Simulator
from capopt.simulation.layout import mean_delay_s
from capopt.solvers.budget import Budget
from capopt.solvers.buffers import Floats, FreeTimes
from capopt.studies.simulate.measuring import Conditions
from capopt.studies.simulate.subject import as_run

_STEPS = 24
_LAST_STEP = 0.1
_WORK_S = 0.004
_LEAST_CYCLES = 100
_PRICE_OF_WAITING = 0.05
"""As a share of the usual pull, so that a journey grows only where that clearly helps."""
_STREAM = 2


def placed(
    instance: Instance, timetable: Timetable, conditions: Conditions, budget: Budget
) -> Timetable:
    """The same cycle and order. The steps are run in planned order, which is far the quicker."""
    first_step_s = max(map(mean_delay_s, instance.running)) / 3
    whole_s = budget.left_s
    for step in range(_STEPS):
        if budget.spent or not (free := FreeTimes.of(instance, timetable, budget)):
            break
        pulls = free.gradient(_pulls(instance, timetable, conditions, step, budget))
        if not (usual := float(np.sqrt(np.mean(pulls**2)))):
            break
        # If time runs short, the steps shrink sooner.
        done = max(step / _STEPS, 1 - budget.left_s / whole_s)
        moves_s = (
            first_step_s * _LAST_STEP**done * (pulls / usual + _PRICE_OF_WAITING * ~free.starts)
        )
        timetable = free.nearest(free.values_s - moves_s, timetable.cycle_s, budget) or timetable
    return timetable


def _pulls(
    instance: Instance, timetable: Timetable, conditions: Conditions, step: int, budget: Budget
) -> list[Floats]:
    layout = as_run(instance, timetable)
    run = Simulator(layout, False, conditions.threshold_s, 0)
    cycles = max(int(_WORK_S / run.work_s), _LEAST_CYCLES)
    run.advance(Draws(instance, timetable, conditions.seed, _STREAM, step).next(cycles))
    budget.charge(cycles * run.work_s)
    return [run.tally.gradient[own] for own in layout.indices]
