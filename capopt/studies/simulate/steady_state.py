"""How punctual is this timetable?"""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from capopt.railway.durations import DAY_S
from capopt.railway.instance import Instance
from capopt.results.simulation import DelayFigures, KnockOn, Simulation
from capopt.simulation.records import ENTRY_S, EXIT_S, KNOCK_ON_S, PUNCTUAL, TRAINS, Ints
from capopt.simulation.replications import RUNS, Replications, mean_of
from capopt.solvers.budget import Budget
from capopt.studies.simulate.measuring import is_precise, run_until


def measured(base: Simulation, runs: Replications, budget: Budget) -> Simulation:
    """`base` with the figures of a run that is precise, or else as many days long as it asks.

    One that has clearly missed its target ends there.
    """
    instance, cycle_s = runs.layout.instance, runs.layout.timetable.cycle_s

    def enough() -> bool:
        if (
            base.target_percent
            and runs.measurable
            and 100 * sum(runs.mean(PUNCTUAL)) < base.target_percent
        ):
            return True
        if base.days is None:
            return is_precise(runs)
        return runs.measurable and RUNS * runs.cycles * cycle_s >= base.days * DAY_S

    run_until([runs], enough, budget, "simulating")
    if runs.backlog:
        return replace(base, grows_without_end=True)
    if not runs.measurable:
        return replace(base, status="unknown")
    sums, cycles = runs.sums(), sum(run.cycles for run in runs.runs)
    kinds = {each.id: kind for kind, each in enumerate(instance.classes) if each.count}
    ways = {
        name: [kinds[each.id] for each in instance.running if each.forward == forward]
        for name, forward in (("forward", True), ("backward", False))
    }

    def figures(name: str, own: Collection[int]) -> DelayFigures:
        trains = sum(instance.classes[kind].count for kind in own)
        return _figures(name, trains, sums[:, list(own)].sum(axis=1))

    held_s = np.sum([run.tally.knock_on_s for run in runs.runs], axis=0)
    return replace(
        base,
        all_trains=figures("all", kinds.values()),
        by_direction=tuple(figures(*way) for way in ways.items() if all(ways.values())),
        by_class=tuple(figures(name, [kind]) for name, kind in kinds.items()),
        knock_on=knock_on(instance, held_s, cycles),
        cycles_run=cycles,
        precise=is_precise(runs),
    )


def _figures(name: str, trains: int, sums: Ints) -> DelayFigures:
    punctual = mean_of(sums[:, PUNCTUAL], sums[:, TRAINS])
    entry_s, exit_s = sums[:, ENTRY_S], sums[:, EXIT_S]
    delays = (entry_s, exit_s, exit_s - entry_s, sums[:, KNOCK_ON_S])
    seconds = [round(part, 2) for amounts in delays for part in mean_of(amounts, sums[:, TRAINS])]
    return DelayFigures(name, trains, round(punctual.mean, 5), round(punctual.ci, 5), *seconds)


def knock_on(instance: Instance, held_s: Ints, cycles: int) -> tuple[KnockOn, ...]:
    """The greatest first. `held_s` is by point and by the class that caused it."""
    points = [point.id for point in instance.line.points] if instance.line else [None]
    rows = [
        KnockOn(
            points[place], instance.classes[kind].id, round(int(held_s[place, kind]) / cycles, 2)
        )
        for place, kind in zip(*held_s.nonzero(), strict=True)
    ]
    return tuple(sorted((row for row in rows if row.per_cycle_s), key=lambda row: -row.per_cycle_s))
