"""Does the recommendation survive small changes to the instance's assumptions?"""

import math
from collections.abc import Iterator
from dataclasses import replace

from capopt.railway.instance import Instance
from capopt.railway.pairs import Group, paired_groups
from capopt.results.gain import Objective
from capopt.results.investment import Variation
from capopt.solvers.budget import Budget
from capopt.studies.invest.candidates import Candidates
from capopt.studies.invest.entries import entry_for
from capopt.studies.invest.frontier import FrontierSearch
from capopt.studies.invest.versions import NONE, Ids

_MORE_HEADWAY_S = 30


def sensitivity_of(base: Candidates, chosen: Ids, time: Budget) -> tuple[Variation, ...]:
    found, changed = [], list(_variations(base.instance, base.goal.objective))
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


def _variations(instance: Instance, objective: Objective) -> Iterator[tuple[str, Instance]]:
    """One train more and one fewer of each class, then half a minute more headway.

    Where counts may grow, paired classes change together. A class whose trains all keep today's
    times is a fact, not an assumption.
    """
    groups = [Group((each.id,), each.count, each.max_count) for each in instance.classes]
    for class_ids, least, most in paired_groups(instance) if objective == "trains" else groups:
        members = [instance.train_class(key) for key in class_ids]
        if any(each.kept_s and each.max_count == len(each.kept_s) for each in members):
            continue
        for word, count in (("more", least + 1), ("fewer", least - 1)):
            top = count if most == least else most and max(most, count)
            classes = tuple(
                replace(each, count=count, max_count=top) if each in members else each
                for each in instance.classes
            )
            if all(count >= len(e.kept_s) for e in members) and any(e.count for e in classes):
                yield (
                    f"one {' and one '.join(class_ids)} {word}",
                    replace(instance, classes=classes),
                )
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
