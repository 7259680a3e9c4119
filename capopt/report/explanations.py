"""The binding chain and the reason for "infeasible", in a planner's words."""

from collections import Counter

from capopt.railway.durations import format_clock, format_minutes
from capopt.railway.errors import listing
from capopt.railway.meetings import waiting_s
from capopt.railway.rulebook import from_each_rule
from capopt.report.view import Block, Figure, Table, Text, minutes
from capopt.results.explanation import Chain, Event, Link, Reason, Remedy
from capopt.results.result import Result


def chain_blocks(result: Result) -> list[Block]:
    chain = result.chain
    if chain is None:
        return []
    total = format_minutes(float(chain.seconds))
    cycles = f"{chain.cycles} " + ("cycles" if chain.cycles > 1 else "of a cycle")
    cycles = "one cycle" if chain.cycles == 1 else cycles
    note = f"The chain closes on itself. Its steps add up to {total}, which is {cycles}."
    if chain.stretch is None:
        return [_gaps_table(result, note)]
    rows = [(_words(link), _minutes(link)) for link in chain.links]
    table = Table("Binding chain", ("Step", "Minutes"), rows, note, screen_rows=24)
    return [Text("Bottleneck", [_bottleneck(result, chain, chain.stretch)]), table]


def next_minute_blocks(result: Result) -> list[Block]:
    if result.next_minute is None or result.timetable is None:
        return []
    cycle_s, less_s = result.next_minute
    now_s = sum(waiting_s(result.instance, result.timetable).values())
    words = (
        f"A cycle {cycle_s - result.timetable.cycle_s} s longer, {format_minutes(cycle_s)}, saves "
        f"{format_minutes(now_s - less_s)} of waiting: trains then wait {format_minutes(less_s)} "
        f"in all, not {format_minutes(now_s)}. `--cycle {cycle_s // 60}` gives such a timetable."
    )
    return [Text("Less waiting", [words])]


def _minutes(link: Link) -> Figure | None:
    """Even spacing takes up a part of the cycle; its minutes are only the tolerance."""
    return (
        None if link.kind == "even spacing" and not link.seconds else minutes(float(link.seconds))
    )


def _place(stretch: tuple[str, str]) -> str:
    return (
        f"at {stretch[0]}" if stretch[0] == stretch[1] else f"between {stretch[0]} and {stretch[1]}"
    )


def _bottleneck(result: Result, chain: Chain, stretch: tuple[str, str]) -> str:
    kinds = {link.kind for link in chain.links}
    if (
        kinds & {"single track", "absolute block"}
        or sum(link.seconds for link in chain.links if link.kind == "run") <= 0
    ):
        kinds.discard("run")
    line = result.instance.line
    assert line is not None
    places = range(line.index[stretch[0]], line.index[stretch[1]] + 1)
    remedies = [
        remedy if isinstance(remedy, str) else remedy(line, places)
        for known in (*from_each_rule("", "REMEDIES"), {"start order": "another order"})
        for kind, remedy in known.items()
        if kind in kinds
    ]
    if kinds & {"run", "single track"} and not any(e.max_wait_s for e in result.instance.running):
        remedies.insert(0, "a max_wait, without which no train can give way in a loop")
    helps = "; ".join(remedies)
    whose = "The cycle" if result.status == "optimal" else "This timetable's cycle"
    return (
        f"{whose} is fixed {_place(stretch)}. What would shorten this chain: {helps}. "
        "Another chain may then bind; the invest command tells what a project really gains."
    )


def _at(event: Event) -> str:
    return f"{'leaves' if event.departs else 'reaches'} {event.point}"


