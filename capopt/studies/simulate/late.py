"""What if this train is late?"""

from collections.abc import Mapping
from dataclasses import replace
from numbers import Integral

import numpy as np

from capopt.railway.errors import InputError, suggestion
from capopt.railway.timetable import Timetable
from capopt.results.simulation import DelayedTrain, Simulation
from capopt.simulation.engine import Simulator
from capopt.simulation.layout import EventLayout
from capopt.simulation.records import DELAYED, EXIT_S
from capopt.simulation.recovery import backlog_s, dies_out
from capopt.solvers.budget import Budget
from capopt.studies.simulate.measuring import spending
from capopt.studies.simulate.steady_state import knock_on

_LONGEST_S = 86_400
_MOST_LISTED = 300
_TRACED_EVENTS = 1_000_000


def check_late(late: Mapping[str, int]) -> None:
    if not isinstance(late, Mapping):
        raise InputError('--late takes each train with its seconds, such as {"express-1": 420}.')
    for train, late_s in late.items():
        if not (isinstance(late_s, Integral) and 0 <= int(late_s) <= _LONGEST_S):
            message = f'--late: "{train}" is {late_s} s late. Give whole seconds, up to 24 hours.'
            raise InputError(message)


def with_late_trains(base: Simulation, layout: EventLayout, budget: Budget) -> Simulation:
    """Raises OutOfTimeError."""
    timetable, late = layout.timetable, base.late
    late_s = np.zeros(len(timetable.trains), np.int64)
    numbers = [_number_of(name, timetable) for name in late]
    if len(set(numbers)) < len(numbers):
        raise InputError("--late names one train twice. Give each train one delay.")
    late_s[numbers] = list(late.values())
    traced = min(_TRACED_EVENTS // len(layout.plan), 10 * _MOST_LISTED)
    room_s = backlog_s(layout.instance, max(int(late_s.max()), 1))
    run = Simulator(layout, base.dispatch == "adaptive", base.threshold_s, room_s, traced)
    recovers = dies_out(run, late_s, spending(budget))
    named = {timetable.trains[number].id: int(late_s[number]) for number in numbers}
    base = replace(base, late=named, delayed=_delayed(run, named), cycles_run=run.cycles)
    if not recovers:
        return replace(base, grows_without_end=True)
    began_s = run.lag * timetable.cycle_s + min(timetable.trains[n].start_s for n in numbers)
    sums = run.tally.by_class.sum(axis=0)
    return replace(
        base,
        total_exit_delay_s=int(sums[EXIT_S]),
        recovery_time_s=max(run.last_late_s - began_s, 0),
        delayed_count=int(sums[DELAYED]),
        knock_on=knock_on(layout.instance, run.tally.knock_on_s, 1),
        precise=True,
    )


def _number_of(name: str, timetable: Timetable) -> int:
    """A class's id stands for its train, if it has only one."""
    ids = [train.id for train in timetable.trains]
    if name in ids:
        return ids.index(name)
    own = [number for number, train in enumerate(timetable.trains) if train.class_id == name]
    if len(own) == 1:
        return own[0]
    hint = suggestion(name, ids)
    if own:
        hint = f'It is a class of {len(own):,} trains. Name one, such as "{ids[own[0]]}".'
    raise InputError(f'--late: "{name}" is not a train of the timetable. {hint}')


def _delayed(run: Simulator, named: Mapping[str, int]) -> tuple[DelayedTrain, ...]:
    """The first trains that were late anywhere, on the clock of the late trains' own cycle."""
    layout, cycle_s = run.layout, run.layout.timetable.cycle_s
    planned_s = layout.plan["planned_s"] - layout.plan["cycle"] * cycle_s
    found = []
    for row, times_s in enumerate(run.tally.times_s[: run.cycles]):
        late_s, cycle = times_s - row * cycle_s - planned_s, row - run.lag
        for number in np.unique(layout.plan["train"][late_s > 0]).tolist():
            own = layout.indices[number]
            if times_s[own].min() >= 0:
                ran = layout.run_of(number, times_s - run.lag * cycle_s)
                entry_s = named.get(ran.id, 0) * (cycle == 0)
                found.append(DelayedTrain(ran.id, cycle, entry_s, int(late_s[own[-1]]), ran.times))
            if len(found) == _MOST_LISTED:
                return tuple(found)
    return tuple(found)
