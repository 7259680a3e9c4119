"""How full is the line today? Compression of the timetable, after UIC 406."""

from collections.abc import Iterator, Sequence

from capopt.formulas.banverket import banverket_band, banverket_ratio
from capopt.formulas.uic406 import consumption, occupancy_limit
from capopt.questions.public import takes_path
from capopt.railway.durations import DAY_S, HOUR_S, format_minutes
from capopt.railway.errors import InputError, listing
from capopt.railway.gap_table import gap_s, missing_gap_message
from capopt.railway.instance import Instance
from capopt.railway.limits import MAX_LINE_TRAINS
from capopt.railway.line import Line
from capopt.results.compression import ClosePair, CompressedSection, Compression, Direction
from capopt.studies.compress.closeness import pair_names, run_together, too_close
from capopt.studies.compress.pushing import occupied_s
from capopt.studies.compress.splitting import keeping_order
from capopt.studies.compress.today import Departure, departures, stretches

_LONGEST_PEAK_S = 4 * HOUR_S
_OPERATING_DAY_S = (18 * HOUR_S, 22 * HOUR_S)

_Occupied = tuple[str | None, str | None, Direction, int, int, int]
"""A section's two ends, its direction, its trains, its occupied seconds, and those closed."""


@takes_path
def compress(instance: Instance) -> Compression:
    """Push the trains that `departs` lists together, section by section, and measure them.

    Raises InputError if no class has `departs`.
    """
    trains = departures(instance)
    _check(instance, trains)
    line = instance.line
    occupied, close = _on_line(instance, line, trains) if line else _in_table(instance, trains)
    peak = instance.period_s <= _LONGEST_PEAK_S
    open_s = instance.period_s if peak else _operating_s(instance, trains)
    sections = []
    for first, last, direction, count, seconds, closed_s in occupied:
        occupancy = seconds / instance.period_s
        ratio = banverket_ratio(seconds - closed_s, open_s, peak=peak)
        used = consumption(occupancy, instance.line_type, peak=peak)
        sections.append(
            CompressedSection(
                first,
                last,
                direction,
                count,
                seconds,
                occupancy,
                used,
                ratio,
                banverket_band(ratio),
                closed_s,
            )
        )
    limit = occupancy_limit(instance.line_type, peak=peak)
    notes = list(_notes(instance, trains))
    if not peak:
        notes.append(f"Banverket's ratio counts {open_s / HOUR_S:.1f} hours of operation.")
    return Compression(instance, tuple(sections), peak, limit, tuple(close), tuple(notes))


def _check(instance: Instance, trains: Sequence[Departure]) -> None:
    if not trains:
        message = (
            "no train class has departs, so there is no timetable to compress. Add them, as in "
            'departs: ["07:05", "07:35"], or make the file with `capopt import`.'
        )
        raise InputError(message, instance.source)
    if instance.line and len(trains) > MAX_LINE_TRAINS:
        message = f"departs lists {len(trains):,} trains; the limit is {MAX_LINE_TRAINS:,}."
        raise InputError(f"{message} Compress a shorter period.", instance.source)


def _on_line(
    instance: Instance, line: Line, trains: Sequence[Departure]
) -> tuple[list[_Occupied], list[ClosePair]]:
    shared = list(stretches(instance, line, trains))
    occupied: list[_Occupied] = [
        (
            *part.ends(line),
            part.direction,
            sum(not each.path.is_closure for each in part.trains),
            occupied_s(instance, line, part),
            part.closed_s,
        )
        for stretch in shared
        for part in keeping_order(line, stretch, instance.period_s)
    ]
    return occupied, too_close(instance, line, shared)


def _in_table(
    instance: Instance, trains: Sequence[Departure]
) -> tuple[list[_Occupied], list[ClosePair]]:
    """A gap table is one section, on which only neighbours bind."""
    period_s = instance.period_s
    copies = (train.later(-(train.start_s // period_s)) for train in trains)
    order = sorted(copies, key=lambda train: train.start_s % period_s)
    total_s, close = 0, []
    for leader, follower in zip(order, [*order[1:], order[0].later(1)], strict=True):
        pair = (leader.path.class_id, follower.path.class_id)
        if (needs_s := gap_s(instance, *pair)) is None:
            raise InputError(missing_gap_message(*pair), instance.source)
        total_s += needs_s
        apart_s = follower.start_s - leader.start_s + (follower.laps - leader.laps) * period_s
        if apart_s < needs_s and run_together(instance, leader, follower):
            names = pair_names(leader, follower)
            close.append(ClosePair(*names, None, None, False, apart_s, needs_s))
    return [(None, None, "forward", len(order), total_s, 0)], close


def _operating_s(instance: Instance, trains: Sequence[Departure]) -> int:
    """The period less its longest lull, within the 18 to 22 hours that Banverket counts."""
    period_s = instance.period_s
    if period_s > DAY_S:
        return period_s
    phases = sorted(train.start_s % period_s for train in trains)
    lull_s = max(b - a for a, b in zip(phases, [*phases[1:], phases[0] + period_s], strict=True))
    least_s, most_s = _OPERATING_DAY_S
    return min(period_s, max(least_s, min(period_s - lull_s, most_s)))


def _notes(instance: Instance, trains: Sequence[Departure]) -> Iterator[str]:
    if untimed := [each.id for each in instance.running if not each.departs_s]:
        yield f"Left out, as they have no departs: {listing(untimed)}."
    timed = (each for each in instance.classes if each.departs_s)
    if recounted := [each.id for each in timed if each.count != len(each.departs_s)]:
        yield f"The departs are compressed, not the count, which differs for: {listing(recounted)}."
    if slowing := [each.id for each in instance.classes if each.departs_s and each.max_run_s]:
        yield f"Compressed at their run, as today, though they may run slower: {listing(slowing)}."
    if instance.closures:
        yield "A closure counts as occupied time, with the time that trains need to clear it."
    starts_s = [train.start_s for train in trains]
    span_s = max(starts_s) - min(starts_s)
    if span_s >= instance.period_s and instance.repeats:
        yield (
            f"The departs span {format_minutes(span_s)}, and are all folded into the period of "
            f"{format_minutes(instance.period_s)}. If they do not repeat so soon, raise period."
        )
