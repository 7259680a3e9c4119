"""Two versions of a line side by side, in words. `invest` and `site` share these."""

from collections.abc import Sequence
from decimal import Decimal

from capopt.formulas.capacity import capacity
from capopt.railway.durations import format_minutes
from capopt.railway.errors import listing
from capopt.report.timetable_blocks import trains_phrase
from capopt.report.view import Figure, amount
from capopt.results.gain import Gain, Objective
from capopt.results.result import Result


def named(projects: Sequence[str]) -> str:
    return ", ".join(projects) or "(today)"


def daily_trains(result: Result) -> float | None:
    """Practical capacity."""
    if result.timetable is None:
        return None
    return capacity(result.instance, len(result.trains), result.timetable.cycle_s).practical_per_day


def cautions(best: Result) -> list[str]:
    """What makes a study's figures less use than they look."""
    found = []
    grown = (
        each
        for each in best.instance.classes
        if each.count > best.least_counts.get(each.id, each.count)
    )
    if capped := [each.id for each in grown if each.count == each.max_count]:
        found.append(f"Held back by max_count, so the line may carry more: {listing(capped)}.")
    if not any(each.max_wait_s for each in best.instance.classes):
        found += [
            "No train may wait, so a loop can gain little. Give the slower classes a max_wait."
        ]
    return found


def carries(objective: Objective, result: Result) -> str:
    """`a cycle of 28 min`, `12 trains in 60 min`, or `9 min of waiting in 60 min`."""
    if result.timetable is None:
        return "no timetable"
    cycle = format_minutes(result.timetable.cycle_s)
    if objective == "waiting":
        return f"{format_minutes(result.waiting_s or 0)} of waiting in each {cycle}"
    if result.value is None:
        return f"a cycle of {cycle}"
    worth = f" worth {amount(result.value)}" * (result.value != len(result.trains))
    return f"{trains_phrase(len(result.trains))}{worth} in {cycle}"


def against_today(objective: Objective, result: Result, today: Result) -> str:
    """A figure of today's line that is not proven is named as only found."""
    after = carries(objective, result)
    if today.status == "infeasible":
        return f"{after}; on today's line the trains do not fit"
    if today.timetable is None:
        return f"{after}; for today's line no timetable was found"
    before = carries(objective, today).removeprefix("a cycle of ").rsplit(" in ", 1)[0]
    if today.status != "optimal":
        return f"{after}, against {before} found for today's line"
    text = f"{after}, against {before.removesuffix(' of waiting')} today"
    if (more := (daily_trains(result) or 0) - (daily_trains(today) or 0)) > 0:
        text += f": {more:,.1f} more trains a day in practice"
    return text


def proven_range(objective: Objective, gain: Gain | None) -> Figure | None:
    """`3.2 to 7`, in minutes or in value. It sorts by its lower end."""
    if gain is None or objective == "fit" or gain.least is None:
        return None

    def text(figure: float) -> str:
        if objective == "trains":
            return amount(Decimal(repr(figure)))
        return format_minutes(figure).removesuffix(" min")

    least = gain.least if objective == "trains" else gain.least / 60
    if gain.most is None:
        return Figure(least, f"at least {text(gain.least)}")
    return Figure(least, " to ".join(dict.fromkeys(map(text, (gain.least, gain.most)))))


def gain_words(objective: Objective, gain: Gain | None, result: Result) -> str:
    """`saves 3.2 to 7 min`, or `adds 2 to 5 trains`; empty if no range is known."""
    if (span := proven_range(objective, gain)) is None:
        return ""
    counted = all(each.value == 1 for each in result.instance.classes)
    verb, unit = "saves", "min"
    if objective == "trains":
        verb, unit = "adds", "trains" if counted else "in value"
    if gain and (gain.least or 0) < 0 < (gain.most or 0):
        loss, most = span.text.removeprefix("-").split(" to ")
        return f"lies between a loss of {loss} and a gain of {most} {unit}"
    return f"{verb} {span.text} {unit}"


def not_established(objective: Objective, today: Result, gain: Gain | None, best: str) -> str:
    """Why a timetable that looks better than today's proves nothing. `best` is its subject."""
    if today.timetable is None:
        return "No timetable was found for today's line, but none is ruled out."
    text = f"Today's line gives {carries(objective, today)}, and may do better."
    if words := gain_words(objective, gain, today):
        text += f" {best} {words}: that range includes no gain at all."
    return text
