"""The inputs and assumptions behind an answer, so that a reader can check them."""

from collections.abc import Iterator

from capopt.railway.durations import format_clock, format_minutes
from capopt.railway.errors import listing
from capopt.railway.instance import Instance, Project
from capopt.railway.line import Line
from capopt.railway.train_class import TrainClass
from capopt.report.view import Cell, Figure, Table, minutes, percent, table_of
from capopt.results.answer import Answer
from capopt.results.result import Result

_MOST_GAP_COLUMNS = 12
_MOST_DEPARTS = 12
_PROOF = "A proof holds for these inputs and rules, to the whole second."


def assumptions(instance: Instance) -> Iterator[str]:
    """What the rules take for granted."""
    if instance.line is None:
        yield (
            "The order repeats every cycle. Each gap binds only a train and the next to start, "
            "and holds no margin for delay beyond what the table has in it."
        )
        yield _PROOF
        return
    slower = any(each.max_run_s for each in instance.classes)
    yield (
        f"The timetable repeats every {'period' if instance.uses_clock else 'cycle'}, and every "
        f"train takes exactly its running time{', unless its class may run slower' * slower}: "
        "there is no margin for delay beyond what the running times and headways hold."
    )
    yield (
        "A train waits only at a loop that it fits, at a holding point, or where single track "
        "meets double, and no longer in all than its class allows."
    )
    if any(each.keep_within_s == 0 for each in instance.classes):
        yield (
            "Trains kept within 0 minutes run exactly as they do today. Where they alone break "
            "a rule, that is a warning, since today's timetable is a fact."
        )
    yield (
        "Each train has a track of its own at its first and last point. Terminals, junctions "
        "off the line, rolling stock and crews set no limit."
    )
    yield _PROOF


def instance_of(answer: Answer) -> Instance | None:
    instance = getattr(answer, "instance", None)
    return instance if isinstance(instance, Instance) else None


def input_tables(answer: Answer) -> list[Table]:
    instance = instance_of(answer)
    if instance is None:
        return []
    settings = [*_settings(instance), *(_asked(answer) if isinstance(answer, Result) else ())]
    tables = [Table("Settings", ["Setting", "Value"], settings)]
    line = instance.line
    tables.append(table_of("Train classes", [_class(each, line) for each in instance.classes]))
    if line is not None and (
        rows := [_clock(e) for e in instance.classes if e.departs_s or e.between_s]
    ):
        tables.append(table_of("Clock times", rows))
    if line is not None and instance.closures:
        closed = [(line.span(*e.span), _window((e.begin_s, e.end_s))) for e in instance.closures]
        tables.append(Table("Closures", ["Sections", "Closed"], closed))
    if line is not None:
        tables.append(
            table_of("Points", [_point(line, place) for place in range(len(line.points))])
        )
    if instance.headways_s:
        tables.append(_headways(instance))
    if line is not None and answer.question == "invest":
        tables.append(table_of("Candidates", [_project(each, line) for each in instance.projects]))
    return tables


def _number(value: float | None) -> Figure | None:
    return None if value is None else Figure(value, f"{value:,.12g}")


def _settings(instance: Instance) -> Iterator[list[Cell]]:
    if instance.headway_s is not None:
        yield ["Headway", format_minutes(instance.headway_s)]
    if instance.line is not None:
        yield ["Clearing time", format_minutes(instance.clearing_s)]
        most = instance.max_overtakes
        yield ["Overtakes during one stop", "no limit" if most is None else f"at most {most}"]
    for events, headway_s in instance.station_headways_s.items():
        yield [f"Station headway, {events}", format_minutes(headway_s)]
    yield ["Period", format_minutes(instance.period_s)]
    if not instance.repeats:
        yield ["Today's departs", "a part cut from a longer day"]
    yield ["Line type", instance.line_type]
    share = instance.utilisation
    yield ["Usable share of the day", "the UIC 406 limit" if share is None else f"{100 * share:g}%"]


