"""Which projects buy punctuality?"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from capopt.railway.instance import Instance
from capopt.results.punctuality import Fits, PairedDifference, PunctualityEntry, PunctualityRanking
from capopt.results.result import Options
from capopt.results.simulation import Dispatch
from capopt.simulation.records import EXIT_S, PUNCTUAL
from capopt.simulation.replications import RUNS, Replications
from capopt.solvers.budget import Budget
from capopt.studies.goal import Goal
from capopt.studies.invest.candidates import Candidates
from capopt.studies.invest.punctuality_search import Screening
from capopt.studies.invest.punctuality_service import Service
from capopt.studies.invest.versions import NONE, Ids
from capopt.studies.simulate.late_starts import with_late_starts
from capopt.studies.simulate.measuring import (
    Conditions,
    is_precise,
    run_until,
)
from capopt.studies.simulate.subject import subject_of

_MOST_STEPS = 10
_MOST_SINGLES = 30
_DIFFERENCE_CI = 0.0025


def by_punctuality(
    instance: Instance,
    time: Budget,
    *,
    most_cost: Decimal | None,
    cycle_s: int | None,
    keep_s: int | None,
    dispatch: Dispatch,
    threshold_s: int,
    delays: Sequence[str],
) -> PunctualityRanking:
    """The service is today's `departs`, or else the file's trains in `cycle_s` or the period."""
    conditions = Conditions(dispatch, threshold_s, time.seed)
    options = Options(cycle_s=cycle_s, keep_s=keep_s)
    _, problem, _, departs = subject_of(instance, None, options, False)
    problem, assumed = with_late_starts(problem, delays)
    options = replace(options, cycle_s=cycle_s or problem.period_s)
    sets = Candidates(problem, Goal("fit", options), most_cost)
    service = Service(sets, conditions, departs)
    screening, budget = Screening(service), time
    if first := service.first_sets(time):
        layout = service.layout(first[0])
        assert layout is not None
        budget = conditions.ready(layout, time)
        screening.run(first, budget.slice(0.4))
    named = {name: frozenset(ids) for name, ids in problem.alternatives.items()}
    promising = sorted(sets.alone, key=lambda name: -(screening.shares.get(sets.alone[name]) or 0))
    alone = {name: ids for name, ids in sets.alone.items() if name in promising[:_MOST_SINGLES]}
    steps = screening.frontier()
    steps = [*steps[:-1][:: len(steps) // _MOST_STEPS + 1], *steps[-1:]]
    rows = list(dict.fromkeys([NONE, *first, *steps, *named.values(), *alone.values()]))
    runs = _measured(service, rows, budget.slice(0.97))

    by_cost = sorted(runs, key=lambda ids: (sets.cost(ids), -_share(runs[ids]), len(ids)))
    frontier: list[Ids] = []
    for ids in filter(sets.affordable, by_cost):
        step = _difference(runs, ids, frontier[-1]) if frontier else None
        if step is None or (step.punctuality > 0 and not step.tie):
            frontier.append(ids)
    best, cheaper = (
        frontier[-1] if frontier else NONE,
        dict(zip(frontier[1:], frontier, strict=False)),
    )
    entries = {
        ids: replace(
            _entry(service, ids, runs.get(ids)),
            over_today=_difference(runs, ids, NONE),
            over_cheaper=_difference(runs, ids, cheaper.get(ids)),
            over_best=_difference(runs, ids, best),
        )
        for ids in rows
    }
    tied = (entries[ids] for ids in by_cost if sets.affordable(ids))
    status: Fits = "feasible" if frontier or service.growing else "unknown"
    return PunctualityRanking(
        problem,
        "infeasible" if service.none_fits else status,
        today=entries[NONE],
        best=entries[best],
        frontier=tuple(entries[ids] for ids in frontier),
        ties=tuple(each for each in tied if each.over_best and each.over_best.tie),
        alternatives={name: entries[ids] for name, ids in named.items()},
        singles={name: entries[ids] for name, ids in alone.items()},
        options=options,
        dispatch=dispatch,
        threshold_s=threshold_s,
        seed=time.seed,
        assumed=assumed,
        sets_tried=len(screening.shares.keys() | runs.keys()),
        cycles_run=RUNS * min((each.cycles for each in runs.values()), default=0),
        budget=most_cost,
        elapsed_s=time.elapsed_s,
        interrupted=time.interrupted,
    )


def _measured(service: Service, rows: Sequence[Ids], budget: Budget) -> dict[Ids, Replications]:
    """All on the same draws, which the screening did not see, and for equally long."""
    planning, found = budget.slice(0.3), {}
    for rank, ids in enumerate(rows):
        service.timetable(ids, planning.slice(1 / (len(rows) - rank)))
        if own := service.runs(ids, 0, budget):
            found[ids] = own

    def enough() -> bool:
        first, *others = (each for each in found.values() if not each.backlog)
        return is_precise(first) and all(
            each.less(first, PUNCTUAL).ci <= _DIFFERENCE_CI for each in others
        )

    run_until(list(found.values()), enough, budget, "comparing sets")
    service.growing |= {ids for ids, each in found.items() if each.backlog}
    return {ids: each for ids, each in found.items() if each.measurable}


def _share(runs: Replications) -> float:
    return runs.mean(PUNCTUAL).mean


def _difference(
    runs: Mapping[Ids, Replications], ids: Ids, other: Ids | None
) -> PairedDifference | None:
    if other is None or ids == other or ids not in runs or other not in runs:
        return None
    share, exit_s = (runs[ids].less(runs[other], column) for column in (PUNCTUAL, EXIT_S))
    return PairedDifference(
        round(share.mean, 5),
        round(share.ci, 5),
        round(exit_s.mean, 2),
        round(exit_s.ci, 2),
        abs(share.mean) <= share.ci,
    )


def _entry(service: Service, ids: Ids, runs: Replications | None) -> PunctualityEntry:
    sets, timetable = service.sets, service.timetables[ids]
    projects = tuple(each.id for each in sets.instance.projects if each.id in ids)
    if timetable is None:
        trial = sets.trial(ids)
        status: Fits = "infeasible" if trial.settled and not trial.timetable else "unknown"
        return PunctualityEntry(projects, sets.cost(ids), status)
    entry = PunctualityEntry(
        projects,
        sets.cost(ids),
        "feasible",
        timetable.cycle_s,
        own_timetable=timetable != service.timetables[NONE],
        grows_without_end=ids in service.growing,
        trains=timetable.trains,
    )
    if runs is None:
        return entry
    share, exit_s = (runs.mean(column) for column in (PUNCTUAL, EXIT_S))
    return replace(
        entry,
        punctuality=round(share.mean, 5),
        punctuality_ci=round(share.ci, 5),
        mean_exit_delay_s=round(exit_s.mean, 2),
        mean_exit_delay_s_ci=round(exit_s.ci, 2),
    )
