"""The exact search for the shortest cycle: one model, asked about one band of cycles at a time."""

from collections.abc import Sequence
from functools import cached_property, partial
from threading import Event
from typing import NamedTuple

from capopt.railway.timetable import Timetable
from capopt.solvers.budget import Budget
from capopt.solvers.cpsat.agenda import Agenda, Band
from capopt.solvers.cpsat.encoding import Encoding
from capopt.solvers.cpsat.line_model import line_model
from capopt.solvers.cpsat.machines import add_machines
from capopt.solvers.cpsat.pace import Pace
from capopt.solvers.cpsat.running import fitting, run
from capopt.solvers.graph.build import full_graph
from capopt.solvers.graph.placing import timetable_at
from capopt.solvers.graph.sizing import constraint_estimate, exact_model_fits
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.outcome import Outcome
from capopt.solvers.portfolio import Job, Method, Record
from capopt.solvers.retime import retimed

_SMALL_MODEL = 1_500
_LARGE_MODEL = 65_000
_CONSTRAINTS_IN_MEMORY = 600_000
_PROBE_SHARE = 0.1
_BAND_SHARE = 0.3
_HOPELESS_GAP = 0.15


class Verdict(NamedTuple):
    """A timetable in the band, or the proof that there is none, or neither."""

    timetable: Timetable | None
    refuted: bool = False
    took_s: float = 0


def ask(encoding: Encoding, band: Band, budget: Budget, unwanted: Event) -> Verdict:
    """Whether any cycle of the band has a timetable."""
    model, left_s = encoding.model.clone(), budget.left_s
    model.add_linear_constraint(encoding.cycle, *band)
    solver, found, finished = run(model, budget, fitting(encoding.graph), unwanted)
    if not found:
        return Verdict(None, finished, left_s - budget.left_s)
    times = [solver.value(time) for time in encoding.times]
    return Verdict(timetable_at(encoding.graph, times, solver.value(encoding.cycle)))


def band_model(traffic: Traffic, order: Sequence[str], band: Band, budget: Budget) -> Encoding:
    """The model that holds every timetable of the band. Raises OutOfTimeError."""
    encoding = line_model(full_graph(traffic, order, *band, budget), budget)
    add_machines(encoding)
    return encoding


class Bands(Method):
    def __init__(
        self,
        traffic: Traffic,
        order: Sequence[str],
        outcome: Outcome,
        agenda: Agenda,
        budget: Budget,
    ) -> None:
        self._traffic, self._order, self._outcome, self._agenda = traffic, order, outcome, agenda
        self._budget, self._total_s = budget, budget.left_s
        self._running: list[Band] = []
        self._pace, self._jobs_in_memory = Pace(budget.left_s), 2
        self.fits = exact_model_fits(traffic, agenda.bound_s, agenda.most_s)
        self.large = constraint_estimate(traffic, agenda.bound_s, agenda.most_s) > _LARGE_MODEL

    @cached_property
    def _encoding(self) -> Encoding:
        agenda, budget = self._agenda, self._budget
        band = Band(agenda.bound_s, agenda.most_s)
        encoding = band_model(self._traffic, self._order, band, budget)
        size = len(encoding.model.proto.constraints)
        self._jobs_in_memory = max(_CONSTRAINTS_IN_MEMORY // max(size, 1), 2)
        # Loading a small model takes longer than searching it, so ask about all cycles at once.
        while size <= _SMALL_MODEL and not agenda.settled:
            band = Band(agenda.bound_s, agenda.most_s)
            verdict = ask(encoding, band, budget.slice(0.2, most_s=0.3), Event())
            if not (verdict.timetable or verdict.refuted):
                break
            self._enter(band, verdict)
        return encoding

    @property
    def hard(self) -> bool:
        """The model is large, or has run out of time on some band."""
        return self.large or self._agenda.stuck

    @property
    def closing(self) -> bool:
        """The bound is near the best cycle, and no band has run out of time."""
        return self.fits and not self.hard and not self._far

    @property
    def _far(self) -> bool:
        return self._agenda.bound_s < (1 - _HOPELESS_GAP) * self._agenda.most_s

    @property
    def _hopeless(self) -> bool:
        return self.hard and self._far and self._outcome.timetable is not None

    def claim(self) -> float:
        if not self.fits or self._agenda.settled:
            return 0
        self.most_jobs = 1 if self._hopeless else self._jobs_in_memory
        return self._pace.promise if self._hopeless else 1

    def job(self, budget: Budget) -> Job | None:
        encoding, agenda, running = self._encoding, self._agenda, self._running
        if agenda.settled:
            return None
        # With nothing else to do, a core races another on the same band.
        band = agenda.next_band(running) or Band(
            min(running).least_s, min(min(running).most_s, agenda.most_s)
        )
        if self._hopeless:
            band = self._pace.band(agenda, agenda.most_s)
            budget = budget.slice(most_s=self._pace.patience_s)
        elif band.width_s > 1:
            budget = budget.slice(most_s=self._total_s * _BAND_SHARE)
        elif budget.workers == 1 or agenda.most_s > agenda.bound_s:
            budget = budget.slice(most_s=self._total_s * _PROBE_SHARE * 4 ** agenda.tries(band))
        running.append(band)

        def work(unwanted: Event) -> Record:
            return partial(self._record, band, ask(encoding, band, budget, unwanted), unwanted)

        return Job(work, partial(agenda.wants, band))

    def _record(self, band: Band, verdict: Verdict, unwanted: Event) -> None:
        self._running.remove(band)
        if (
            band.width_s > 1
            and not verdict.timetable
            and (verdict.refuted or not unwanted.is_set())
        ):
            self._pace.note(self._agenda, band, verdict.refuted, verdict.took_s)
        if verdict.timetable or verdict.refuted:
            self._enter(band, verdict)
        elif not unwanted.is_set() and not self._hopeless:
            self._agenda.give_up(band)

    def _enter(self, band: Band, verdict: Verdict) -> None:
        outcome, budget = self._outcome, self._budget
        if verdict.timetable is None:
            self._agenda.refute(band)
        else:
            in_order = bool(self._order)
            found = retimed(self._traffic, verdict.timetable, outcome.bound_s, budget, in_order)
            outcome.offer(found, "cpsat")
        self._agenda.exchange(outcome)
        outcome.report(budget, "search")