def _asked(result: Result) -> Iterator[list[Cell]]:
    options, keep_s = result.options, result.options.keep_s
    for name, value in (
        ("Order asked for", ", ".join(options.order)),
        ("Order asked for", "the worst" if options.worst else ""),
        ("Cycle asked for", format_minutes(options.cycle_s) if options.cycle_s else ""),
        ("Projects built", ", ".join(options.build)),
        ("Classes free to grow", ", ".join(options.grow)),
        ("Today's trains kept within", "" if keep_s is None else format_minutes(keep_s)),
        ("Found by", result.method),
    ):
        if value:
            yield [name, value]


def _class(each: TrainClass, line: Line | None) -> dict[str, Cell]:
    row: dict[str, Cell] = {"Class": each.id, "Trains": each.count}
    if line is None:
        return row
    losses_s = each.brake_loss_s + each.start_loss_s
    return row | {
        "Route": line.span(each.route[0], each.route[-1]),
        "Speed (km/h)": _number(each.speed_kmh),
        "Stops": sum(dwell_s is not None for dwell_s in each.dwell_s[1:-1]),
        "Journey (min)": minutes(each.journey_s),
        "May wait (min)": minutes(each.max_wait_s),
        "May run slower by (min)": minutes(
            (each.max_run_s and sum(each.max_run_s) - sum(each.run_s)) or None
        ),
        "Longest stay (min)": minutes(each.max_dwell_s),
        "Halts": None if each.halts else "only at its stops",
        "Loss at a halt (min)": minutes(losses_s or None),
        "Length (m)": _number(each.length_m or None),
        "Even within (min)": minutes(each.even_within_s),
        "Value": _number(None if each.value == 1 else float(each.value)),
        "Pairs with": each.pairs_with,
        "Starts late": percent(each.delay.chance if each.delay else None),
        "Mean delay (min)": minutes(each.delay.mean_s if each.delay else None),
        "Recovery": percent(float(each.recovery) / 100 or None, 1),
    }


def _window(ends_s: tuple[int, int]) -> str:
    return " to ".join(format_clock(each).removesuffix(":00") for each in ends_s)


def _clock(each: TrainClass) -> dict[str, Cell]:
    departs = (format_clock(time_s).removesuffix(":00") for time_s in each.departs_s)
    return {
        "Class": each.id,
        "Departs today": listing(departs, _MOST_DEPARTS) or None,
        "Kept within (min)": minutes(each.keep_within_s),
        "May start": _window(each.between_s) if each.between_s else None,
    }


def _point(line: Line, place: int) -> dict[str, Cell]:
    point = line.points[place]
    section = line.sections[place] if place < len(line.sections) else None
    loops: Cell = point.loops_forward or None
    if point.loops_forward != point.loops_backward and not line.is_shared(place):
        loops = f"{point.loops_forward} forward, {point.loops_backward} backward"
    return {
        "Point": point.id,
        "km": _number(point.km),
        "Loops": loops,
        "Loop length (m)": _number(point.loop_length_m),
        "Holds trains": "yes" if point.hold else None,
        "Tracks to the next": section.tracks if section else None,
        "Block to the next": "absolute" if section and section.absolute_block else None,
        "Headway to the next (min)": minutes(section.headway_s) if section else None,
    }


def _headways(instance: Instance) -> Table:
    title = "Gaps (min)" if instance.line is None else "Headways between classes (min)"
    given, classes = instance.headways_s, list(instance.counts)
    shown = classes[:_MOST_GAP_COLUMNS]
    rows = [[lead, *(minutes(given.get(lead, {}).get(each)) for each in shown)] for lead in shown]
    note = "The leader is on the left, and the follower at the top."
    if len(shown) < len(classes):
        note += f" These are {len(shown)} of the {len(classes):,} classes; the file has the rest."
    return Table(title, ["Leader", *shown], rows, note)


def _project(project: Project, line: Line) -> dict[str, Cell]:
    place = None if project.point is None else line.points[project.point].id
    return {
        "Project": project.id,
        "Cost": _number(float(project.cost)),
        "Where": line.span(*project.span) if project.span else place,
        "New loops": max(project.loops_forward, project.loops_backward) or None,
        "Loop length (m)": _number(project.loop_length_m),
        "Doubles": "yes" if project.doubles else None,
        "Headway (min)": minutes(project.headway_s),
        "Ends absolute block": "yes" if project.resignals else None,
        "Requires": ", ".join(project.requires) or None,
        "Excludes": ", ".join(project.excludes) or None,
    }
