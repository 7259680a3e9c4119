"""Which run of annealing comes next: on what fraction of the mix, from where, and how hot.

No one style suits every line, so each gets time by how near its runs come to the best cycle.
"""

import math
import random
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple

from capopt.railway.timetable import Timetable
from capopt.solvers.graph.traffic import Traffic

if TYPE_CHECKING:
    from capopt.solvers.repair.annealer import Annealer

_RUN_S = 3e-5
"""A first hot run takes this long for each square of the passages."""
_HEAT = 3.8
"""Over the root of the passages, this is the heat at which a timetable loses its pattern."""
_MOST_TRAINS_AFRESH = 20
_LEAP = 0.05
_NEAR = 0.04
_REPEATS = 6


class Cooling(NamedTuple):
    """For `work_s`, while the heat falls from `hot` to `cold` times the cycle per train."""

    work_s: float
    hot: float = 0
    cold: float = 0

    def heat(self, done: float) -> float:
        """When this share of the run is done."""
        return float(self.hot and self.hot * (self.cold / self.hot) ** done)


@dataclass
class MixFraction:
    """One of `parts` of the mix. `repeats` hot runs have ended at its `best` cycle."""

    parts: int
    traffic: Traffic
    annealer: "Annealer | None" = None
    best: Timetable | None = None
    repeats: int = 0


@dataclass
class RunStyle:
    """A hot run melts the best timetable, and a warm one keeps its pattern. A run afresh puts the
    trains one by one into an empty cycle that is shorter than any found.

    `reached_s` is the whole mix's cycle in its best run. `idle` runs have not bettered any.
    """

    fraction: MixFraction
    kind: Literal["hot", "warm", "afresh"]
    runs: int = 0
    used_s: float = 0
    reached_s: float = math.inf
    idle: int = 0


class Runs:
    def __init__(self, mixes: Mapping[int, Traffic], seed: int) -> None:
        self.fractions = {parts: MixFraction(parts, traffic) for parts, traffic in mixes.items()}
        self._chance, self._styles = random.Random(seed), list[RunStyle]()
        for each in self.fractions.values():
            self._styles += RunStyle(each, "hot"), RunStyle(each, "warm")
            if each.traffic.instance.train_count <= _MOST_TRAINS_AFRESH:
                self._styles.append(RunStyle(each, "afresh"))

    @property
    def exhausted(self) -> bool:
        """So many hot runs have ended at the same cycles that there is likely no shorter."""
        near = [each for each in self.fractions.values() if self._nearness(each) > 0.2]
        return all(each.repeats >= _REPEATS for each in near)

    def next_style(self) -> RunStyle:
        """Each fraction once, the smallest first. Then the style that is owed most time."""
        for style in self._styles:
            if style.kind == "hot" and not style.runs and style.fraction.parts > 1:
                return style
        return min(self._styles, key=lambda each: (each.used_s + 0.1) / self._weight(each))

    def _nearness(self, fraction: MixFraction, cycle_s: float = 0) -> float:
        """From 0 to 1: how near the fraction's best, or that cycle, is to the best of all."""
        known_s = {n: n * each.best.cycle_s for n, each in self.fractions.items() if each.best}
        if fraction.parts not in known_s:
            return 1
        excess = max(cycle_s, known_s[fraction.parts]) / min(known_s.values()) - 1
        return math.exp(-excess / _NEAR) + 1e-6

    def _weight(self, style: RunStyle) -> float:
        if style.kind == "hot" and style.reached_s < math.inf:
            return self._nearness(style.fraction, style.reached_s) / (
                1 + style.fraction.repeats / 4
            )
        patience = 2 if style.kind == "warm" else 40
        return self._nearness(style.fraction) / (1 + style.idle / patience)

    def begin(
        self, style: RunStyle, passages: int, least_s: int, most_s: int, left_s: float
    ) -> tuple[Timetable | None, Cooling]:
        """The start and the cooling of a run that seeks a cycle in this range."""
        fraction, start = style.fraction, style.fraction.best
        work_s = max(_RUN_S * passages**2, 0.2) * (1 + style.runs / 10)
        work_s = min(work_s, max(left_s * (0.45 if fraction.parts == 1 else 0.04), 0.2))
        heat = _HEAT / math.sqrt(passages) * self._chance.uniform(0.8, 1.25)
        if style.kind != "hot":
            work_s, heat = work_s / 2, heat / 2
        if style.kind == "afresh" and start:
            cycle_s = min(start.cycle_s - 1, most_s) * (1 - _LEAP * self._chance.random())
            start, heat = Timetable(max(int(cycle_s), least_s), ()), heat / 4
        style.runs, style.used_s = style.runs + 1, style.used_s + work_s
        return start, Cooling(work_s, heat, heat / 4)

    def end(self, style: RunStyle, found: Timetable | None) -> bool:
        """Whether the run has bettered its fraction's best."""
        fraction = style.fraction
        style.idle += 1
        if style.kind == "hot":
            # Where there is no whole mix to fall back on, failing must end the search too.
            same = found and fraction.best and found.cycle_s == fraction.best.cycle_s
            fraction.repeats += bool(same or (found is None and fraction.parts > 1))
        if found:
            style.reached_s = min(style.reached_s, found.cycle_s * fraction.parts)
        return self.keep(fraction.parts, found)

    def keep(self, parts: int, found: Timetable | None) -> bool:
        """Whether this is a new best for that fraction."""
        fraction = self.fractions.get(parts)
        if not (fraction and found) or (fraction.best and fraction.best.cycle_s <= found.cycle_s):
            return False
        fraction.best, fraction.repeats = found, 0
        for style in self._styles:
            style.idle *= style.fraction is not fraction
        return True
