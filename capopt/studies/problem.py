"""The problem that a set of options makes of an instance, for solving and for verifying alike."""

from collections import Counter
from dataclasses import replace

from capopt.railway.durations import format_minutes
from capopt.railway.errors import InputError
from capopt.railway.gap_table import gap_s, missing_gap_message
from capopt.railway.instance import Instance
from capopt.railway.limits import MAX_DURATION_S, MAX_GAP_TABLE_TRAINS, MAX_LINE_TRAINS
from capopt.railway.new_loops import with_new_loops
from capopt.railway.projects import with_projects
from capopt.results.result import Options
from capopt.rules.clock.keys import kept


def posed(instance: Instance, options: Options) -> Instance:
    """Raises InputError if the options contradict each other or do not apply to the file."""
    if options.worst and (options.order or options.cycle_s is not None):
        other = "--order" if options.order else "--cycle"
        raise InputError(f"--worst chooses the order and the cycle itself. Leave out {other}.")
    if options.cycle_s is not None and not 1 <= options.cycle_s <= MAX_DURATION_S:
        raise InputError("--cycle must be above 0: at least one second.")
    instance = with_projects(instance, options.build)
    instance = with_new_loops(instance, options.new_loops_km, options.new_loops_min)
    instance = kept(instance, options.keep_s)
    if instance.uses_clock:
        _require_the_period(instance, options)
    grown = {instance.train_class(class_id).id for class_id in options.grow}
    classes = (replace(e, max_count=None) if e.id in grown else e for e in instance.classes)
    instance = replace(instance, classes=tuple(classes))
    if options.order:
        instance = _in_order(instance, options.order)
    return _bare(instance) if options.worst else instance


def require_trains(instance: Instance) -> None:
    if not instance.train_count:
        message = "every class has count 0, so there is nothing to timetable. Raise a count."
        raise InputError(message, instance.source)


def _require_the_period(instance: Instance, options: Options) -> None:
    clock = "kept trains, windows and closures are clock times"
    if options.order or options.worst:
        flag = "--order" if options.order else "--worst"
        message = f"{flag} needs trains that are free to start at any time, but {clock}."
        raise InputError(f"{message} Leave out one or the other.", instance.source)
    if options.cycle_s not in (None, instance.period_s):
        message = (
            f"--cycle is {format_minutes(options.cycle_s or 0)}, but {clock}, which repeat after "
            f"the period of {format_minutes(instance.period_s)}. Leave it out, or change `period`."
        )
        raise InputError(message, instance.source)


def _in_order(instance: Instance, order: tuple[str, ...]) -> Instance:
    most = MAX_LINE_TRAINS if instance.line else MAX_GAP_TABLE_TRAINS
    if len(order) > most:
        raise InputError(f"--order lists {len(order):,} trains; the limit is {most:,}.")
    instance = instance.with_counts(dict.fromkeys(instance.counts, 0) | Counter(order))
    if instance.line is None:
        for leader, follower in zip(order, order[1:] + order[:1], strict=True):
            if gap_s(instance, leader, follower) is None:
                raise InputError(missing_gap_message(leader, follower), instance.source)
        return instance
    first, *others = instance.running
    for other in others:
        if other.route[0] != first.route[0]:
            here, there = (instance.line.points[each.route[0]].id for each in (first, other))
            message = (
                f'--order needs trains that share their first point, but "{first.id}" starts at '
                f'"{here}" and "{other.id}" at "{there}". Leave one of them out.'
            )
            raise InputError(message, instance.source)
    return instance


def _bare(instance: Instance) -> Instance:
    """Loops, waiting and even spacing set aside."""
    if instance.line is None:
        return instance
    running = instance.running
    for other in running:
        if other.route != running[0].route:
            message = (
                f'--worst needs a gap table or trains on one route, but "{running[0].id}" and '
                f'"{other.id}" have different routes. Set the count of one of them to 0.'
            )
            raise InputError(message, instance.source)
    points = (
        replace(p, loops_forward=0, loops_backward=0, hold=False) for p in instance.line.points
    )
    return replace(
        instance,
        line=replace(instance.line, points=tuple(points)),
        classes=tuple(replace(e, max_wait_s=0, even_within_s=None) for e in instance.classes),
    )
