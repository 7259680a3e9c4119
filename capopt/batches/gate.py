"""Comparing a batch's rows with a baseline's."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from capopt.formats.batch.summary import match_key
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
            raise InputError(f"--tolerance is {self.percent}. Give a percentage, 0 or more.")
        if self.max_slowdown is not None and not 1 <= self.max_slowdown < math.inf:
            raise InputError(f"--max-slowdown is {self.max_slowdown}. Give a factor, 1 or more.")

    def allows(self, now: float, before: float) -> bool:
        return not _above(100 * abs(now - before), self.percent * abs(before))


class _Measure(NamedTuple):
    """One figure of two answers, and their proven bounds, all signed so that less is better.

    What an answer lacks is NaN, which is neither above nor below anything. A difference within
    `noise` may be chance.
    """

    name: str
    now: float
    before: float
    bound_now: float = math.nan
    bound_before: float = math.nan
    noise: float = 0.0

    def text(self, number: float) -> str:
        return f"{abs(number):,.12g}{' s' * (self.name == 'cycle')}"

    @property
    def differs(self) -> bool:
        return _above(self.now, self.before + self.noise) or _above(
            self.before - self.noise, self.now
        )

    @property
    def change(self) -> str:
        share = f" ({abs(self.now) / abs(self.before) - 1:+.2%})" if self.before else ""
        return f"The {self.name} is {self.text(self.now)}, and was {self.text(self.before)}{share}."

    @property
    def clash(self) -> str | None:
        """An answer that is better than what the other run proved possible."""
        for verb, answer, other, bound in (
            ("is", self.now, "the baseline", self.bound_before),
            ("was", self.before, "this run", self.bound_now),
        ):
            if _above(bound, answer):
                proof = f"{other} proved nothing better than {self.text(bound)}"
                return f"The {self.name} {verb} {self.text(answer)}, but {proof}. {_WRONG}"
        return None


def compare(
    rows: Iterable[SummaryRow], baseline: Sequence[SummaryRow] | None, tolerance: Tolerance
) -> tuple[GateCheck, ...]:
    """One finding for each row, then one for each instance that only the baseline has."""
    unmatched = {match_key(row.instance): row for row in baseline or ()}
    findings = []
    for row in rows:
        before = unmatched.pop(match_key(row.instance), None)
        if row.failed or baseline is None or row.status == "pending":
            verdict: Verdict | None = "failed" if row.failed else None
            findings.append(GateCheck(row.instance, row, before, verdict, row.message))
        else:
            findings.append(GateCheck(row.instance, row, before, *_judge(row, before, tolerance)))
    absent = "The baseline has this instance, and the batch does not."
    return (
        *findings,
        *(GateCheck(e.instance, None, e, "missing", absent) for e in unmatched.values()),
    )


def _above(first: float, second: float) -> bool:
    return first > second and not math.isclose(first, second, rel_tol=1e-10)


def _judge(now: SummaryRow, before: SummaryRow | None, tolerance: Tolerance) -> Judgement:
    if before is None:
        return "new", f"It is {now.status}."
    if before.measure not in ("", now.measure):
        return "changed", f"The baseline sought the {before.measure}. Give the same options."
    measures = _measures(now, before)
    # Even a search that found nothing may have proved a bound.
    if clash := next(filter(None, (measure.clash for measure in measures)), None):
        return "contradiction", clash
    if before.failed or before.status == "pending":
        return "improved", f"It is {now.status}, and had no answer."
    if (now.status == "infeasible") != (before.status == "infeasible"):
        return "contradiction", f"It is {now.status}, and was {before.status}. {_WRONG}"
    if now.status == "computed" and not (now.measure and now.value is not None):
        judgement = _judge_formula(now.value, before.value, tolerance)
    else:
        judgement = _judge_search(now, before, measures, tolerance)
    slow_s = (tolerance.max_slowdown or math.inf) * _known(before.elapsed_s) + _NOISE_S
    if judgement[0] in ("same", "improved") and _known(now.elapsed_s) > slow_s:
        return "slower", f"It took {now.elapsed_s:g} s, and took {before.elapsed_s:g} s before."
    return judgement


def _judge_formula(now: float | None, before: float | None, tolerance: Tolerance) -> Judgement:
    """A formula has one right figure, so a change either way is a regression."""
    if before is None or math.isclose(_known(now), before, rel_tol=_FORMULA_DIGITS):
        return "same", ""
    if now is None:
        return "changed", f"There is no figure, and it was {before:,.8g}."
    change = f"The figure is {now:,.8g}, and was {before:,.8g}."
    return "same" if tolerance.allows(now, before) else "changed", change


def _judge_search(
    now: SummaryRow, before: SummaryRow, measures: Sequence[_Measure], tolerance: Tolerance
) -> Judgement:
    changed = [measure for measure in measures if measure.differs]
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
    # A bound short of a proof moves with the clock, so a weaker one does not fail.
    answer = measures[0]
    bounds = answer._replace(now=answer.bound_now, before=answer.bound_before)
    if not bounds.differs:
        return "same", ""
    change = f"The bound is {answer.text(bounds.now)}, and was {answer.text(bounds.before)}."
    return "improved" if bounds.now > bounds.before else "same", change


def _known(number: float | None) -> float:
    return math.nan if number is None else float(number)


def _measures(now: SummaryRow, before: SummaryRow) -> list[_Measure]:
    """The question's own answer, and then an investment's cost."""
    usual = "least cycle" if now.value is None else "most value"
    sense, _, name = (now.measure or usual).partition(" ")
    sign = 1 if sense == "least" else -1
    rows = (now, before)
    pairs = [(e.cycle_s, e.bound_s) if name == "cycle" else (e.value, e.value_bound) for e in rows]
    figures = [sign * _known(figure) for figure, _ in pairs]
    noise = math.hypot(now.value_ci or 0, before.value_ci or 0)
    proven = [row.status == "optimal" and not noise for row in rows]
    bounds = [figures[n] if proven[n] else sign * _known(pairs[n][1]) for n in (0, 1)]
    answer = _Measure(name, figures[0], figures[1], bounds[0], bounds[1], noise)
    costs = [_known(row.cost) for row in rows]
    # A proven cost is the least for its own answer, and says nothing of another.
    same = not (answer.differs or math.isnan(sum(figures)))
    least = [costs[n] if proven[n] and same else math.nan for n in (0, 1)]
    return [answer, _Measure("cost", *costs, *least)]
