"""The aggregate model on an instance."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from capopt.formulas import aggregate as model
from capopt.formulas.aggregate_line import Part, cut_at
from capopt.formulas.turns import turns_cycle_s
from capopt.railway.durations import format_minutes
from capopt.solvers.bounds.crossings import crossing_bound
from capopt.solvers.graph.traffic import Traffic
from capopt.studies.estimate.on_instance.figures import (
    Figures,
    LackingError,
    Need,
    tightest,
    trains_text,
)
from capopt.studies.estimate.on_instance.layout import Layout

_Pair = Callable[[Sequence[tuple[int, float]]], list[model.Pairing]]
_NO_WAITING = "no train waits or is overtaken"


def grouped(layout: Layout) -> Figures:
    if layout.instance.line is None:
        return tightest(layout.instance, [_least_gaps(layout)], "each train is followed closest")
    needs = [
        Need(part.load_s, layout.name(part), _taken(part, part.load_s)) for part in layout.uncut
    ]
    return tightest(layout.instance, needs, "speed differences and opposing trains cost nothing")


def _least_gaps(layout: Layout) -> Need:
    counts = np.array([each.count for each in layout.instance.running])
    gaps_s = layout.gaps_s.copy()
    if len(counts) > 1:
        alone = np.flatnonzero(counts == 1)
        gaps_s[alone, alone] = np.nan
    cycle_s = float(counts @ np.nanmin(gaps_s, axis=1))
    if not cycle_s:
        raise LackingError("a class whose gaps are all above 0")
    return Need(cycle_s, None, [trains_text(counts.sum()), "the least gap behind each class"])


def cyclic(layout: Layout) -> Figures:
    layout.require_own_tracks()
    needs = []
    for part in layout.one_way:
        taken = [*_taken(part, part.load_s), f"δ {format_minutes(part.delta_s)}"]
        if part.ends_load_s != part.load_s:
            at_ends = format_minutes(part.ends_load_s / part.trains)
            taken.append(f"with δ, the headway at its ends: {at_ends}")
        needs.append(Need(part.cycle_s, layout.name(part), taken))
    return tightest(layout.instance, needs, "trains can be reordered freely wherever one may wait")


def turns(layout: Layout) -> Figures:
    needs, clearing_s = [], layout.instance.clearing_s
    for lane in layout.require_crossings():
        low, high = lane[0].span
        # One long section can need more than the whole way between two crossing places.
        for span in dict.fromkeys([(low, high), *pairwise(range(low, high + 1))]):
            (one,), (other,) = (cut_at(layout.times, span, way) for way in (True, False))
            taken = [
                f"{one.trains:,} against {trains_text(other.trains)}",
                f"quickest passages {format_minutes(int(one.times_s.min()))} and "
                f"{format_minutes(int(other.times_s.min()))}",
                f"clearing {format_minutes(clearing_s)}",
            ]
            needs.append(Need(turns_cycle_s(one, other, clearing_s), layout.name(one), taken))
    return tightest(layout.instance, needs, "each direction's trains may all run in one convoy")


def crossings(layout: Layout) -> Figures:
    layout.require_crossings()
    if (trip := crossing_bound(Traffic(layout.instance))) is None:
        raise LackingError("loops at which opposing trains cross, and trains that are not fixed")
    taken = ["the running times, headways and loops of the stretch"]
    need = Need(trip.bound_s, layout.line.span(trip.low, trip.high), taken)
    return tightest(layout.instance, [need], "the loops hold as many crossings as they can")


def no_loops(layout: Layout) -> Figures:
    layout.require_own_tracks()
    if len(layout.uncut) == len(layout.one_way):
        raise LackingError("a loop or hold to leave out: it is the cyclic figure")
    return _paired(layout, layout.uncut, lambda runs: [(1, runs[-1][1], runs[0][1])], _NO_WAITING)


def open_horizon(layout: Layout) -> Figures:
    assumed = "δ is paid behind all but the last train of the fastest class; nothing repeats"
    return _paired(layout, layout.one_way, model.open_horizon_pairings, assumed)


def by_class(layout: Layout) -> Figures:
    assumed = "equation 5: a fast train follows each train of the slower classes"
    return _paired(layout, layout.uncut, model.class_pairings, assumed, _NO_WAITING)


def by_train(layout: Layout) -> Figures:
    assumed = "the order is slowest, fastest, second slowest and so on"
    return _paired(layout, layout.uncut, model.train_pairings, assumed, _NO_WAITING)


def _paired(layout: Layout, parts: list[Part], pair: _Pair, *assumed: str) -> Figures:
    layout.require_own_tracks()
    needs = []
    for part in parts:
        times_s, ranks = np.unique(part.closing_s, return_inverse=True)
        trains = np.bincount(ranks, part.counts).astype(int)
        runs = list(zip(trains.tolist(), times_s.tolist(), strict=True))
        lost_s = model.lost(pair(runs))
        load_s = float(part.usual_s @ part.counts)
        taken = [*_taken(part, load_s), f"δ {format_minutes(lost_s)} in all"]
        needs.append(Need(load_s + lost_s, layout.name(part), taken))
    return tightest(layout.instance, needs, *assumed)


def _taken(part: Part, load_s: float) -> list[str]:
    return [trains_text(part.trains), f"headway {format_minutes(load_s / part.trains)}"]
