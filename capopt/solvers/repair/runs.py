"""Which run of annealing comes next: on what fraction of the mix, from where, and how hot.

No one style suits every line, so each gets time by how near its runs come to the best cycle.
"""

import math
import random
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from capopt.railway.timetable import Timetable
from capopt.solvers.graph.traffic import Traffic

if TYPE_CHECKING:
    from capopt.solvers.repair.annealer import Annealer

_RUN_S = 6e-3
"""A first hot run takes this long for each passage."""
_HEAT = 3.8
"""Over the root of the passages, this is the heat at which a timetable loses its pattern."""
_SHARES = {"cool": (1 / 3, 1 / 3), "hot": (1, 1), "warm": (1 / 2, 2 / 3), "afresh": (1, 1 / 8)}
"""Each kind of run's time and heat, against a hot one's."""
_MOST_TRAINS_AFRESH = 20
_PATIENCE = {"warm": 8, "afresh": 40}
_LEAP = 0.05
_NEAR = 0.07
_STALE = 0.015
_MOST_PROMISING = 6
_FAR = 0.25
_REPEATS = 4
_MOST_IDLE = 20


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
    """One of `parts` of the mix. `repeats` hot runs have ended at its `best` cycle.

    `promising` holds what runs have found, and how often a warm run has failed to better each.
    """

    parts: int
    traffic: Traffic
    annealer: "Annealer | None" = None
    best: Timetable | None = None
    repeats: int = 0
    promising: dict[Timetable, int] = field(default_factory=dict)


@dataclass
class RunStyle:
    """Hot and cool runs begin with a plain convoy, whose pattern only a cool one keeps. A warm run
    goes on from what some run has found. A run afresh puts the trains one by one into an empty
    cycle that is shorter than any found.

    `reached_s` is the whole mix's cycle in its best run. `idle` runs have not bettered any.
    """

    fraction: MixFraction
    kind: str
    runs: int = 0
    used_s: float = 0
    reached_s: float = math.inf
    idle: int = 0


class Runs:
    def __init__(self, mixes: Mapping[int, Traffic], seed: int) -> None:
        self.fractions = {parts: MixFraction(parts, traffic) for parts, traffic in mixes.items()}
        self._chance, self._styles = random.Random(seed), list[RunStyle]()
        self._best_s = math.inf
        for each in self.fractions.values():
            small = each.traffic.instance.train_count <= _MOST_TRAINS_AFRESH
            kinds = ["afresh"] if small else ["cool"] * (not _spaced(each.traffic))
            self._styles += (RunStyle(each, kind) for kind in (*kinds, "hot", "warm"))

    @property
    def exhausted(self) -> bool:
        """More runs are unlikely to find a shorter cycle."""
        return all(self._spent(each) for each in self._styles if each.kind in ("hot", "afresh"))

    def _spent(self, style: RunStyle) -> bool:
        """Its runs find nothing better, or end at one cycle, or its fraction lags far behind."""
        fraction = style.fraction
        if style.idle >= _MOST_IDLE or (style.kind == "hot" and fraction.repeats >= _REPEATS):
            return True
        # Evenly spaced trains are seldom better placed one by one than by repeating a fraction.
        tied = style.kind == "hot" and style.runs > 0 and _spaced(fraction.traffic)
        nearness = self._nearness(fraction, style.reached_s if tied and style.idle else 0)
        return nearness < (_FAR if style.runs > 1 or tied else _FAR**2)

    def next_style(self) -> RunStyle:
        """Each fraction once, the smallest first. Then the style that is owed most time."""
        for style in self._styles:
            if style.kind == "hot" and not style.runs and style.fraction.parts > 1:
                return style
        return min(self._styles, key=lambda each: (each.used_s + 0.1) / self._weight(each))

    def _nearness(self, fraction: MixFraction, cycle_s: float = 0) -> float:
        """From 0 to 1: how near the fraction's best, or that cycle, is to the best of all."""
        if fraction.best is None:
            return 1
        excess = max(cycle_s, fraction.parts * fraction.best.cycle_s) / self._best_s - 1
        return math.exp(-excess / _NEAR) + 1e-6

    def _weight(self, style: RunStyle) -> float:
        """The whole mix can do better than any fraction, unless even spacing ties it down."""
        fraction, spaced = style.fraction, _spaced(style.fraction.traffic)
        weight = 1.0 if (fraction.parts == 1) != spaced else 0.2
        if style.kind in ("hot", "cool"):
            reached_s = style.reached_s if style.reached_s < math.inf else 0
            return weight * self._nearness(fraction, reached_s) / (1 + fraction.repeats / 4)
        if fraction.best is None:
            return 1e-3
        return weight * self._nearness(fraction) / (1 + style.idle / _PATIENCE[style.kind])

    def begin(
        self, style: RunStyle, passages: int, least_s: int, most_s: int, left_s: float
    ) -> tuple[Timetable | None, Cooling]:
        """The start and the cooling of a run that seeks a cycle in this range."""
        fraction, start = style.fraction, style.fraction.best
        time, heat = _SHARES[style.kind]
        work_s = time * _RUN_S * passages * (1 + style.runs / 8)
        work_s = min(work_s, max(left_s * (0.45 if fraction.parts == 1 else 0.03), 0.2))
        heat *= _HEAT / math.sqrt(passages) * self._chance.uniform(0.7, 1.3)
        if style.kind in ("hot", "cool"):
            start = None
        elif style.kind == "warm" and (found := fraction.promising):
            start = min(found, key=lambda each: each.cycle_s * (1 + _STALE * found[each]))
            found[start] += 1
        elif style.kind == "afresh" and start:
            cycle_s = min(start.cycle_s - 1, most_s) * (1 - _LEAP * self._chance.random())
            start = Timetable(max(int(cycle_s), least_s), ())
        style.runs, style.used_s = style.runs + 1, style.used_s + work_s
        return start, Cooling(work_s, heat, heat / (2.5 if style.kind == "hot" else 4))

    def end(self, style: RunStyle, start: Timetable | None, found: Timetable | None) -> bool:
        """Whether the run has bettered its fraction's best."""
        fraction = style.fraction
        style.idle += 1
        if style.kind == "warm" and found and start and found.cycle_s < start.cycle_s:
            fraction.promising.pop(start, None)
        elif style.kind == "warm":
            return False
        if style.kind == "hot":
            fraction.repeats += bool(
                found and fraction.best and found.cycle_s == fraction.best.cycle_s
            )
        if found:
            style.reached_s = min(style.reached_s, found.cycle_s * fraction.parts)
        return self.keep(fraction.parts, found)

    def keep(self, parts: int, found: Timetable | None) -> bool:
        """Whether this is a new best for that fraction."""
        fraction = self.fractions.get(parts)
        if fraction and found and all(e.cycle_s != found.cycle_s for e in fraction.promising):
            known = sorted([*fraction.promising.items(), (found, 0)], key=lambda e: e[0].cycle_s)
            fraction.promising = dict(known[:_MOST_PROMISING])
        self._best_s = min(self._best_s, parts * found.cycle_s if found else math.inf)
        if not (fraction and found) or (fraction.best and fraction.best.cycle_s <= found.cycle_s):
            return False
        fraction.best, fraction.repeats = found, 0
        for style in self._styles:
            style.idle *= style.fraction is not fraction
        return True


def _spaced(traffic: Traffic) -> bool:
    return any(each.even_within_s is not None for each in traffic.instance.running)
