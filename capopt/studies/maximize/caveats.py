"""What a planner must know before quoting the most trains. These follow it in the headline."""

from collections import Counter
from itertools import pairwise

from capopt.formulas.capacity import usable_share
from capopt.railway.durations import DAY_S, HOUR_S, format_clock
from capopt.railway.errors import listing
from capopt.railway.timetable import Train
from capopt.railway.today import kept_trains
from capopt.results.result import Result

_SHORTEST_NIGHT_S = 3 * HOUR_S


def caveats(result: Result) -> list[str]:
    checks = (_practical, _retimed, _at_night, _at_the_edge, _one_sided)
    return [said for check in checks if (said := check(result))]


def _added(result: Result) -> list[Train]:
    kept = kept_trains(result.instance, result.timetable) if result.timetable else {}
    return [train for train in result.trains if train.id not in kept]


def _practical(result: Result) -> str:
    instance, practical = result.instance, result.practical_trains
    if practical is None or not instance.train_count:
        return ""
    limit = f"the limit of {usable_share(instance):.0%} occupancy"
    if practical == instance.train_count:
        return f"They keep within {limit}."
    carries = f"That leaves no margin: in practice, within {limit}, the line carries {practical}"
    if practical < (today := sum(len(each.departs_s) for each in instance.classes)):
        return f"{carries}, fewer than today's {today}."
    if practical < sum(result.least_counts.values()):
        return f"{carries}, fewer than the least counts."
    more = practical - sum(result.least_counts.values())
    return f"{carries} in all, so {more or 'none'} of the added."


def _retimed(result: Result) -> str:
    free = [each.id for each in result.instance.running if each.departs_s and not each.kept_s]
    if not free or result.instance.line is None:
        return ""
    return (
        f"Today's trains ({listing(free, 4)}) are re-timed: to ask what fits among them as they "
        "run, add --keep 0."
    )


def _at_night(result: Result) -> str:
    """Trains in the longest lull of today's timetable, unless their class names its hours."""
    instance, period_s = result.instance, result.instance.period_s
    starts_s = sorted(time_s % period_s for each in instance.classes for time_s in each.kept_s)
    if not starts_s or period_s < DAY_S or instance.closures:
        return ""
    lull_s, begin_s = max((b - a, a) for a, b in pairwise([*starts_s, starts_s[0] + period_s]))
    free = {each.id for each in instance.classes if not each.between_s}
    added = (train for train in _added(result) if train.class_id in free)
    count = sum(0 < (train.start_s - begin_s) % period_s < lull_s for train in added)
    if lull_s < _SHORTEST_NIGHT_S or not count:
        return ""
    begin, end = (format_clock(s % period_s)[:-3] for s in (begin_s, begin_s + lull_s))
    return (
        f"Of the added trains, {count} would start from {begin} to {end}, when none starts today: "
        "`between` or `closures` can keep those hours free."
    )


def _at_the_edge(result: Result) -> str:
    """Trains before the first kept one of their direction, or after the last."""
    instance, count = result.instance, 0
    if instance.repeats or instance.period_s >= DAY_S:
        return ""
    ways = {each.id: each.forward for each in instance.classes}
    added = _added(result)
    for way in (True, False):
        starts_s = [s for each in instance.classes if each.forward == way for s in each.kept_s]
        for train in (each for each in added if starts_s and ways[each.class_id] == way):
            since_s = (train.start_s - min(starts_s)) % instance.period_s
            count += since_s > max(starts_s) - min(starts_s)
    if not count:
        return ""
    return (
        f"Of the added trains, {count} would start before the first kept one or after the last, "
        "where the file lacks the real trains: import with --whole-day to check them."
    )


def _one_sided(result: Result) -> str:
    more = Counter[bool]()
    for each in result.instance.classes:
        if each.max_count != (least := result.least_counts[each.id]) and each.value:
            more[each.forward] += each.count - least
    few, many = min(more.values(), default=0), max(more.values(), default=0)
    if len(more) < 2 or many <= 2 * few + 1:
        return ""
    return f"It adds {many} one way and {few} the other: `pairs_with` asks for as many each way."
