"""The tables of a simulation. Each function gives none where it has nothing to say."""

from collections import defaultdict
from collections.abc import Sequence

from capopt.railway.durations import HOUR_S
from capopt.railway.errors import listing
from capopt.report.charts.punctuality import uic_per_hour
from capopt.report.view import Block, Cell, Table, figure, minutes, percent
from capopt.results.punctuality import PunctualityRanking
from capopt.results.simulation import AssumedDelay, DelayFigures, Simulation
from capopt.simulation.engine import can_reorder

_SCREEN_ROWS = 12


def dispatching(answer: Simulation | PunctualityRanking) -> str:
    if answer.dispatch == "adaptive" and can_reorder(answer.instance):
        return "A dispatcher moves crossings and overtakes where that saves delay."
    return "Trains keep their planned order."


def points(share: float | None) -> Cell:
    """A difference of two shares, or an interval, in percentage points."""
    return None if share is None else figure(100 * share, 1)


def punctuality(answer: Simulation) -> list[Block]:
    if answer.all_trains is None:
        return []
    rows = [_figures("All trains", answer.all_trains)]
    if line := answer.instance.line:
        ends = {"forward": line.points[-1].id, "backward": line.points[0].id}
        rows += [_figures(f"Towards {ends[each.name]}", each) for each in answer.by_direction]
    rows += [_figures(each.name, each) for each in answer.by_class if len(answer.by_class) > 1]
    columns = ("Trains", "In a cycle", "Punctual", "±", "Entry delay", "±", "Exit delay", "±")
    note = (
        "Mean minutes for each train. Knock-on is the time for which it is held up by others, "
        "some of which it may win back."
    )
    return [Table("Punctuality", (*columns, "Knock-on", "±"), rows, note)]


def _figures(name: str, own: DelayFigures) -> list[Cell]:
    delays_s = (
        own.mean_entry_delay_s, own.mean_entry_delay_s_ci, own.mean_exit_delay_s,
        own.mean_exit_delay_s_ci, own.mean_knock_on_s, own.mean_knock_on_s_ci,
    )  # fmt: skip
    share = [percent(own.punctuality, 1), points(own.punctuality_ci)]
    return [name, own.trains, *share, *map(minutes, delays_s)]


def knock_on(answer: Simulation) -> list[Block]:
    """By place, and by the class that causes it; the greatest first."""
    whole_s = sum(each.per_cycle_s for each in answer.knock_on)
    if not whole_s:
        return []
    amount = "Minutes" if answer.late else "Minutes a cycle"

    def table(title: str, names: tuple[str, str], first: int) -> Table:
        parts: dict[str, dict[str, float]] = defaultdict(dict)
        for each in answer.knock_on:
            keys = (each.point or "", each.caused_by)
            parts[keys[first]][keys[1 - first]] = each.per_cycle_s
        totals_s = {name: sum(own.values()) for name, own in parts.items()}
        rows = [
            [name, minutes(sum_s), percent(sum_s / whole_s), next(iter(parts[name])) or None]
            for name, sum_s in sorted(totals_s.items(), key=lambda each: -each[1])
        ]
        kept = 3 + bool(answer.instance.line)
        columns = (names[0], amount, "Share", names[1])[:kept]
        return Table(title, columns, [row[:kept] for row in rows], screen_rows=_SCREEN_ROWS)

    where = table("Where knock-on delay arises", ("At, or before", "Mostly caused by"), 0)
    who = table("Who causes it", ("Class", "Mostly at"), 1)
    return [where, who] if answer.instance.line else [who]


def delayed(answer: Simulation) -> list[Block]:
    rows = [
        [each.id, each.cycle, minutes(each.entry_delay_s), minutes(each.exit_delay_s)]
        for each in answer.delayed
    ]
    note = "In minutes. Cycles count from that of the trains named."
    if answer.total_exit_delay_s != sum(each.exit_delay_s for each in answer.delayed):
        note += f" These are the first {len(rows):,}."
    columns = ("Train", "Cycle", "Entry delay", "Exit delay")
    return [Table("Trains that run late", columns, rows, note, 2 * _SCREEN_ROWS)] if rows else []


def buffers(answer: Simulation) -> list[Block]:
    """The timetable found for a target, beside even buffers and the flat figure of UIC 406."""
    if not answer.curve:
        return []
    trains, rows = answer.instance.train_count, []

    def add(name: str, cycle_s: int, share: float | None, waiting_s: int | None) -> None:
        rate, waits = trains * HOUR_S / cycle_s, None if waiting_s is None else waiting_s / trains
        rows.append([name, minutes(cycle_s), figure(rate, 2), percent(share, 1), minutes(waits)])

    def tried(name: str, cycle_s: int, kind: str) -> None:
        own = [e for e in answer.curve if (e.buffers, e.cycle_s) == (kind, cycle_s)]
        best = max(own, default=None)
        add(name, cycle_s, best and best.punctuality, best and best.waiting_s)

    note = ""
    if answer.cycle_s and answer.all_trains:
        add(f"Found: {answer.origin}", answer.cycle_s, answer.punctuality, answer.waiting_s)
        if even := answer.even:
            add(
                "Even buffers, same cycle",
                answer.cycle_s,
                answer.punctuality - even.gain,
                even.waiting_s,
            )
            verb = "beat" if even.gain > 0 else "trail"
            verb = "tie with" if abs(even.gain) <= even.gain_ci else verb
            by = f"{100 * even.gain:+.1f} ± {100 * even.gain_ci:.1f} points"
            note = f"Placed buffers {verb} even ones: {by}, on the same unseen draws. "
    if answer.unbuffered_cycle_s:
        if answer.even_cycle_s and answer.even_cycle_s != answer.cycle_s:
            tried("Even buffers, at the target", answer.even_cycle_s, "even")
        uic_s = round(trains * HOUR_S / uic_per_hour(answer))
        kinds: list[str] = sorted(
            {point.buffers for point in answer.curve if point.cycle_s == uic_s}
        )
        for kind in kinds[::-1] or [""]:
            tried("UIC 406" + f", {kind} buffers" * bool(kind), uic_s, kind)
        tried("No buffers", answer.unbuffered_cycle_s, "even")
        if not answer.even_cycle_s:
            note += "No even buffers that were tried meet the target. "
    elif not rows:
        for point in answer.curve:
            tried(f"{point.buffers.capitalize()} buffers", point.cycle_s, point.buffers)
    note += (
        "Waiting lengthens a journey, and is time that a late train wins back; max_wait limits it."
    )
    columns = ("Timetable", "Cycle (min)", "Trains an hour", "Punctual", "Mean waiting (min)")
    return [Table("Buffers", columns, rows, note)]


def assumed(delays: Sequence[AssumedDelay]) -> list[Block]:
    """One row for each kind of train."""
    classes = defaultdict(list)
    for each in delays:
        classes[each[1:]].append(each.class_id)
    rows = [
        [listing(ids), kind, percent(chance), minutes(mean_s)]
        for (kind, chance, mean_s), ids in classes.items()
    ]
    note = (
        "Assumed, from second-hand figures for DB's guideline 405. "
        "Give each class its own `delay`, or choose others with --delays."
    )
    columns = ("Classes", "Taken as", "Start late", "By a mean of (min)")
    return [Table("Assumed late starts", columns, rows, note)] if rows else []