def _words(link: Link) -> str:
    one, other = link.start, link.end
    backwards = other.time_s < one.time_s
    match link.kind:
        case "run" if backwards:
            return f"{one.train}, traced back from {one.point} to {other.point}"
        case "run":
            return f"{one.train} runs from {one.point} to {other.point}"
        case "dwell":
            return (
                f"{one.train}, traced back over its stop at {one.point}"
                if backwards
                else f"{one.train} stands at {one.point}"
            )
        case "max wait" | "max run" | "max dwell":
            limit = link.kind.replace(" ", "_")
            return (
                f"{one.train}, traced from {one.point} to {other.point} with all its {limit} used"
            )
        case "headway" | "station headway":
            return f"{link.kind}: {other.train} {_at(other)} behind {one.train}"
        case "single track" | "absolute block":
            return f"{link.kind}: {other.train} {_at(other)} once {one.train} has cleared it"
        case "station":
            return f"station track: {other.train} {_at(other)} once {one.train} has cleared it"
        case "even spacing":
            share = abs(link.cycles - round(link.cycles))
            return f"even spacing: {other.train} {_at(other)} {share} of a cycle from {one.train}"
        case "rounding":
            return "even spacing rounded to whole seconds"
        case _:
            return f"{link.kind}: {other.train} {_at(other)} no sooner than {one.train}"


def _gaps_table(result: Result, note: str) -> Table:
    """A gap table's chain is its order, summed up by pairs of classes."""
    instance, classes = result.instance, [train.class_id for train in result.trains]
    rows = []
    for (leader, follower), times in Counter(
        zip(classes, classes[1:] + classes[:1], strict=True)
    ).items():
        gap_s = instance.headways_s.get(leader, {}).get(follower, instance.headway_s or 0)
        rows.append((leader, follower, times, minutes(gap_s), minutes(times * gap_s)))
    return Table("Binding chain", ("Leader", "Follower", "Times", "Gap", "Minutes"), rows, note)


def reason_blocks(result: Result) -> list[Block]:
    reason = result.reason
    if reason is None:
        return []
    trains = listing((_trains(result, reason, class_id) for class_id in reason.classes), 20)
    where = f" {_place(reason.stretch)}" if reason.stretch else ""
    lines = [f"Even alone{where}, these do not fit: {trains}."]
    if reason.remedies:
        which = "any one of these changes" if len(reason.remedies) > 1 else "this change"
        changes = "; ".join(map(_change, reason.remedies))
        lines.append(f"All the trains fit with {which}: {changes}.")
    if reason.needs_s is not None:
        needs = format_minutes(reason.needs_s)
        lines.append(
            f"The shortest cycle for all the trains is {needs}."
            if reason.needs_proven
            else f"All the trains fit a cycle of {needs}, which is not proven to be the shortest."
        )
        if reason.needs_s < (result.options.cycle_s or result.instance.period_s):
            lines.append(
                "A longer cycle can fail where a shorter one works: trains meet elsewhere."
            )
    return [Text("Why", lines)]


def _trains(result: Result, reason: Reason, class_id: str) -> str:
    its = result.instance.train_class(class_id)
    kept_s, parts = reason.kept_s.get(class_id, its.kept_s), []
    if free := its.count - len(its.kept_s):
        window = " to ".join(map(_clock, its.between_s or ()))
        parts.append(f"{free} x {class_id}" + f" starting from {window}" * bool(window))
    if kept_s:
        parts.append(f"{class_id} kept at {listing(map(_clock, kept_s), 4, 'and')}")
    return ", ".join(parts)


def _clock(time_s: int) -> str:
    return format_clock(time_s).removesuffix(":00")


def _change(remedy: Remedy) -> str:
    key, classes, values = remedy
    if not classes:
        return f"`{key}: {values[0]}`" if values[0] else f"no {key}"
    by_value: dict[str, list[str]] = {}
    for class_id, value in zip(classes, values, strict=True):
        by_value.setdefault(value, []).append(class_id)
    return " with ".join(
        (f"`{key}: {value}`" if value else f"no `{key}` key") + f" for {listing(ids, 6, 'and')}"
        for value, ids in by_value.items()
    )
