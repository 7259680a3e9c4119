"""A tighter bound among fixed trains: each window of the bottleneck is solved by itself.

Packing a window takes no account of how its trains get to the section and away again. So the
section is closed for the rest of the period, and the exact search is asked whether they fit.
"""

import heapq
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from threading import Event

from capopt.railway.instance import Instance
from capopt.railway.line import Closure
from capopt.railway.timetable import Timetable
from capopt.solvers.bounds.windows import Ceiling, FreeWindow, windows_of
from capopt.solvers.budget import Budget, OutOfTimeError
from capopt.solvers.graph.build import full_graph
from capopt.solvers.graph.sizing import exact_model_fits
from capopt.solvers.graph.traffic import Traffic
from capopt.solvers.sublines import without

_MOST_MIXES = 40


def lower_ceilings(
    instance: Instance, ceiling: Ceiling, known: Timetable | None, budget: Budget
) -> Iterator[Ceiling]:
    """Each is lower than the last. This holds only if fewer trains and classes still fit.

    Windows with few trains come first. One that the `known` timetable fills needs no search.
    """
    classes = [instance.train_class(key) for key in ceiling.class_ids]
    if any(each.kept_s and each.keep_within_s for each in classes):
        return
    queue = windows_of(instance, ceiling, budget)
    most = sum(each.most for each in queue) + sum(len(each.kept_s) for each in classes)
    entries_s = _entries_s(instance, ceiling, known)
    heapq.heapify(queue)
    while queue and not budget.spent:
        window = heapq.heappop(queue)
        lasts_s = window.last_s - window.first_s
        used = sum((time_s - window.first_s) % instance.period_s <= lasts_s for time_s in entries_s)
        if window.most > used and _too_many(instance, ceiling, window, budget):
            heapq.heappush(queue, window._replace(most=window.most - 1))
            if (most := most - 1) < ceiling.most:
                yield ceiling._replace(most=most)


def _entries_s(instance: Instance, ceiling: Ceiling, timetable: Timetable | None) -> list[int]:
    routes = {key: instance.train_class(key).route for key in ceiling.class_ids}
    return [
        train.times[min(map(route.index, (ceiling.section, ceiling.section + 1)))].depart_s
        for train in (timetable.trains if timetable else ())
        if (route := routes.get(train.class_id))
    ]


def _too_many(instance: Instance, ceiling: Ceiling, window: FreeWindow, budget: Budget) -> bool:
    """Whether it is proven that no mix of so many trains gets through the window."""
    period_s, section = instance.period_s, ceiling.section
    closes_s = window.clear_s % period_s
    closure = Closure((section, section + 1), closes_s, closes_s + period_s - window.open_s)
    mixes = list(islice(_mixes(ceiling.class_ids, window.most), _MOST_MIXES + 1))
    if window.open_s >= period_s or len(mixes) > _MOST_MIXES:
        return False
    classes = tuple(replace(e, even_within_s=None, count=len(e.kept_s)) for e in instance.classes)
    alone = replace(instance, classes=classes, closures=(*instance.closures, closure))
    for each in instance.classes:
        alone = without(alone, each.id) if each.keep_within_s else alone
    trials = (alone.with_counts({k: alone.counts[k] + n for k, n in m.items()}) for m in mixes)
    return all(_refuted(Traffic(trial), budget.slice(0.15)) for trial in trials)


def _refuted(traffic: Traffic, budget: Budget) -> bool:
    """By the exact model alone: a timetable is of no use here, so no heuristic seeks one."""
    from capopt.solvers.cpsat.agenda import Band
    from capopt.solvers.cpsat.bands import ask
    from capopt.solvers.cpsat.line_model import line_model

    period = Band(traffic.instance.period_s, traffic.instance.period_s)
    with suppress(OutOfTimeError):
        if exact_model_fits(traffic, *period):
            model = line_model(full_graph(traffic, (), *period, budget), budget)
            return ask(model, period, budget, Event()).refuted
    return False


def _mixes(class_ids: Sequence[str], trains: int) -> Iterator[dict[str, int]]:
    """Those of one class come first, since they are the likeliest to fit."""
    first, *others = class_ids
    for count in (trains, *range(trains)) if others else (trains,):
        for rest in _mixes(others, trains - count) if others else [{}]:
            yield {first: count} | rest
