"""Exhaustive search, with the checker as the only judge. It knows nothing of the solvers."""

from collections import Counter
from dataclasses import replace
from itertools import count

from capopt.railway.checker import conflicts
from capopt.railway.timetable import Call, Timetable, Train


def journeys(instance, train_class):
    """Every way to share out the allowed wait, legal or not, from a start at 0."""
    ids = [instance.line.points[place].id for place in train_class.route]

    def extend(calls, lost_s, left_s):
        step = len(calls)
        if step == len(ids):
            yield calls
            return
        dwell_s = train_class.dwell_s[step]
        for slow_s in range(left_s + 1 if train_class.max_run_s else 1):
            for extra_s in range(left_s - slow_s + 1 if step < len(ids) - 1 else 1):
                halts = dwell_s is None and extra_s > 0
                arrive_s = calls[-1].depart_s + lost_s + train_class.run_s[step - 1] + slow_s
                arrive_s += halts * train_class.brake_loss_s
                call = Call(ids[step], arrive_s, arrive_s + (dwell_s or 0) + extra_s)
                yield from extend(
                    [*calls, call], halts * train_class.start_loss_s, left_s - slow_s - extra_s
                )

    return extend([Call(ids[0], 0, 0)], 0, train_class.max_wait_s)


def timetables(instance, cycle_s, shift=True):
    """Every valid timetable of this cycle. If time may `shift`, the first train starts at 0."""
    shift = shift and not instance.uses_clock

    def valid(trains):
        """Some of the trains need not yet be evenly spaced, all there, or at every kept time."""
        found = conflicts(instance, Timetable(cycle_s, tuple(trains)))
        return all(each.rule in (0, 8) or (each.rule == 13 and not each.trains) for each in found)

    def shifted(train, start_s):
        calls = tuple(Call(p, a + start_s, d + start_s) for p, a, d in train.times)
        return replace(train, start_s=start_s, times=calls)

    def may_keep(train, each, time_s):
        within_s = each.keep_within_s
        on_time = within_s or train.times[-1].arrive_s - train.start_s == each.journey_s
        return on_time and (train.start_s - time_s + within_s) % cycle_s <= 2 * within_s

    options = []
    for each in instance.running:
        for number in range(each.count):
            name = (
                f"{each.id}-{number}" if number >= len(each.kept_s) else f"kept {each.id} {number}"
            )
            runs = [Train(name, each.id, 0, tuple(c)) for c in journeys(instance, each)]
            starts = range(1 if shift and not options else cycle_s)
            trains = (shifted(run, start_s) for run in runs for start_s in starts)
            if number < len(each.kept_s):
                trains = (t for t in trains if may_keep(t, each, each.kept_s[number]))
            options.append([train for train in trains if valid([train])])

    def in_turn(one, other):
        """Trains of a class that keep no time are alike, so try them in one order only."""
        alike = one.class_id == other.class_id and not one.id.startswith("kept")
        return not alike or other.start_s > one.start_s

    def extend(placed, options):
        if not options:
            timetable = Timetable(cycle_s, tuple(sorted(placed, key=lambda train: train.start_s)))
            if not conflicts(instance, timetable):
                yield timetable
            return
        for train in options[0]:
            rest = [
                [
                    other
                    for other in later
                    if in_turn(train, other) and valid([*placed, train, other])
                ]
                for later in options[1:]
            ]
            if all(rest):
                yield from extend([*placed, train], rest)

    return extend([], options)


def fits(instance, cycle_s, shift=True):
    return next(timetables(instance, cycle_s, shift), None) is not None


def shortest_cycle_s(instance):
    return next(cycle_s for cycle_s in count(1) if fits(instance, cycle_s))


def orders(counts):
    """Every order of the trains that begins with the first class."""
    first = next(iter(counts))

    def extend(order, left):
        if not left:
            yield order
        for class_id in left:
            yield from extend([*order, class_id], left - Counter([class_id]))

    return extend([first], Counter(counts) - Counter([first]))
