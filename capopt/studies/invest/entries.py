"""The rows of a study: each set's timetable, finished and checked, and its gain on today."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from capopt.formulas.aggregate_line import aggregate_cycle_s
from capopt.results.gain import Standing, gain, standing
from capopt.results.investment import Entry
from capopt.solvers.budget import Budget, OutOfTimeError
from capopt.solvers.cpsat.project_sets import ProjectSets
from capopt.studies.borrowing import runs_on
from capopt.studies.invest.candidates import Candidates
from capopt.studies.invest.frontier import FrontierSearch
from capopt.studies.invest.versions import NONE, Ids

_FEW_SETS = 12


def entry_for(sets: Candidates, ids: Ids, time: Budget, *, polish: bool = True) -> Entry:
    built = tuple(project.id for project in sets.instance.projects if project.id in ids)
    trial = sets.trial(ids)
    result = trial.result(replace(sets.goal.options, build=built), time, polish=polish)
    estimate_s = aggregate_cycle_s(result.instance) if sets.goal.objective == "cycle" else None
    sets.pass_down(ids)
    return Entry(built, sets.cost(ids), result, estimate_s, trial.waiting_bound_s)


def entries_for(sets: Candidates, rows: Sequence[Ids], time: Budget) -> dict[Ids, Entry]:
    """For the frontier and these sets. Finishing one may improve others, which are done again."""
    time.report("least waiting")
    entries: dict[Ids, Entry] = {}
    losses: dict[Ids, float] = {}
    while due := [
        ids
        for ids in dict.fromkeys([*sets.frontier()[::-1], *rows])
        if losses.get(ids) != sets.trial(ids).loss
    ]:
        for rank, ids in enumerate(due):
            trial, today = sets.trial(ids), NONE in entries and entries[NONE].result.timetable
            # A set that gains nothing should not seem to add waiting either.
            if today and trial.loss == losses[NONE] and runs_on(trial.problem, today):
                trial.timetable = today
            entries[ids] = entry_for(sets, ids, time.slice(min(3 / (len(due) - rank), 0.7)))
            losses[ids] = sets.trial(ids).loss
    return entries


def with_gain(sets: Candidates, entry: Entry, today: Entry) -> Entry:
    def stands(each: Entry) -> Standing:
        return standing(sets.goal.objective, each.result, each.waiting_bound_s)

    if not entry.projects:
        return entry
    no_worse = sets.versions.no_worse(frozenset(entry.projects), NONE)
    return replace(entry, gain=gain(stands(entry), stands(today), no_worse=no_worse))


def least_waiting_of_equals(search: FrontierSearch, entry: Entry, time: Budget) -> Entry:
    """Of the sets that cost the same and carry the same, the one with the least waiting."""
    sets, first = search.sets, frozenset(entry.projects)
    loss = sets.trial(first).loss
    if not (entry.waiting_s and entry.cycle_s) or sets.goal.objective == "waiting":
        return entry
    equals = ProjectSets(sets.instance.projects, entry.cost)
    equals.keep_from(entry.cost)
    equals.rule_out(first, sets.versions.ids - first)
    for cut in sets.cuts.reaching(loss + 1):
        equals.rule_out(cut.built, cut.unbuilt)
    with suppress(OutOfTimeError):
        others = list(islice(equals.in_turn(time), _FEW_SETS if search.joint.usable else None))
        if search.joint.usable and len(others) == _FEW_SETS:
            others = search.joint.least_waiting(entry.cost, entry.cycle_s, time.slice(0.6))
        for ids in others:
            time.check()
            trial = sets.trial(ids)
            trial.examine(time.slice(0.5), loss + 1)
            if ids != first and trial.loss == loss and trial.settled:
                other = entry_for(sets, ids, time.slice(0.5))
                entry = min(entry, other, key=lambda each: each.waiting_s or 0)
    return entry
