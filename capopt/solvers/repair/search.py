"""Path repair as a method: when it begins, and which run of annealing comes next.

Nothing here imports the compiled loops until they are needed, so easy instances never pay for them.
"""

import math
import random
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from threading import Event
from typing import TYPE_CHECKING

from capopt.railway.timetable import Timetable
from capopt.solvers.budget import Budget, OutOfTimeError
from capopt.solvers.graph.assumptions import Assumption
from capopt.solvers.graph.placing import READABLE
from capopt.solvers.graph.sizing import constraint_estimate
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.outcome import Outcome
from capopt.solvers.portfolio import Job, Method, Record
from capopt.solvers.repair.fractions import fraction_of, repeated, repeats_to_try

if TYPE_CHECKING:
    from capopt.solvers.repair.annealer import Annealer

_COMPILING = "capopt.solvers.repair.compiling"
_HEAD_START_S = 2.0
_LEAST_HEAD_START_S = 0.15
_LOADING_S = 2.0
_LARGE_MODEL = 50_000
_MOST_CALLS = 60_000
_MOST_GAPS = 2_000_000
_RUN_S = 3e-5
"""The first run takes this long for each square of the passages."""
_HEAT = 3.8
"""Over the root of the passages, this is the heat at which a timetable loses its pattern."""
_REPEATS = 4
"""After so many hot runs have ended at the best cycle, there is likely no shorter."""


def repairable(traffic: Traffic) -> bool:
    """Whether the rules in use allow path repair, and the instance is not too large for it."""
    instance = traffic.instance
    calls = sum(each.count * len(each.route) for each in instance.running)
    free = len({path.train_class.id for path in traffic.paths if not path.leeway.fixed})
    gaps = free * len(instance.running) * len(traffic.line.sections)
    allowed = traffic.allows(Assumption.PATHING | READABLE)
    return allowed and calls <= _MOST_CALLS and 0 < gaps <= _MOST_GAPS


def compiled(budget: Budget) -> bool:
    """Whether the loops can run now. If not, they may in a while. Counted time waits for them."""
    if not budget.deterministic and _COMPILING not in sys.modules and budget.left_s < _LOADING_S:
        return False
    from capopt.solvers.repair.compiling import COMPILER

    if budget.deterministic:
        COMPILER.wait(lambda: budget.interrupted, or_compile=True)
    return COMPILER.ready()


@dataclass
class _Fraction:
    """One of `parts` of the mix, and how the search has fared on it."""

    parts: int
    traffic: Traffic
    annealer: "Annealer | None" = None
    best: Timetable | None = None
    runs: int = 0
    repeats: int = 0


