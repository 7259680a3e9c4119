"""The answer to `maximize`."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from capopt.railway.durations import HOUR_S, format_minutes
from capopt.railway.instance import Instance
from capopt.railway.pairs import paired_groups
from capopt.railway.train_class import TrainClass
from capopt.report.explanations import reason_blocks
from capopt.report.timetable_blocks import notes, timetable_blocks, trains_phrase
from capopt.report.view import Cell, Figure, Table, Text, View, amount
from capopt.results.explanation import Reason
from capopt.results.result import Result
from capopt.studies.maximize.caveats import caveats
from capopt.studies.solve.formulas import page_parts

__all__ = ["page_parts", "view"]

_MOST_ROWS_THAT_CANNOT_GROW = 8
_FEW_CLASSES = 2
_MOST_HOURS_IN_MINUTES = 4


def view(result: Result) -> View:
    blocks = [*_counts(result), *_in_the_way(result), *timetable_blocks(result)]
    blocks += [*reason_blocks(result), *notes(result)]
    return View(result.instance.name, _headline(result), blocks, result)


def _headline(result: Result) -> str:
    hours, rest_s = divmod(period_s := result.instance.period_s, HOUR_S)
    period = (
        f"{hours} h" if hours > _MOST_HOURS_IN_MINUTES and not rest_s else format_minutes(period_s)
    )
    if result.status == "infeasible":
        headline = f"Even the least counts do not fit the period of {period} (infeasible, proven)."
        if result.reason and result.reason.needs_s:
            most = "" if result.reason.needs_proven else "at most "
            headline += f" They need a cycle of {most}{format_minutes(result.reason.needs_s)}."
        return headline
    if result.value is None or result.value_bound is None:
        return f"No timetable was found for the period of {period} (unknown)."
    total = result.instance.train_count
    answer = f"{period} holds {trains_phrase(total)}, {_more(result, total)}"
    bound, proven = amount(result.value_bound), result.status == "optimal"
    growing = [e for e in result.instance.classes if e.max_count != result.least_counts[e.id]]
    capped = [each.count == each.max_count for each in growing]
    if all(each.value == 1 for each in result.instance.classes):
        fit = "fit within max_count" if any(capped) else "fit"
        proof = (
            f"No more {fit} (optimal, proven)." if proven else f"Not proven: at most {bound} {fit}."
        )
    else:
        answer += f", with a value of {amount(result.value)}"
        proof = f"Not proven: no mix is worth more than {bound}."
        proof = "No mix is worth more (optimal, proven)." if proven else proof
    if all(capped):
        proof = "That is all that max_count allows (optimal, proven). With --grow, more may fit."
    return " ".join([f"{answer}.", proof, *caveats(result)])


def _more(result: Result, trains: int) -> str:
    least = sum(result.least_counts.values())
    kept = sum(len(each.kept_s) for each in result.instance.classes)
    than = f"the {kept} kept" if kept and kept == least else "the least counts"
    return f"{trains - least or 'no'} more than {than}"


def _counts(result: Result) -> list[Table]:
    if result.timetable is None:
        return []

    def row(name: str, classes: Sequence[TrainClass], most: int | None) -> tuple[Cell, ...]:
        least = sum(result.least_counts[each.id] for each in classes)
        runs = sum(each.count for each in classes)
        value = sum((each.value * each.count for each in classes), Decimal())
        allowed = "unlimited" if most is None else most
        return name, least, runs, runs - least, allowed, Figure(float(value), amount(value))

    classes = result.instance.classes
    settled = {each.id: each for each in classes if each.max_count == result.least_counts[each.id]}
    together = settled if len(settled) > _MOST_ROWS_THAT_CANNOT_GROW else {}
    rows = [row(each.id, [each], each.max_count) for each in classes if each.id not in together]
    if others := list(together.values()):
        rows.append(row(f"{len(others)} other classes", others, sum(e.count for e in others)))
    return [Table("Trains", ("Class", "Least", "Runs", "More", "Most allowed", "Value"), rows)]


def _in_the_way(result: Result) -> list[Text]:
    """Classes that `pairs_with` ties together share one reason."""
    counts, lines = result.counts, []
    for group, _, _ in paired_groups(result.instance) if result.in_the_way else ():
        if reason := result.in_the_way.get(group[0]):
            fuller = result.instance.with_counts({key: counts[key] + 1 for key in group})
            why = reason_blocks(replace(result, instance=fuller, reason=reason))
            said = [line for block in why if isinstance(block, Text) for line in block.paragraphs]
            if _names_everything(fuller, reason):
                said[0] = "No fewer classes and no shorter stretch were shown to be the cause."
            lines.append(f"One more {' and '.join(group)} does not fit. {' '.join(said)}")
    return [Text("What is in the way", lines)] if lines else []


def _names_everything(instance: Instance, reason: Reason) -> bool:
    points = instance.line.points if instance.line else ()
    whole_line = not points or reason.stretch == (points[0].id, points[-1].id)
    every_train = all(reason.kept_s.get(e.id, e.kept_s) == e.kept_s for e in instance.running)
    return (
        whole_line and every_train and _FEW_CLASSES < len(reason.classes) == len(instance.running)
    )
