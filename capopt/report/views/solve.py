"""The answer to `solve`."""

from capopt.railway.durations import format_minutes
from capopt.railway.errors import listing
from capopt.railway.result import Result
from capopt.report.explanations import chain_blocks, reason_blocks
from capopt.report.timetable_blocks import notes, timetable_blocks, trains_phrase
from capopt.report.view import View


def view(result: Result) -> View:
    capacity, *rest = timetable_blocks(result) or [None]
    blocks = [capacity, *chain_blocks(result), *rest, *reason_blocks(result), notes(result)]
    return View(result.instance.name, _headline(result), [block for block in blocks if block])


def _headline(result: Result) -> str:
    options, trains = result.options, trains_phrase(result.instance.train_count)
    built = f" with {listing(options.build)} built" if options.build else ""
    how = (" in this order" if options.order else "") + built
    if options.cycle_s is not None:
        asked = f"a cycle of {format_minutes(options.cycle_s)}{how}"
        return {
            "optimal": f"Yes: the mix of {trains} fits {asked}.",
            "infeasible": f"No: the mix of {trains} does not fit {asked} (infeasible, proven).",
        }.get(
            result.status, f"Not known: no timetable was found for {asked}, and none was ruled out."
        )
    if result.status == "infeasible":
        return f"No cycle of any length has a timetable{how} (infeasible, proven)."
    bound = format_minutes(result.bound_s or 0)
    if result.cycle_s is None or result.bound_s is None:
        side = "at most" if options.worst else "at least"
        return f"No timetable was found{how} (unknown). The cycle is {side} {bound}."
    cycle = f"{format_minutes(result.cycle_s)} for {trains}{how}, {result.trains_per_hour:.2f} trains an hour"
    gap = abs(result.cycle_s - result.bound_s) / max(result.cycle_s, result.bound_s)
    if options.worst:
        if result.status == "optimal":
            return f"The worst order needs {cycle}. No order needs more (optimal, proven)."
        return f"The worst order found needs {cycle}. Not proven: none needs over {bound} (gap {gap:.1%})."
    if result.status == "optimal":
        return f"The shortest cycle is {cycle} (optimal, proven)."
    return f"The best cycle found is {cycle}. Not proven: none is below {bound} (gap {gap:.1%})."
