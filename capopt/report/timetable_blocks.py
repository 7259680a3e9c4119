"""What a planner reads off any timetable: capacity, order, meetings and waiting."""

from collections import Counter
from itertools import groupby, pairwise

from capopt.formulas.capacity import capacity, daily_share
from capopt.formulas.uic406 import occupancy_limit
from capopt.railway.checker.movements import lost_s
from capopt.railway.durations import format_clock, format_minutes
from capopt.railway.instance import Instance
from capopt.railway.meetings import meetings, waiting_s
from capopt.railway.timetable import Timetable, Train
from capopt.railway.today import kept_trains, on_the_clock
from capopt.railway.train_class import TrainClass
from capopt.report.convoy_note import convoy_note
from capopt.report.view import Block, Cell, Table, Text, figure, minutes
from capopt.results.result import Result

_MOST_RUNS_SHOWN = 60


def counted(number: int, one: str, many: str = "") -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def trains_phrase(number: int) -> str:
    return counted(number, "train")


def timetable_blocks(result: Result) -> list[Block]:
    """Capacity comes first."""
    instance, timetable = result.instance, result.timetable
    if timetable is None or not timetable.trains:
        return []
    timetable = on_the_clock(instance, timetable)
    starts = _starts(instance, timetable) if instance.uses_clock else [_order(instance, timetable)]
    later = [*_meetings(instance, timetable), *_waiting(result, timetable)]
    return [_capacity(instance, timetable), *starts, *later]


def slowed_s(train: Train, its: TrainClass) -> list[int]:
    """By how much each section takes longer than its running time and the losses of halts."""
    if len(train.times) != len(its.route):
        return []
    return [
        end.arrive_s - start.depart_s - its.run_s[step] - lost_s(train, its, step)
        for step, (start, end) in enumerate(pairwise(train.times))
    ]


def _starts(instance: Instance, timetable: Timetable) -> list[Block]:
    """Under clock rules: the trains that are new, and those of today that have moved."""
    moved_s, waits_s = kept_trains(instance, timetable), waiting_s(instance, timetable)

    def row(train: Train) -> list[Cell]:
        first, last = train.times[0], train.times[-1]
        ends = [first.point, format_clock(first.depart_s), last.point, format_clock(last.arrive_s)]
        return [train.id, *ends, minutes(waits_s[train.id])]

    columns = ["Train", "From", "Departs", "To", "Arrives", "Waits (min)"]
    new = [row(train) for train in timetable.trains if train.id not in moved_s]
    moved = [
        [*row(train), format_clock(train.start_s - by_s), minutes(by_s)]
        for train in timetable.trains
        if (by_s := moved_s.get(train.id)) is not None and (by_s or waits_s[train.id])
    ]
    blocks: list[Block] = []
    if new:
        blocks.append(Table("Added trains" if moved_s else "Departures", columns, new))
    same = f"{len(moved_s) - len(moved):,} of {len(moved_s):,} run exactly as they do today."
    if moved:
        headings = [*columns, "Departs today", "Later by (min)"]
        blocks.append(Table("Today's trains that change", headings, moved, same))
    elif moved_s:
        blocks.append(Text("Today's trains", [same]))
    return blocks


def _capacity(instance: Instance, timetable: Timetable) -> Table:
    forward = sum(each.count for each in instance.running if each.forward)
    groups = [("All trains", instance.train_count)]
    if instance.line and 0 < forward < instance.train_count:
        first, last = instance.line.points[0].id, instance.line.points[-1].id
        groups += [
            (f"Towards {last}", forward),
            (f"Towards {first}", instance.train_count - forward),
        ]
    rows = []
    for name, trains in groups:
        hour, day, practical_hour, practical_day = capacity(instance, trains, timetable.cycle_s)
        rows.append((name, "theoretical", figure(hour, 2), figure(day)))
        rows.append((name, "practical", figure(practical_hour, 2), figure(practical_day)))
    daily = "the file's utilisation" if instance.utilisation else "the daily limit"
    note = (
        f"Practical: {occupancy_limit(instance.line_type, peak=True):.0%} of the hour (UIC 406 "
        f"peak limit, {instance.line_type} line) "
        f"and {daily_share(instance):.0%} of the day ({daily})."
    )
    return Table("Capacity", ("Trains", "Capacity", "Per hour", "Per day"), rows, note)


