"""The answer to `maximize`."""

from capopt.railway.durations import format_minutes
from capopt.report.explanations import reason_blocks
from capopt.report.timetable_blocks import notes, timetable_blocks, trains_phrase
from capopt.report.view import Figure, Table, View, amount
from capopt.results.result import Result
from capopt.studies.solve.formulas import page_parts

__all__ = ["page_parts", "view"]


def view(result: Result) -> View:
    blocks = [*_counts(result), *timetable_blocks(result), *reason_blocks(result), *notes(result)]
    return View(result.instance.name, _headline(result), blocks, result)


def _headline(result: Result) -> str:
    period = format_minutes(result.instance.period_s)
    if result.status == "infeasible":
        headline = f"Even the least counts do not fit the period of {period} (infeasible, proven)."
        if result.reason and result.reason.needs_s:
            most = "" if result.reason.needs_proven else "at most "
            headline += f" They need a cycle of {most}{format_minutes(result.reason.needs_s)}."
        return headline
    if result.value is None or result.value_bound is None:
        return f"No timetable was found for the period of {period} (unknown)."
    total = result.instance.train_count
    more = total - sum(result.least_counts.values())
    answer = f"{period} holds {trains_phrase(total)}, {more or 'no'} more than the least counts"
    if result.value != total:
        answer += f", with a value of {amount(result.value)}"
    if result.status == "optimal":
        return f"{answer}. No mix is worth more (optimal, proven)."
    return f"{answer}. Not proven: no mix is worth more than {amount(result.value_bound)}."


def _counts(result: Result) -> list[Table]:
    if result.timetable is None:
        return []
    rows = [
        (
            each.id,
            result.least_counts[each.id],
            each.count,
            each.count - result.least_counts[each.id],
            "unlimited" if each.max_count is None else each.max_count,
            Figure(float(each.value * each.count), amount(each.value * each.count)),
        )
        for each in result.instance.classes
    ]
    return [Table("Trains", ("Class", "Least", "Runs", "More", "Most allowed", "Value"), rows)]
