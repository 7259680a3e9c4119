"""The trains that a diagram draws, and the pen of each."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, replace

from capopt.railway.durations import DAY_S
from capopt.railway.instance import Instance
from capopt.railway.timetable import Timetable
from capopt.report.charts import style
from capopt.report.charts.canvas import Spec
from capopt.report.charts.window import TrainRun


@dataclass(frozen=True)
class DrawnTrains:
    """`pens` numbers those of the `classes` that run, and `ys` places the points.

    Where trains are added to `kept` ones, only the added are `coloured`. With `pale`, copies in
    other cycles are drawn weaker.
    """

    runs: Sequence[TrainRun]
    classes: Sequence[str]
    pens: Mapping[str, int]
    coloured: Mapping[str, int]
    ys: Mapping[str, float]
    kept: Set[str]
    pale: bool

    @property
    def inks(self) -> list[style.Pen]:
        """One for each class, and last that of the kept trains."""
        grey = style.Pen(style.KEPT, ())
        plain = self.pens.keys() - self.coloured.keys()
        return [*(grey if e in plain else style.pen(n) for n, e in enumerate(self.classes)), grey]

    def look(self, run: TrainRun) -> Spec:
        """The columns that say how a train's marks are drawn and hidden."""
        pen, kept = self.pens[run.train.class_id], run.train.id in self.kept
        copy = self.pale and run.offset != 0
        width_px = (1.2, 0.9)[copy] if self.dense else (2, 1.4)[copy]
        if self.kept:
            width_px *= 0.65 if kept and not self.dense else 1 if kept else 1.35
        faded = 0.35 if self.kept else 0.62
        ink = len(self.classes) if kept else pen
        return {"pen": pen, "ink": ink, "width": width_px, "strength": faded if copy else 1}

    def within(self, from_s: float, to_s: float, margin_s: float) -> "DrawnTrains":
        runs = [
            run
            for run in self.runs
            if run.start_s <= to_s + margin_s and run.end_s >= from_s - margin_s
        ]
        return replace(self, runs=runs)

    @property
    def dense(self) -> bool:
        return len(self.runs) > 70


def drawn_trains(
    instance: Instance,
    timetable: Timetable,
    runs: Sequence[TrainRun],
    ys: Mapping[str, float],
    kept: Set[str],
) -> DrawnTrains:
    """A class with no trains keeps its pen, so that all diagrams of one file agree."""
    present = timetable.counts
    added = {train.class_id for train in timetable.trains if train.id not in kept}
    classes = list(instance.counts | present)
    if kept and added:
        classes.sort(key=lambda name: name not in added)
        runs = sorted(runs, key=lambda run: run.train.id not in kept)
    pens = {name: rank for rank, name in enumerate(classes) if name in present}
    coloured = {name: rank for name, rank in pens.items() if name in added or not added}
    kept = kept if added else set()
    return DrawnTrains(runs, classes, pens, coloured, ys, kept, timetable.cycle_s < DAY_S)
