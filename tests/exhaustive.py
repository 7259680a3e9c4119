"""Exhaustive search, with the checker as the only judge. It knows nothing of the solvers."""

from collections import Counter
from dataclasses import replace
from itertools import count, product

from capopt.railway.checker import conflicts
from capopt.railway.timetable import Call, Timetable, Train


def journeys(instance, train_class):
    """Every way to share out the allowed wait, legal or not, from a start at 0."""
    inner = len(train_class.route) - 2
    for extras in product(range(train_class.max_wait_s + 1), repeat=inner):
        if sum(extras) > train_class.max_wait_s:
            continue
        ids = [instance.line.points[place].id for place in train_class.route]
        calls, lost_s = [Call(ids[0], 0, 0)], 0
        for step, extra_s in enumerate([*extras, 0], 1):
            dwell_s = train_class.dwell_s[step]
            halts = dwell_s is None and extra_s > 0
            arrive_s = calls[-1].depart_s + lost_s + train_class.run_s[step - 1]
            arrive_s += halts * train_class.brake_loss_s
            calls.append(Call(ids[step], arrive_s, arrive_s + (dwell_s or 0) + extra_s))
            lost_s = halts * train_class.start_loss_s
        yield calls


def timetables(instance, cycle_s):
    """Every valid timetable of this cycle whose first train starts at 0."""
    relaxed = replace(
        instance, classes=tuple(replace(e, even_within_s=None) for e in instance.classes)
    )

    def valid(trains, rules=relaxed):
        counts = dict.fromkeys(instance.counts, 0) | Counter(train.class_id for train in trains)
        return not conflicts(rules.with_counts(counts), Timetable(cycle_s, tuple(trains)))

    def shifted(train, start_s):
        calls = tuple(Call(p, a + start_s, d + start_s) for p, a, d in train.times)
        return replace(train, start_s=start_s, times=calls)

    options = []
    for each in instance.running:
        for number in range(each.count):
            runs = [
                Train(f"{each.id}-{number}", each.id, 0, tuple(c)) for c in journeys(instance, each)
            ]
            starts = range(cycle_s if options else 1)
            options.append([shifted(run, s) for run in runs if valid([run]) for s in starts])

    def extend(placed, options):
        if not options:
            if valid(placed, instance):
                yield Timetable(cycle_s, tuple(sorted(placed, key=lambda train: train.start_s)))
            return
        for train in options[0]:
            rest = [
                [
                    other
                    for other in later
                    if (other.class_id != train.class_id or other.start_s > train.start_s)
                    and valid([*placed, train, other])
                ]
                for later in options[1:]
            ]
            if all(rest):
                yield from extend([*placed, train], rest)

    return extend([], options)


def fits(instance, cycle_s):
    return next(timetables(instance, cycle_s), None) is not None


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
