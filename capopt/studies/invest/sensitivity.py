"""Does the recommendation survive small changes to the instance's assumptions?"""

import math
from collections.abc import Iterator
from dataclasses import replace

from capopt.railway.instance import Instance
from capopt.results.investment import Variation
from capopt.solvers.budget import Budget
from capopt.studies.invest.candidates import Candidates
from capopt.studies.invest.entries import entry_for
from capopt.studies.invest.frontier import FrontierSearch
from capopt.studies.invest.versions import NONE, Ids

_MORE_HEADWAY_S = 30


def sensitivity_of(base: Candidates, chosen: Ids, time: Budget) -> tuple[Variation, ...]:
    found, changed = [], list(_variations(base.instance))
    for rank, (change, instance) in enumerate(changed):
        if time.spent:
            found.append(Variation(change, None, None, None))
            continue
        time.report(change)
        search = FrontierSearch(sets := Candidates(instance, base.goal, base.most_cost))
        search.run([chosen], time.slice(min(2 / (len(changed) - rank), 0.9)).quiet())
        best = [NONE, *sets.frontier()][-1]
        ours, theirs = sets.trial(chosen), sets.trial(best)
        cheaper = sets.cost(best) < sets.cost(chosen)
        if ours.bound == math.inf or theirs.loss < ours.bound + cheaper:
            survives: bool | None = False
        else:
            survives = True if sets.best_proven and ours.settled else None
        recommended, instead = (
            entry_for(sets, ids, time, polish=False)
            for ids in (chosen, chosen if survives else best)
        )
        found.append(Variation(change, recommended, instead, survives))
    return tuple(found)


def _variations(instance: Instance) -> Iterator[tuple[str, Instance]]:
    """One train more and one fewer of each class, then half a minute more headway.

    A class whose trains all keep today's times is a fact, not an assumption.
    """
    for changed in instance.classes:
        if changed.kept_s and changed.max_count == len(changed.kept_s):
            continue
        for word, count in (("more", changed.count + 1), ("fewer", changed.count - 1)):
            if count >= len(changed.kept_s) and instance.train_count + count - changed.count > 0:
                fixed = changed.max_count == changed.count
                most = count if fixed else changed.max_count and max(changed.max_count, count)
                other = replace(changed, count=count, max_count=most)
                classes = tuple(other if each is changed else each for each in instance.classes)
                yield f"one {changed.id} {word}", replace(instance, classes=classes)
    yield f"{_MORE_HEADWAY_S} s more headway", _slower_signals(instance)


def _slower_signals(instance: Instance) -> Instance:
    """Every headway grows: of sections, of pairs of classes, at stations, and of projects."""
    line = instance.line
    assert line is not None
    sections = (replace(s, headway_s=s.headway_s + _MORE_HEADWAY_S) for s in line.sections)
    projects = (
        replace(p, headway_s=p.headway_s and p.headway_s + _MORE_HEADWAY_S)
        for p in instance.projects
    )
    stated = {
        leader: {follower: seconds + _MORE_HEADWAY_S for follower, seconds in row.items()}
        for leader, row in instance.headways_s.items()
    }
    return replace(
        instance,
        line=replace(line, sections=tuple(sections)),
        projects=tuple(projects),
        headways_s=stated,
        station_headways_s={
            events: seconds + _MORE_HEADWAY_S
            for events, seconds in instance.station_headways_s.items()
        },
    )
