"""How far above the bound to ask a model that will not close the gap, and whether to go on."""

from dataclasses import dataclass

from capopt.solvers.cpsat.agenda import Agenda, Band

_LEAST_STEP = 0.004
_FIRST_SHARE = 0.08
_MOST_SHARE = 0.2
_LEAST_PROMISE = 0.04


@dataclass
class Pace:
    """`promise` is the share of the gap that it would close in `total_s`, going on as it last did.
    `step` is the width of its next band, as a share of the bound."""

    total_s: float
    promise: float = 1
    step: float = 0.15
    failures: int = 0

    @property
    def patience_s(self) -> float:
        """How long its next question may take."""
        return float(self.total_s * min(_FIRST_SHARE * 1.4**self.failures, _MOST_SHARE))

    def band(self, agenda: Agenda, most_s: int) -> Band:
        """From the bound, and at most a little over half way to a cycle that may fit."""
        least_s = agenda.bound_s
        return Band(least_s, least_s + int(min(self.step * least_s, 0.6 * (most_s - least_s))))

    def note(self, agenda: Agenda, band: Band, refuted: bool, took_s: float) -> None:
        """Learn from a question that was refuted, or ran out of time."""
        if refuted:
            share = band.width_s / max(agenda.most_s - band.least_s, 1)
            self.promise = min(share * self.total_s / max(took_s, 1e-3), 1)
            self.step = min(self.step * (1.5 if took_s < self.patience_s / 2 else 1), 1)
        else:
            self.promise, self.failures = self.promise / 3, self.failures + 1
            self.step = band.width_s / band.least_s / 2.5
        self.promise, self.step = max(self.promise, _LEAST_PROMISE), max(self.step, _LEAST_STEP)
