"""Comparing a batch's rows with a baseline's."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from capopt.formats.batch.baseline import match_key
from capopt.railway.errors import InputError
from capopt.results.batch import GateCheck, SummaryRow, Verdict

_NOISE_S = 1.0
_FORMULA_DIGITS = 1e-6
"""A spreadsheet saves a long fraction with fewer digits than it read."""
_WRONG = "One of the two is wrong, unless the instance or the options have changed."

Judgement = tuple[Verdict, str]


@dataclass(frozen=True)
class Tolerance:
    """`percent` eases answers that have no proof; run times count only with `max_slowdown`."""

    percent: float = 0.0
    max_slowdown: float | None = None

    def __post_init__(self) -> None:
        if not 0 <= self.percent < math.inf:
            raise InputError(f"the tolerance is {self.percent}. Give a percentage, 0 or more.")
        if self.max_slowdown is not None and not 1 <= self.max_slowdown < math.inf:
            raise InputError(f"the slowdown is {self.max_slowdown}. Give a factor, 1 or more.")

    def allows(self, now: float, before: float) -> bool:
        return not _above(100 * abs(now - before), self.percent * abs(before))


class _Measure(NamedTuple):
    """One figure of two answers, and their proven bounds, all signed so that less is better."""

    name: str
    unit: str
    now: float
    before: float
    bound_now: float | None
    bound_before: float | None

    def text(self, number: float) -> str:
        return f"{abs(number):,.12g}{self.unit}"

    @property
    def change(self) -> str:
        share = f" ({abs(self.now) / abs(self.before) - 1:+.2%})" if self.before else ""
        return f"The {self.name} is {self.text(self.now)}, and was {self.text(self.before)}{share}."


def compare(
    rows: Iterable[SummaryRow], baseline: Sequence[SummaryRow] | None, tolerance: Tolerance
) -> tuple[GateCheck, ...]:
    """One finding for each row, then one for each instance that only the baseline has."""
    unmatched = {match_key(row.instance): row for row in baseline or ()}
    findings = []
    for row in rows:
        before = unmatched.pop(match_key(row.instance), None)
        if row.failed:
            findings.append(GateCheck(row.instance, row, before, "failed", row.message))
        elif baseline is None or row.status == "pending":
            findings.append(GateCheck(row.instance, row, before, None, row.message))
        else:
            findings.append(GateCheck(row.instance, row, before, *_judge(row, before, tolerance)))
    absent = "The baseline has this instance, and the batch does not."
    findings += [
        GateCheck(row.instance, None, row, "missing", absent) for row in unmatched.values()
    ]
    return tuple(findings)


def _above(first: float, second: float) -> bool:
    return first > second and not math.isclose(first, second, rel_tol=1e-10)


def _judge(now: SummaryRow, before: SummaryRow | None, tolerance: Tolerance) -> Judgement:
    if before is None:
        return "new", f"It is {now.status}."
    if before.failed or before.status == "pending":
        return _judge_first_answer(now, before)
    if now.status == "computed":
        judgement = _judge_formula(now, before, tolerance)
    else:
        judgement = _judge_search(now, before, tolerance)
    if judgement[0] in ("same", "improved") and _is_slower(now, before, tolerance):
        return "slower", f"It took {now.elapsed_s:g} s, and took {before.elapsed_s:g} s before."
    return judgement


def _judge_first_answer(now: SummaryRow, before: SummaryRow) -> Judgement:
    """A search that found nothing may still have proved a bound."""
    if _above(before.bound_s or 0, now.cycle_s or math.inf) or (
        before.value_bound is not None and _above(now.value or 0, before.value_bound)
    ):
        return "contradiction", f"The answer is better than the baseline's proven bound. {_WRONG}"
    return "improved", f"It is {now.status}, and had no answer."


def _is_slower(now: SummaryRow, before: SummaryRow, tolerance: Tolerance) -> bool:
    if tolerance.max_slowdown is None or now.elapsed_s is None or before.elapsed_s is None:
        return False
    return now.elapsed_s > tolerance.max_slowdown * before.elapsed_s + _NOISE_S


def _judge_formula(now: SummaryRow, before: SummaryRow, tolerance: Tolerance) -> Judgement:
    """A formula has one right figure, so a change either way is a regression."""
    if before.value is None:
        return "same", ""
    if now.value is None:
        return "changed", f"There is no figure, and it was {before.value:,.8g}."
    if math.isclose(now.value, before.value, rel_tol=_FORMULA_DIGITS):
        return "same", ""
    change = f"The figure is {now.value:,.8g}, and was {before.value:,.8g}."
    return "same" if tolerance.allows(now.value, before.value) else "changed", change


def _judge_search(now: SummaryRow, before: SummaryRow, tolerance: Tolerance) -> Judgement:
    if (now.status == "infeasible") != (before.status == "infeasible"):
        return "contradiction", f"It is {now.status}, and was {before.status}. {_WRONG}"
    measures = _measures(now, before)
    for measure in measures:
        if clash := _clash(measure):
            return "contradiction", f"{clash} {_WRONG}"
    changed = [measure for measure in measures if _differs(measure)]
    changes = " ".join(measure.change for measure in changed)
    had_proof = before.status == "optimal"
    for measure in changed:
        if measure.now < measure.before:
            # A dearer investment is right where it buys a better answer.
            return "improved", changes
        if had_proof or not tolerance.allows(measure.now, measure.before):
            return "worse", changes
    if had_proof and now.status != "optimal":
        return "lost proof", "The answer is the same, but is no longer proven best."
    if changed:
        return "same", f"{changes} That is within the tolerance."
    if now.status == "optimal" and not had_proof:
        return "improved", "The answer is the same, and is now proven best."
    return _judge_bound(measures[0]) if measures else ("same", "")


def _differs(measure: _Measure) -> bool:
    return _above(measure.now, measure.before) or _above(measure.before, measure.now)


def _clash(measure: _Measure) -> str | None:
    """An answer that is better than what the other run proved possible."""
    name, text = measure.name, measure.text
    if measure.bound_before is not None and _above(measure.bound_before, measure.now):
        proof = f"the baseline proved nothing better than {text(measure.bound_before)}"
        return f"The {name} is {text(measure.now)}, but {proof}."
    if measure.bound_now is not None and _above(measure.bound_now, measure.before):
        proof = f"this run proved nothing better than {text(measure.bound_now)}"
        return f"The {name} was {text(measure.before)}, but {proof}."
    return None


def _judge_bound(measure: _Measure) -> Judgement:
    """A bound short of a proof moves with the clock, so a weaker one does not fail."""
    now, before = measure.bound_now, measure.bound_before
    if now is None or before is None or now == before:
        return "same", ""
    change = f"The bound is {measure.text(now)}, and was {measure.text(before)}."
    return "improved" if now > before else "same", change


def _measures(now: SummaryRow, before: SummaryRow) -> list[_Measure]:
    """The question's own answer, and then an investment's cost."""
    if now.value is not None:
        answer = _measure("value", "", -1, "value", "value_bound", now, before)
    else:
        answer = _measure("cycle", " s", 1, "cycle_s", "bound_s", now, before)
    cost = _measure("cost", "", 1, "cost", None, now, before)
    if cost and (answer is None or _differs(answer)):
        # A proven cost is the least for its own answer, and says nothing of another.
        cost = cost._replace(bound_now=None, bound_before=None)
    return [measure for measure in (answer, cost) if measure]


def _measure(
    name: str,
    unit: str,
    sign: int,
    column: str,
    bound_column: str | None,
    now: SummaryRow,
    before: SummaryRow,
) -> _Measure | None:
    def bound(row: SummaryRow) -> float | None:
        source = column if row.status == "optimal" else bound_column
        number = source and getattr(row, source)
        return None if number is None else sign * float(number)

    new, old = getattr(now, column), getattr(before, column)
    if new is None or old is None:
        return None
    return _Measure(name, unit, sign * new, sign * old, bound(now), bound(before))