class Repair(Method):
    """`has_found` says that some run has ended with a timetable."""

    def __init__(self, traffic: Traffic, outcome: Outcome, budget: Budget, applies: bool) -> None:
        self._traffic, self._outcome, self._budget = traffic, outcome, budget
        self._chance, self._total_s = random.Random(budget.seed), budget.left_s
        self._applies, self._fractions = applies, list[_Fraction]()
        self._large = constraint_estimate(traffic, outcome.bound_s, outcome.wanted_s) > _LARGE_MODEL
        self._begun = self.ready = self.has_found = False

    def claim(self) -> float:
        budget = self._budget
        if not self._begun and self._applies and self._due():
            self._begun, instance = True, self._traffic.instance
            every = [
                _Fraction(n, Traffic(fraction_of(instance, n)))
                for n in repeats_to_try(self._traffic)
            ]
            self._fractions = [
                f for f in (*every, _Fraction(1, self._traffic)) if repairable(f.traffic)
            ]
        if not self._fractions:
            return 0
        self.ready = self.ready or compiled(budget)
        self.most_jobs = budget.workers if self.ready else 1
        if not self.ready:
            # The process that compiles takes one of the cores.
            return float(budget.workers > 1 and _compiling())
        if all(each.repeats >= _REPEATS for each in self._fractions):
            return 0.1 * (self._fractions[-1].parts == 1)
        return 1.5

    def _due(self) -> bool:
        """The exact search has a head start, unless it is plain that it needs help."""
        budget = self._budget
        in_all_s = budget.work_s if budget.deterministic else budget.elapsed_s
        own_s = self._total_s - budget.left_s
        return self._large or (in_all_s >= _HEAD_START_S and own_s >= _LEAST_HEAD_START_S)

    def job(self, budget: Budget) -> Job:
        from capopt.solvers.repair.compiling import COMPILER

        if not self.ready:

            def wait(unwanted: Event) -> Record:
                COMPILER.wait(lambda: unwanted.is_set() or budget.spent)
                return lambda: None

            return Job(wait)
        fraction = self._next_fraction()
        fraction.runs += 1
        hot = self._chance.random() < 0.5 or fraction.runs == 1
        return Job(self._run(fraction, hot, budget))

    def _next_fraction(self) -> _Fraction:
        """Each once, and then those whose best comes nearest to the best of all."""
        if fresh := [each for each in self._fractions if not each.runs]:
            return fresh[0]
        cycles_s = [each.parts * each.best.cycle_s if each.best else 0 for each in self._fractions]
        least_s = min(filter(None, cycles_s), default=1)
        weights = [
            math.exp(-max(cycle_s / least_s - 1, 0) / 0.04) / (1 + each.repeats) ** 2 + 1e-9
            for each, cycle_s in zip(self._fractions, cycles_s, strict=True)
        ]
        return self._chance.choices(self._fractions, weights)[0]

    def _run(self, fraction: _Fraction, hot: bool, budget: Budget) -> Callable[[Event], Record]:
        from capopt.solvers.repair.annealer import Annealer, Cooling

        outcome, runs = self._outcome, fraction.runs
        least_s = -(-outcome.bound_s // fraction.parts)
        if fraction.parts == 1:
            self._keep(fraction, outcome.timetable)
        if fraction.annealer is None:
            fraction.annealer = Annealer(fraction.traffic, budget)
        annealer, start = fraction.annealer, fraction.best
        work_s = max(_RUN_S * annealer.passages**2, 0.1) * (1 + runs / 6)
        share = budget.slice(most_s=max(budget.left_s * (0.5 if fraction.parts == 1 else 0.1), 0.5))
        heat = _HEAT / math.sqrt(annealer.passages) * self._chance.uniform(0.75, 1.3)
        cooling = (
            Cooling(work_s, heat, heat / 4) if hot else Cooling(work_s / 2, heat / 2, heat / 8)
        )

        def work(unwanted: Event) -> Record:
            found = None
            with suppress(OutOfTimeError):
                found = annealer.shortest(start, least_s, cooling, share, unwanted)
            return partial(self._record, fraction, found, hot)

        return work

    def _record(self, fraction: _Fraction, found: Timetable | None, hot: bool) -> None:
        if found is None:
            fraction.repeats += fraction.parts > 1
            return
        if hot and fraction.best and found.cycle_s == fraction.best.cycle_s:
            fraction.repeats += 1
        if self._keep(fraction, found):
            whole = repeated(self._traffic, found, fraction.parts)
            if self._fractions[-1].parts == 1:
                self._keep(self._fractions[-1], whole)
            if whole.cycle_s >= self._outcome.bound_s:
                self._outcome.offer(whole, "repair")
            self._outcome.report(self._budget, "search")
        self.has_found = True

    @staticmethod
    def _keep(fraction: _Fraction, found: Timetable | None) -> bool:
        if found is None or (fraction.best and fraction.best.cycle_s <= found.cycle_s):
            return False
        fraction.best, fraction.repeats = found, 0
        return True


def _compiling() -> bool:
    return _COMPILING in sys.modules and sys.modules[_COMPILING].COMPILER.busy
