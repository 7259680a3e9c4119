"""Bounds from parts of the problem, solved exactly: a stretch of the line, with some classes.

Whatever cycle such a part does not fit, the whole does not. Each mix of classes begins on the two
slowest sections, and takes in more of the line when it fits the cycles that are still open.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial, reduce
from threading import Event

from capopt.railway.instance import Instance
from capopt.solvers.budget import Budget
from capopt.solvers.cpsat.agenda import Agenda, Band
from capopt.solvers.cpsat.bands import Verdict, ask, band_model
from capopt.solvers.cpsat.encoding import Encoding
from capopt.solvers.cpsat.pace import Pace
from capopt.solvers.graph.assumptions import Premise
from capopt.solvers.graph.sizing import exact_model_fits
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.outcome import Outcome
from capopt.solvers.portfolio import Job, Method, Record
from capopt.solvers.repair.search import Repair
from capopt.solvers.sublines import clipped, cut_points, without

_MOST_PAIRS = 7_000
"""Of trains, times the blocks on which they meet."""
_MOST_CLASSES = 40
_LEAST_GAIN = 0.1
"""A part that could close less of the gap than this is passed over."""


@dataclass
class _Mix:
    """Some of the classes, and the stretches that are left to try them on, shortest first.

    The `encoding` of the first stretch holds the cycles below one that it is known to fit.
    """

    instance: Instance
    spans: list[tuple[int, int]]
    pace: Pace
    encoding: Encoding | None = None


class Relaxations(Method):
    """It waits until it `begins`. Path repair shows how much each part could prove at most."""

    most_jobs = 1

    def __init__(
        self,
        traffic: Traffic,
        outcome: Outcome,
        agenda: Agenda,
        budget: Budget,
        begins: Callable[[], bool],
        repair: Repair,
    ) -> None:
        self._traffic, self._outcome, self._agenda = traffic, outcome, agenda
        self._budget, self._total_s = budget, budget.left_s
        self._begins, self._repair = begins, repair
        self._mixes: list[_Mix] | None = None

    def claim(self) -> float:
        if not self._begins():
            return 0
        if self._mixes is None:
            mixes = _mixes(self._traffic)
            self._mixes = [_Mix(each, _spans(each), Pace(self._total_s)) for each in mixes]
            del self._mixes[0].spans[-1]
        return max((each.pace.promise for each in self._mixes if each.spans), default=0)

    def job(self, budget: Budget) -> Job:
        agenda, left = self._agenda, (each for each in self._mixes or () if each.spans)
        mix = max(left, key=lambda each: each.pace.promise)
        worth_s = agenda.bound_s + int(_LEAST_GAIN * (self._most_s - agenda.bound_s))
        if mix.encoding is None or mix.encoding.most_s < worth_s:
            del mix.spans[: mix.encoding is not None]
            mix.encoding, whole = None, Band(agenda.bound_s, self._most_s)
            return Job(partial(self._prepare, mix, whole, worth_s, budget))
        encoding, band = mix.encoding, mix.pace.band(agenda, mix.encoding.most_s)
        share = budget.slice(most_s=mix.pace.patience_s)

        def work(unwanted: Event) -> Record:
            return partial(self._record, mix, band, ask(encoding, band, share, unwanted), unwanted)

        return Job(work, partial(agenda.wants, band))

    @property
    def _most_s(self) -> int:
        """Where no timetable is known, the open cycles may go on almost without end."""
        return min(self._agenda.most_s, 6 * self._agenda.bound_s)

    def _prepare(
        self, mix: _Mix, band: Band, worth_s: int, budget: Budget, unwanted: Event
    ) -> Record:
        """Model the mix's next stretch, unless it fits a cycle below `worth_s` or is too large."""
        encoding, too_large = None, False
        for low, high in mix.spans[:1]:
            part = Traffic(clipped(mix.instance, low, high))
            blocks = 1 + sum(point.has_loops for point in part.line.points[low + 1 : high])
            too_large = part.instance.train_count**2 * blocks > _MOST_PAIRS
            if part.paths and not too_large:
                found = self._repair.quickly(part, band.least_s, budget, unwanted)
                band = Band(
                    band.least_s, min(band.most_s, found.cycle_s - 1 if found else band.most_s)
                )
                too_large = not exact_model_fits(part, *band)
                if band.most_s >= worth_s and not too_large:
                    encoding = band_model(part, (), band, budget)

        def record() -> None:
            mix.encoding = encoding
            del mix.spans[: None if too_large else encoding is None]

        return record

    def _record(self, mix: _Mix, band: Band, verdict: Verdict, unwanted: Event) -> None:
        if verdict.timetable:
            mix.encoding = None
            del mix.spans[0]
        elif verdict.refuted or not unwanted.is_set():
            mix.pace.note(self._agenda, band, verdict.refuted, verdict.took_s)
        if verdict.refuted:
            self._agenda.refute(band)
            self._agenda.exchange(self._outcome)
            self._outcome.report(self._budget, "search")


def _mixes(traffic: Traffic) -> Iterator[Instance]:
    """All classes, and then those that tend to bind: the evenly spaced, and the slowest."""
    instance = traffic.instance
    yield instance
    if not traffic.allows(Premise.FEWER_CLASSES) or len(instance.running) > _MOST_CLASSES:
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