def _order(instance: Instance, timetable: Timetable) -> Block:
    starts: dict[str, list[str]] = {}
    for train in timetable.trains:
        starts.setdefault(train.times[0].point if train.times else "", []).append(train.class_id)
    paragraphs = []
    for point, class_ids in starts.items():
        runs = [(class_id, len(list(run))) for class_id, run in groupby(class_ids)]
        shown = [name if n == 1 else f"{n:,} x {name}" for name, n in runs[:_MOST_RUNS_SHOWN]]
        if rest := sum(n for _, n in runs[_MOST_RUNS_SHOWN:]):
            shown.append(f"and {rest:,} more trains")
        paragraphs.append(f"From {point}: " * bool(instance.line) + ", ".join(shown))
    return Text("Order", paragraphs)


def _meetings(instance: Instance, timetable: Timetable) -> list[Block]:
    rows = [
        (
            each.point,
            format_clock(each.time_s),
            each.passing + _cycle_note(each.laps),
            each.kind,
            each.standing,
        )
        for each in meetings(instance, timetable)
    ]
    title = "Overtakes and crossings"
    if rows:
        return [Table(title, ("At", "Time", "Train", "Does", "Standing train"), rows)]
    return [Text(title, ["None."])] if instance.line else []


def _cycle_note(later: int) -> str:
    return f" ({later:+} {'cycle' if abs(later) == 1 else 'cycles'})" if later else ""


def _waiting(result: Result, timetable: Timetable) -> list[Block]:
    if result.instance.line is None:
        return []
    by_train = waiting_s(result.instance, timetable)
    total_s: Counter[str] = Counter()
    most_s: Counter[str] = Counter()
    for train in timetable.trains:
        total_s[train.class_id] += by_train[train.id]
        most_s[train.class_id] = max(most_s[train.class_id], by_train[train.id])
    if not total_s.total():
        return [Text("Waiting", ["No train waits."])]
    rows = [
        (
            e.id,
            e.count,
            *map(minutes, (e.journey_s, total_s[e.id] / e.count, most_s[e.id], e.max_wait_s)),
        )
        for e in result.instance.running
        if total_s[e.id] or e.keep_within_s != 0
    ]
    slowing = {each.id: each for each in result.instance.classes if each.max_run_s}
    trains = (train for train in timetable.trains if train.class_id in slowing)
    slower_s = sum(sum(slowed_s(train, slowing[train.class_id])) for train in trains)
    note = "In minutes, losses included. "
    if slower_s:
        shares = f"{format_minutes(slower_s)} of the {format_minutes(total_s.total())} in all"
        note += f"Running slower takes up {shares}. "
    note += (
        "No timetable of this cycle waits less (proven)."
        if result.least_waiting_proven
        else "Not proven to be the least at this cycle."
    )
    columns = ("Class", "Trains", "Journey", "Mean wait", "Longest wait", "Allowed")
    return [Table("Waiting", columns, rows, note)]


def notes(result: Result) -> list[Block]:
    lines = []
    if result.interrupted:
        lines.append("Interrupted: this is the best answer so far.")
    if result.options.worst and result.instance.line:
        lines.append("Loops, waiting and even spacing are set aside.")
    lines += convoy_note(result.instance, result.timetable)
    if result.method == "greedy":
        proven = " and proven the best" * (result.status == "optimal")
        lines.append(f"This timetable was found by the greedy heuristic{proven}.")
    if result.status in ("feasible", "unknown") and not result.interrupted:
        lines.append("A longer --time-limit with an exact solver may close the gap.")
    return [Text("Notes", lines)] if lines else []
