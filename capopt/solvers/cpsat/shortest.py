"""The search for the shortest cycle: one model, asked about one band of cycles at a time.

Where that is too hard, half of the time goes to neighbourhood search instead.
"""

from collections.abc import Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import replace
from functools import cached_property
from itertools import count
from threading import Event
from typing import NamedTuple

from capopt.railway.timetable import Timetable
from capopt.solvers.budget import Budget
from capopt.solvers.cpsat.agenda import Agenda, Band
from capopt.solvers.cpsat.line_model import line_model
from capopt.solvers.cpsat.neighbourhoods import Neighbourhoods
from capopt.solvers.cpsat.running import fitting, run
from capopt.solvers.graph.build import full_graph
from capopt.solvers.graph.placing import READABLE, timetable_at
from capopt.solvers.graph.sizing import exact_model_fits
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.outcome import Outcome
from capopt.solvers.retime import retimed

_SMALL_MODEL = 1_500
_CONSTRAINTS_IN_MEMORY = 600_000
_MOST_NEIGHBOURHOOD_THREADS = 4
_PROBE_SHARE = 0.1
_BAND_SHARE = 0.3
_LEAST_PATIENCE = 12


class _Job(NamedTuple):
    """A job with no band is a neighbourhood."""

    band: Band | None
    unwanted: Event


class _Answer(NamedTuple):
    timetable: Timetable | None
    refuted: bool = False


def search(
    traffic: Traffic, order: Sequence[str], outcome: Outcome, most_s: int, budget: Budget
) -> None:
    """Settle every cycle up to `most_s`, or as many as the budget allows. Raises OutOfTimeError."""
    _Search(traffic, order, outcome, most_s, budget).run()


class _Search:
    def __init__(
        self, traffic: Traffic, order: Sequence[str], outcome: Outcome, most_s: int, budget: Budget
    ) -> None:
        self._outcome, self._budget = outcome, budget
        self._agenda = Agenda(outcome.bound_s, most_s)
        # The graph holds the best timetable too, since neighbourhoods start from it.
        self._graph = full_graph(
            traffic, order, outcome.bound_s, most_s + bool(outcome.timetable), budget
        )
        exact = exact_model_fits(traffic, outcome.bound_s, most_s)
        self._encoding = line_model(self._graph, budget) if exact else None
        self._total_s = budget.left_s
        self._seeds = count(budget.seed)
        self._running: dict[Future[_Answer], _Job] = {}
        self._idle_neighbourhoods = 0

    @cached_property
    def _neighbourhoods(self) -> Neighbourhoods:
        return Neighbourhoods(self._graph, self._budget.seed)

    def run(self) -> None:
        agenda, budget = self._agenda, self._budget
        threads = min(budget.workers, _MOST_NEIGHBOURHOOD_THREADS)
        if self._encoding is not None:
            size = len(self._encoding.model.proto.constraints)
            threads = min(budget.workers, max(_CONSTRAINTS_IN_MEMORY // size, 2))
            if size <= _SMALL_MODEL:
                self._ask_about_all_at_once()
        with ThreadPoolExecutor(threads) as pool:
            try:
                while agenda.bound_s <= agenda.most_s and (self._running or not budget.spent):
                    while len(self._running) < threads and not budget.spent:
                        self._submit(pool)
                    for future in wait(self._running, 0.05, FIRST_COMPLETED).done:
                        self._record(self._running.pop(future), future.result())
                    for job in self._running.values():
                        if job.band and not agenda.wants(job.band):
                            job.unwanted.set()
            finally:
                for job in self._running.values():
                    job.unwanted.set()

    def _ask_about_all_at_once(self) -> None:
        """Loading a small model takes longer than searching it."""
        while self._agenda.bound_s <= self._agenda.most_s:
            band = Band(self._agenda.bound_s, self._agenda.most_s)
            answer = self._ask(band, self._budget.slice(0.2, most_s=0.3), Event())
            if answer == _Answer(None):
                return
            self._record(_Job(band, Event()), answer)

    def _submit(self, pool: ThreadPoolExecutor) -> None:
        agenda, best, unwanted = self._agenda, self._outcome.timetable, Event()
        budget = replace(self._budget, seed=next(self._seeds))
        bands = [job.band for job in self._running.values() if job.band]
        if best is not None and self._neighbourhoods_turn(len(bands)):
            improve = self._neighbourhoods.improve
            future = pool.submit(
                lambda: _Answer(improve(best, self._outcome.bound_s, budget, unwanted))
            )
            self._running[future] = _Job(None, unwanted)
            return
        # With nothing else to do, a core races another on the same band.
        band = agenda.next_band(bands) or Band(
            min(bands).least_s, min(min(bands).most_s, agenda.most_s)
        )
        if band.most_s > agenda.bound_s:
            budget = budget.slice(
                most_s=self._total_s * (_BAND_SHARE if band.width_s > 1 else _PROBE_SHARE)
            )
        self._running[pool.submit(self._ask, band, budget, unwanted)] = _Job(band, unwanted)

    def _neighbourhoods_turn(self, bands_running: int) -> bool:
        """They get every other core, or on one core every other job, until they stop finding."""
        if self._encoding is None or not self._graph.traffic.allows(READABLE):
            return self._encoding is None
        patience = max(_LEAST_PATIENCE, 3 * (len(self._graph.paths) - 8))
        if not self._agenda.struggling or self._idle_neighbourhoods >= patience:
            return False
        if self._budget.workers == 1:
            return self._idle_neighbourhoods % 4 < 3
        return 2 * bands_running > len(self._running)

    def _ask(self, band: Band, budget: Budget, unwanted: Event) -> _Answer:
        encoding = self._encoding
        assert encoding is not None
        model = encoding.model.clone()
        model.add_linear_constraint(encoding.cycle, *band)
        solver, found, finished = run(model, budget, fitting(self._graph), unwanted)
        if not found:
            return _Answer(None, refuted=finished)
        times = [solver.value(time) for time in encoding.times]
        return _Answer(timetable_at(self._graph, times, solver.value(encoding.cycle)))

    def _record(self, job: _Job, answer: _Answer) -> None:
        agenda, outcome, graph = self._agenda, self._outcome, self._graph
        if job.band is None or self._budget.workers == 1:
            self._idle_neighbourhoods += agenda.struggling
        if answer.timetable is not None:
            shortest = retimed(
                graph.traffic, answer.timetable, outcome.bound_s, self._budget, graph.in_order
            )
            if outcome.offer(shortest, "cpsat"):
                self._idle_neighbourhoods = 0
            agenda.most_s = min(agenda.most_s, outcome.wanted_s)
        elif job.band and answer.refuted:
            agenda.refute(job.band)
            outcome.prove(agenda.bound_s)
        elif job.band and not job.unwanted.is_set():
            agenda.give_up(job.band)
        outcome.report(self._budget, "search")
