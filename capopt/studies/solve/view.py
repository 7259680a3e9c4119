"""The answer to `solve`."""

from capopt.railway.durations import format_minutes
from capopt.railway.errors import listing
from capopt.report.explanations import chain_blocks, next_minute_blocks, reason_blocks
from capopt.report.timetable_blocks import notes, timetable_blocks, trains_phrase
from capopt.report.view import View
from capopt.results.result import Result
from capopt.studies.solve.formulas import page_parts

__all__ = ["page_parts", "view"]


def view(result: Result) -> View:
    tables = timetable_blocks(result)
    blocks = [
        *tables[:1],
        *next_minute_blocks(result),
        *chain_blocks(result),
        *tables[1:],
        *reason_blocks(result),
        *notes(result),
    ]
    return View(result.instance.name, _headline(result), blocks, result)


def _headline(result: Result) -> str:
    options, trains = result.options, trains_phrase(result.instance.train_count)
    how = " in this order" * bool(options.order)
    how += f" with {listing(options.build)} built" * bool(options.build)
    if result.instance.uses_clock:
        period = f"the period of {format_minutes(result.instance.period_s)}{how}"
        return (
            f"{_whether_it_fits(result, trains, period)} Clock times set the cycle to the period."
        )
    if options.cycle_s is not None:
        cycle = f"a cycle of {format_minutes(options.cycle_s)}{how}"
        return _whether_it_fits(result, trains, cycle)
    if result.status == "infeasible":
        return f"No cycle of any length has a timetable{how} (infeasible, proven)."
    bound_s = result.bound_s or 0
    bound = format_minutes(bound_s)
    if result.cycle_s is None:
        side = "at most" if options.worst else "at least"
        known = f" The cycle is {side} {bound}." * bool(result.bound_s)
        return f"No timetable was found{how} (unknown).{known}"
    rate = f"{result.trains_per_hour:.2f} trains an hour"
    cycle = f"{format_minutes(result.cycle_s)} for {trains}{how}, {rate}"
    gap = f"gap {abs(result.cycle_s - bound_s) / max(result.cycle_s, bound_s):.1%}"
    if options.worst and result.status == "optimal":
        return f"The worst order needs {cycle}. No order needs more (optimal, proven)."
    if options.worst:
        return f"The worst order found needs {cycle}. Not proven: none needs over {bound} ({gap})."
    if result.status == "optimal":
        return f"The shortest cycle is {cycle} (optimal, proven)."
    return f"The best cycle found is {cycle}. Not proven: none is below {bound} ({gap})."


def _whether_it_fits(result: Result, trains: str, asked: str) -> str:
    if result.timetable is not None:
        return f"Yes: the mix of {trains} fits {asked}."
    if result.status == "infeasible":
        return f"No: the mix of {trains} does not fit {asked} (infeasible, proven)."
    return f"No timetable was found for {asked}, and none was ruled out (unknown)."
