"""The properties of `simulate`, which runs one timetable and so has no bound to compare."""

import json
import re
from dataclasses import replace

import capopt
from capopt.railway.meetings import waiting_s
from tests.properties import changes, questions


def _solved(mapping):
    """At a cycle with room to spare, so that delays die out."""
    instance = capopt.load(mapping)
    cycle_s = instance.period_s * (1 if instance.uses_clock else 4)
    return capopt.solve(instance, cycle_s=cycle_s, **questions.search())


def _exit_delay_s(mapping, result, late, dispatch="planned"):
    """None if the delay never dies out."""
    run = capopt.simulate(capopt.load(mapping), result, late=late, dispatch=dispatch, workers=1)
    return run.total_exit_delay_s


def a_late_train_costs_the_same_however_the_line_is_written(question, mapping, chance):
    result = _solved(mapping)
    if result.timetable is None:
        return False
    late = {chance.choice(result.trains).id: chance.randint(1, 12)}
    total_s = _exit_delay_s(mapping, result, late)
    other = changes.mirrored(changes.reordered(mapping, chance), chance)
    assert _exit_delay_s(other, result, late) == total_s
    # A halt of one second, and the second that even spacing allows, do not grow with the rest.
    if not re.search('_loss"|"station_headways"|"even_within"', json.dumps(mapping)):
        options = replace(result.options, cycle_s=None)
        slower = replace(result, timetable=changes.stretched(result.timetable, 7), options=options)
        later = {train: 7 * delay_s for train, delay_s in late.items()}
        assert _exit_delay_s(changes.slowed(mapping, 7), slower, later) == (total_s and 7 * total_s)
    return bool(total_s)


def no_dispatcher_wins_back_more_than_the_planned_waiting(question, mapping, chance):
    result = _solved(mapping)
    if result.timetable is None:
        return False
    train, delay_s = chance.choice(result.trains).id, chance.randint(1, 12)
    least_s = delay_s - waiting_s(result.instance, result.timetable)[train]
    total_s = _exit_delay_s(
        mapping, result, {train: delay_s}, chance.choice(["planned", "adaptive"])
    )
    assert total_s is None or total_s >= least_s
    return total_s is not None


def the_unit_of_money_does_not_change_the_most_punctual_set(question, mapping, chance):
    """The draws and the counted work are the same, so the whole frontier must be."""
    if "departs" not in json.dumps(mapping) and "closures" not in mapping:
        mapping["period"] = "60s"
    for train in mapping["trains"]:
        train["delay"] = {"chance": 0.5, "mean": "3s"}

    def frontier(mapping):
        search = questions.search() | {"time_limit_s": 0.1, "threshold_s": 2}
        study = capopt.invest(capopt.load(mapping), objective="punctuality", **search)
        return [(each.projects, each.punctuality) for each in study.frontier]

    steps = frontier(mapping)
    assert frontier(changes.in_other_money(mapping, 1009)) == steps
    return bool(steps)
