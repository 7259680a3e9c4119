"""The timetable that is run: the result named, else today's, else one that is solved."""

import logging
import os
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from capopt.formats.files.document import Document
from capopt.formats.results.reader import claims_in, read_claims
from capopt.formats.results.result_json import to_dict
from capopt.railway.checker import conflicts, conflicts_and_warnings
from capopt.railway.errors import InputError, listing
from capopt.railway.instance import Instance
from capopt.railway.timetable import Timetable, Train, train_ids
from capopt.railway.today import today_instance, today_timetable
from capopt.results.answer import Answer
from capopt.results.result import Options, Result
from capopt.results.simulation import Origin
from capopt.simulation.layout import EventLayout, layout_of
from capopt.solvers.budget import Budget
from capopt.solvers.choice import solver_named
from capopt.studies.advice import warn_about, warn_about_today
from capopt.studies.problem import posed, require_trains
from capopt.studies.solve.study import searched

Named = Answer | str | os.PathLike[str]

_log = logging.getLogger("capopt")


class Subject(NamedTuple):
    """`timetable` is None where it is still to be solved."""

    origin: Origin
    instance: Instance
    options: Options
    timetable: Timetable | None


def subject_of(instance: Instance, result: Named | None, options: Options, free: bool) -> Subject:
    """With `free`, the trains are to be timetabled anew, whatever their `departs`."""
    if result is not None:
        return _stored(instance, result, options)
    problem = posed(instance, options)
    listed = any(each.departs_s for each in problem.classes)
    added = [each.id for each in problem.classes if each.count > len(each.departs_s)]
    free = free or options.cycle_s is not None or options.keep_s is not None
    if free or not listed or (added and problem.uses_clock):
        require_trains(problem)
        warn_about(problem)
        return Subject("solve", problem, options, None)
    if added:
        _log.warning(
            "only today's departs are run, and not the other trains of %s. "
            "--keep 0 fits those in between.",
            listing(added),
        )
    warn_about_today(today := today_instance(problem))
    return Subject("departs", today, options, _today(today))


def _stored(instance: Instance, result: Named, options: Options) -> Subject:
    """Of several timetables, the first, which is the best. Projects may be added to its line."""
    if options.cycle_s is not None or options.keep_s is not None:
        flag = "--keep" if options.cycle_s is None else "--cycle"
        raise InputError(f"{flag} is for a new timetable, but a result is named. Leave one out.")
    if isinstance(result, Answer):
        file, claim = None, claims_in(Document(None, "", to_dict(result)))[0]
    else:
        file, claim = str(result), read_claims(Path(result))[0]
    build = tuple(dict.fromkeys(claim.options.build + options.build))
    options = replace(claim.options, build=build)
    try:
        problem = posed(instance, options)
    except InputError as error:
        raise InputError(f"its options do not suit the instance: {error}", file) from None
    # Another number of trains is no fault here: it is the timetable that is asked about.
    counts = claim.timetable.counts
    problem = problem.with_counts({key: counts.get(key, 0) for key in problem.counts})
    if found := conflicts(problem, claim.timetable):
        about = f" ({listing(found[0].trains)})" * bool(found[0].trains)
        message = (
            f"this timetable cannot be run: {found[0].message}{about}. verify lists all faults."
        )
        raise InputError(message, file)
    if not claim.timetable.trains:
        raise InputError("this timetable has no trains, so there is nothing to run.", file)
    warn_about_today(problem)
    in_order = sorted(claim.timetable.trains, key=lambda train: train.start_s)
    return Subject("result", problem, options, Timetable(claim.timetable.cycle_s, tuple(in_order)))


def _today(instance: Instance) -> Timetable:
    if instance.line:
        return today_timetable(instance)
    starts = [(s % instance.period_s, each.id) for each in instance.classes for s in each.departs_s]
    starts.sort(key=lambda start: start[0])
    ids = train_ids([class_id for _, class_id in starts], instance.counts)
    trains = (Train(name, own, s) for name, (s, own) in zip(ids, starts, strict=True))
    timetable = Timetable(instance.period_s, tuple(trains))
    if conflicts(instance, timetable):
        _log.warning("some of today's trains start closer than their gap, and are let do so.")
    return timetable


def solved(problem: Instance, options: Options, share: float, budget: Budget) -> Result:
    """As `solve` answers in a share of the time; or in most of it, if that finds nothing."""
    if problem.uses_clock:
        options = replace(options, cycle_s=problem.period_s)
    solver = solver_named("auto", budget.deterministic)
    found = searched(problem, options, solver, budget.slice(share))
    if found.status == "unknown" and not budget.spent:
        return searched(problem, options, solver, budget.slice(0.8))
    return found


def as_run(instance: Instance, timetable: Timetable) -> EventLayout:
    """Where today's trains run closer than the file allows, they may do so when late too."""
    breaches = [each for found in conflicts_and_warnings(instance, timetable) for each in found]
    excused = {(train, at) for e in breaches for train in e.trains for at in e.points or ("",)}
    return layout_of(instance, timetable, excused)
