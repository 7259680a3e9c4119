"""The binding chain and the reason for "infeasible", in a planner's words."""

from collections import Counter

from capopt.railway.durations import format_minutes
from capopt.railway.errors import listing
from capopt.report.view import Block, Figure, Table, Text, minutes
from capopt.results.explanation import Chain, Event, Link
from capopt.results.result import Result

_REMEDIES = {
    "run": "a loop there, or more even speeds",
    "headway": "a shorter headway there",
    "single track": "a crossing loop there, or double track",
    "station": "another station track there",
    "max wait": "a longer max_wait",
    "even spacing": "a looser even_within",
    "start order": "another order",
}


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
        "single track" in kinds
        or sum(link.seconds for link in chain.links if link.kind == "run") <= 0
    ):
        kinds.discard("run")
    remedies = [remedy for kind, remedy in _REMEDIES.items() if kind in kinds]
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
        case "max wait":
            return (
                f"{one.train}, traced from {one.point} to {other.point} with all its max_wait used"
            )
        case "headway":
            return f"headway: {other.train} {_at(other)} behind {one.train}"
        case "single track":
            return f"single track: {other.train} {_at(other)} once {one.train} has cleared it"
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
    counts = result.counts
    trains = listing((f"{counts[class_id]} x {class_id}" for class_id in reason.classes), 20)
    where = f" {_place(reason.stretch)}" if reason.stretch else ""
    lines = [f"Even alone{where}, these do not fit: {trains}."]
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
