"""Which cycles to ask the solver about next.

CP-SAT is many times faster on one cycle, or a narrow band of them, than on a wide range. So
single cycles are probed first, as if what fits were monotone, to find a good timetable. That
proves nothing about the cycles between, which are then refuted in bands, lowest first: wide ones
far below the best cycle, and narrow ones near it.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from capopt.solvers.outcome import Outcome

_NARROW_SHARE = 0.01
_BAND_SHARE = 0.6
_HARD_BAND_SHARE = 0.3


class Band(NamedTuple):
    least_s: int
    most_s: int

    @property
    def width_s(self) -> int:
        return self.most_s - self.least_s + 1


@dataclass
class Agenda:
    """No cycle below `bound_s` is possible, and none above `most_s` is wanted.

    `probing` ends once some other method is better at finding timetables.
    """

    bound_s: int
    most_s: int
    probing: bool = True
    _refuted: list[Band] = field(default_factory=list)
    _too_hard: list[Band] = field(default_factory=list)

    @property
    def struggling(self) -> bool:
        """Some question has run out of time, so the cycles near the best may never be settled."""
        return bool(self._too_hard)

    @property
    def stuck(self) -> bool:
        """A band has run out of time, and not only a probe, which lies near the hardest cycles."""
        return any(band.width_s > 1 for band in self._too_hard)

    @property
    def settled(self) -> bool:
        return self.bound_s > self.most_s

    def exchange(self, outcome: Outcome) -> None:
        """Each learns what the other knows."""
        self.most_s = min(self.most_s, outcome.wanted_s)
        if outcome.bound_s > self.bound_s:
            self.refute(Band(self.bound_s, outcome.bound_s - 1))
        outcome.prove(self.bound_s)

    def tries(self, band: Band) -> int:
        """How often this very question has run out of time."""
        return self._too_hard.count(band)

    def refute(self, band: Band) -> None:
        self._refuted = sorted([*self._refuted, band])
        for known in self._refuted:
            if known.least_s <= self.bound_s <= known.most_s:
                self.bound_s = known.most_s + 1

    def give_up(self, band: Band) -> None:
        self._too_hard.append(band)

    def wants(self, band: Band) -> bool:
        return bool(_without([Band(band.least_s, min(band.most_s, self.most_s))], self._refuted))

    def next_band(self, running: list[Band]) -> Band | None:
        """None if all that is open is running."""
        narrow_s = max(round(_NARROW_SHARE * self.most_s), 8)
        guess_s = max(
            [self.bound_s, *(b.most_s + 1 for b in self._refuted if b.most_s <= self.most_s)]
        )
        if self.probing and not self.struggling and self.most_s - guess_s > narrow_s:
            # Where nothing is known to fit, a cycle far above the bound says little.
            likely = Band(guess_s, min(self.most_s, 3 * guess_s))
            widest = max(_without([likely], running), key=lambda band: band.width_s, default=None)
            if widest and widest.width_s > narrow_s:
                return Band(*[(widest.least_s + widest.most_s) // 2] * 2)
        # A refuted cycle within a band costs nothing, and need not split it.
        taken = [band for band in [*self._refuted, *running] if band.width_s > 1]
        share = _HARD_BAND_SHARE if self.struggling else _BAND_SHARE
        guess_s = (guess_s + self.most_s) // 2 if self.probing else self.most_s
        for least_s, most_s in _without([Band(self.bound_s, self.most_s)], taken):
            width_s = max(round(share * (guess_s - least_s)), narrow_s)
            if most_s - least_s < 1.5 * width_s:
                width_s = most_s - least_s + 1
            for hard in self._too_hard:
                if hard.least_s <= least_s <= hard.most_s and hard.width_s > 1:
                    width_s = min(width_s, hard.width_s // 2)
            band = Band(least_s, least_s + width_s - 1)
            if self.wants(band) and band not in running:
                return band
        return None


def _without(bands: list[Band], gone: list[Band]) -> list[Band]:
    for cut in gone:
        parts = [
            part
            for band in bands
            for part in (
                Band(band.least_s, min(band.most_s, cut.least_s - 1)),
                Band(max(band.least_s, cut.most_s + 1), band.most_s),
            )
        ]
        bands = [part for part in parts if part.width_s > 0]
    return [band for band in bands if band.width_s > 0]
