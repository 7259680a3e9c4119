"""The exact search for the shortest cycle: one model, asked about one band of cycles at a time."""

import os
import time
from collections.abc import Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import replace
from itertools import count
from threading import Event
from typing import NamedTuple

from capopt.railway.timetable import Timetable
from capopt.solvers.budget import Budget
from capopt.solvers.cpsat.agenda import Agenda, Band
from capopt.solvers.cpsat.encoding import Encoding
from capopt.solvers.cpsat.line_model import line_model
from capopt.solvers.cpsat.running import run
from capopt.solvers.graph.placing import timetable_at
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.outcome import Outcome
from capopt.solvers.retime import retimed

_SMALL_MODEL = int(os.environ.get("SMALL", 4000))
_CONSTRAINTS_IN_MEMORY = 700_000
_PROBING_SHARE = 0.6
_JOB_SHARE = 0.2


class _Job(NamedTuple):
    band: Band
    unwanted: Event


def search(
    traffic: Traffic, order: Sequence[str], outcome: Outcome, most_s: int, budget: Budget
) -> None:
    """Settle every cycle up to `most_s`, or as many as the budget allows. Raises OutOfTimeError."""
    encoding = line_model(traffic, order, outcome.bound_s, most_s, budget)
    size = len(encoding.model.proto.constraints)
    agenda = Agenda(outcome.bound_s, most_s)
    # Loading a small model takes longer than searching it, so it is asked about all at once.
    while size <= _SMALL_MODEL and agenda.bound_s <= agenda.most_s:
        whole = Band(agenda.bound_s, agenda.most_s)
        answer = _ask(encoding, _Job(whole, Event()), budget.slice(0.2, most_s=0.5))
        _record(encoding, whole, answer, agenda, outcome, budget)
        if answer is None:
            break
    threads = min(budget.workers, max(_CONSTRAINTS_IN_MEMORY // size, 2))
    _work_through(encoding, agenda, outcome, threads, budget)


def _work_through(
    encoding: Encoding, agenda: Agenda, outcome: Outcome, threads: int, budget: Budget
) -> None:
    probing, job_s = budget.slice(_PROBING_SHARE), _JOB_SHARE * budget.left_s
    running: dict[Future[Timetable | bool | None], _Job] = {}
    seeds = count(budget.seed)
    with ThreadPoolExecutor(threads) as pool:
        try:
            while agenda.bound_s <= agenda.most_s and (running or not budget.spent):
                agenda.probing = not probing.spent
                while len(running) < threads and not budget.spent:
                    bands = [job.band for job in running.values()]
                    # With nothing else to do, a core races another on the same band.
                    job = _Job(agenda.next_band(bands) or min(bands), Event())
                    is_last = job.band.most_s <= agenda.bound_s
                    share = replace(
                        budget if is_last else budget.slice(most_s=job_s), seed=next(seeds)
                    )
                    running[pool.submit(_ask, encoding, job, share)] = job
                for future in wait(running, 0.05, FIRST_COMPLETED).done:
                    job = running.pop(future)
                    if not job.unwanted.is_set():
                        _record(encoding, job.band, future.result(), agenda, outcome, budget)
                for job in running.values():
                    if not agenda.wants(job.band):
                        job.unwanted.set()
        finally:
            for job in running.values():
                job.unwanted.set()


def _ask(encoding: Encoding, job: _Job, budget: Budget) -> Timetable | bool | None:
    """A timetable with a cycle in the band, False if there is none, or None if time ran out."""
    t = time.time()
    model = encoding.model.clone()
    model.add_linear_constraint(encoding.cycle, *job.band)
    solver, found, finished = run(model, replace(budget, workers=1), unwanted=job.unwanted)
    if os.environ.get("V"):
        print(
            job.band,
            found,
            finished,
            round(time.time() - t, 2),
            solver.num_conflicts,
            round(budget.elapsed_s, 1),
            len(model.proto.constraints),
        )
    if not found:
        return False if finished else None
    times = [solver.value(time) for time in encoding.times]
    return timetable_at(encoding.graph, times, solver.value(encoding.cycle))


def _record(
    encoding: Encoding,
    band: Band,
    answer: Timetable | bool | None,
    agenda: Agenda,
    outcome: Outcome,
    budget: Budget,
) -> None:
    graph = encoding.graph
    if isinstance(answer, Timetable):
        outcome.offer(
            retimed(graph.traffic, answer, outcome.bound_s, budget, graph.in_order), "cpsat"
        )
        agenda.most_s = min(agenda.most_s, outcome.wanted_s)
    elif answer is None:
        agenda.give_up(band)
    else:
        agenda.refute(band)
        outcome.prove(agenda.bound_s)
    outcome.report(budget, "search")
