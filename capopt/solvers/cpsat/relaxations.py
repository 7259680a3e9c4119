"""Bounds from parts of the problem, solved exactly: a stretch of the line, with some classes.

Whatever cycle such a part does not fit, the whole does not. Each mix of classes begins on the two
slowest sections, and takes in more of the line when it fits the cycles that are still open.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial, reduce
from threading import Event

from capopt.railway.instance import Instance
from capopt.solvers.budget import Budget, OutOfTimeError
from capopt.solvers.cpsat.agenda import Agenda, Band
from capopt.solvers.cpsat.bands import Verdict, ask, band_model
from capopt.solvers.graph.assumptions import Assumption
from capopt.solvers.graph.sizing import exact_model_fits
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.outcome import Outcome
from capopt.solvers.portfolio import Job, Method, Record
from capopt.solvers.repair.search import Repair
from capopt.solvers.sublines import clipped, cut_points, without

_MOST_PAIRS = 7_000
"""Of trains, times the blocks on which they meet."""
_FIRST_STEP = 0.06
_LEAST_STEP = 0.004
_FIRST_SHARE = 0.03
_MOST_SHARE = 0.15
_MOST_CLASSES = 40


@dataclass
class _Mix:
    """Some of the classes, and the stretches that are left to try them on, shortest first."""

    instance: Instance
    spans: list[tuple[int, int]] = field(default_factory=list)
    step: float = _FIRST_STEP
    """The width of its next band, as a share of the bound."""
    failures: int = 0
    busy: bool = False
    screened: tuple[int, int] | None = None


class Relaxations(Method):
    """It begins once the whole model is too large, or has run out of time on some question."""

    def __init__(
        self,
        traffic: Traffic,
        outcome: Outcome,
        agenda: Agenda,
        budget: Budget,
        fits: bool,
        repair: Repair,
    ) -> None:
        self._traffic, self._outcome, self._agenda, self._fits = traffic, outcome, agenda, fits
        self._budget, self._total_s = budget, budget.left_s
        self._repair = repair
        self._mixes: list[_Mix] | None = None

    def claim(self) -> float:
        if self._fits and not self._agenda.struggling:
            return 0
        if self._mixes is None:
            self._mixes = [_Mix(each, _spans(each)) for each in _mixes(self._traffic)]
            self._mixes[0].spans[-1:] = []
        failures = [each.failures for each in self._mixes if each.spans]
        self.most_jobs = len(failures)
        return 1 / (1 + min(failures)) ** 2 if failures else 0

    def job(self, budget: Budget) -> Job | None:
        mix = min(
            (each for each in self._mixes or () if each.spans and not each.busy),
            key=lambda each: each.failures,
        )
        least_s = self._agenda.bound_s
        band = Band(least_s, min(least_s + int(mix.step * least_s), self._agenda.most_s))
        low, high = mix.spans[0]
        part = Traffic(clipped(mix.instance, low, high))
        blocks = 1 + sum(point.has_loops for point in part.line.points[low + 1 : high])
        if not part.paths or part.instance.train_count**2 * blocks > _MOST_PAIRS:
            del mix.spans[: None if part.paths else 1]
            return None
        if not exact_model_fits(part, *band):
            mix.spans.clear()
            return None
        most_s = self._total_s * min(_FIRST_SHARE * 2**mix.failures, _MOST_SHARE)
        mix.busy, screened = True, mix.screened == (low, high)
        mix.screened = (low, high)

        def work(unwanted: Event) -> Record:
            # Path repair is far quicker to show that a part fits, and so can prove nothing here.
            found = None if screened else self._repair.quickly(part, band.least_s, budget, unwanted)
            verdict = Verdict(found if found and found.cycle_s <= band.most_s else None)
            with suppress(OutOfTimeError):
                if verdict.timetable is None:
                    encoding = band_model(part, (), band, budget)
                    verdict = ask(encoding, band, budget.slice(most_s=most_s), unwanted)
            return partial(self._record, mix, band, verdict, unwanted)

        return Job(work, partial(self._agenda.wants, band))

    def _record(self, mix: _Mix, band: Band, verdict: Verdict, unwanted: Event) -> None:
        mix.busy = False
        if verdict.refuted:
            mix.failures = max(mix.failures - 1, 0)
            self._agenda.refute(band)
            self._agenda.exchange(self._outcome)
            self._outcome.report(self._budget, "search")
        elif verdict.timetable:
            del mix.spans[0]
        elif not unwanted.is_set():
            mix.failures += 1
            mix.step = max(mix.step / 2, _LEAST_STEP)


def _mixes(traffic: Traffic) -> Iterator[Instance]:
    """All classes, and then those that tend to bind: the evenly spaced, and the slowest."""
    instance = traffic.instance
    yield instance
    if not traffic.allows(Assumption.FEWER_CLASSES) or len(instance.running) > _MOST_CLASSES:
        return
    by_pace = sorted(instance.running, key=lambda each: each.journey_s / len(each.run_s))
    ways = [[each.id for each in by_pace if each.forward == way] for way in (True, False)]
    dropped = [[each.id for each in by_pace if each.even_within_s is None]]
    if all(ways):
        dropped += [ways[0][:end] + ways[1][:end] for end in (1, -1)]
    for ids in dict.fromkeys(tuple(sorted(each)) for each in dropped):
        if 0 < len(ids) < len(by_pace):
            yield reduce(without, ids, instance)


def _spans(instance: Instance) -> list[tuple[int, int]]:
    """Ever more blocks, each time where the trains spend longest. The last is the whole line."""
    traffic = Traffic(instance)
    cuts, loads_s = cut_points(traffic), [0] * len(traffic.line.points)
    cuts[1:-1] = [place for place in cuts[1:-1] if traffic.line.points[place].has_loops]
    for each in instance.running:
        for step, run_s in enumerate(each.run_s):
            section = min(each.route[step : step + 2])
            loads_s[section] += each.count * run_s // traffic.line.sections[section].tracks
    widths = [min(2, len(cuts) - 1)]
    while widths[-1] < len(cuts) - 1:
        widths.append(min(widths[-1] + 1 + widths[-1] // 4, len(cuts) - 1))
    return [
        max(zip(cuts, cuts[width:], strict=False), key=lambda span: sum(loads_s[slice(*span)]))
        for width in widths
    ]
