"""The answer to `batch`: one row an instance, and how each compares with a baseline."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, get_args

from capopt.results.answer import Answer

RowStatus = Literal["optimal", "feasible", "infeasible", "computed", "unknown", "error", "pending"]
"""`computed` is a formula's figure, which needs no proof; `pending` is not finished."""

Regression = Literal["contradiction", "worse", "changed", "lost proof", "missing", "slower"]
Verdict = Literal[Regression, "failed", "improved", "new", "same"]
"""Gravest first, which is the order of every report."""

STATUSES: tuple[RowStatus, ...] = get_args(RowStatus)
REGRESSIONS: tuple[Verdict, ...] = get_args(Regression)
_VERDICTS: tuple[Verdict, ...] = get_args(Verdict)


@dataclass(frozen=True, slots=True)
class SummaryRow:
    """One line of summary.csv.

    `value` is what `maximize` fits, or a formula's headline figure; `cost` is that of the best
    investment. `result` is the stored file, below the batch's folder. `message` says why an
    instance has no answer. `reused` is set where an earlier run had stored the result.
    `measure` says what was sought, such as "least waiting", if not the least cycle or the most
    value. `value_ci` is the half width of a simulated value's 95% interval.
    """

    instance: str
    status: RowStatus
    cycle_s: int | None = None
    bound_s: int | None = None
    question: str = "solve"
    value: float | None = None
    value_bound: float | None = None
    cost: float | None = None
    elapsed_s: float | None = None
    result: str = ""
    message: str = ""
    reused: bool = False
    measure: str = ""
    value_ci: float | None = None

    @property
    def failed(self) -> bool:
        return self.status in ("error", "unknown")


@dataclass(frozen=True, slots=True)
class GateCheck:
    """What the gate says of one instance.

    `row` is None where the instance is missing, and `baseline` where the baseline lacks it.
    `verdict` is None where there is nothing to say: no baseline was given, or the row is pending.
    """

    instance: str
    row: SummaryRow | None
    baseline: SummaryRow | None = None
    verdict: Verdict | None = None
    message: str = ""

    @property
    def fails(self) -> bool:
        return self.verdict == "failed" or self.verdict in REGRESSIONS


@dataclass(frozen=True)
class Batch(Answer):
    """`asked` is the question put to every instance, and `out` the folder of the results.

    `skipped` has the YAML and JSON files in the folders that are plainly not instances.
    """

    asked: str
    out: str
    findings: tuple[GateCheck, ...]
    baseline: str | None = None
    skipped: tuple[str, ...] = ()
    elapsed_s: float = 0.0
    interrupted: bool = False
    question: str = field(default="batch", init=False)

    @property
    def rows(self) -> tuple[SummaryRow, ...]:
        """One for each instance, as in summary.csv."""
        return tuple(finding.row for finding in self.findings if finding.row)

    @property
    def instances(self) -> tuple[GateCheck, ...]:
        """The findings, under the name that the JSON gives them."""
        return self.findings

    @property
    def failures(self) -> tuple[GateCheck, ...]:
        """The regressions and the instances with no answer."""
        return tuple(finding for finding in self.gravest_first if finding.fails)

    @property
    def passed(self) -> bool:
        """True where the command would exit with 0."""
        unfinished = any(row.status == "pending" for row in self.rows)
        return not (self.interrupted or unfinished or self.failures)

    @property
    def gravest_first(self) -> list[GateCheck]:
        """The findings, in the order of the reports."""
        return sorted(self.findings, key=lambda each: _VERDICTS.index(each.verdict or "same"))

    @property
    def headline(self) -> str:
        """The outcome in a sentence or two."""
        rows = self.rows
        statuses = Counter(row.status for row in rows)
        tally = ", ".join(f"{statuses[each]:,} {each}" for each in STATUSES if statuses[each])
        counted = f"{len(rows):,} instance{'' if len(rows) == 1 else 's'}: {tally}."
        if self.interrupted:
            return f"Interrupted. {counted} The same command goes on from here."
        if self.baseline is None:
            return counted if self.passed else f"Failed. {counted}"
        verdicts = Counter(finding.verdict for finding in self.findings)
        changes = ", ".join(f"{verdicts[each]:,} {each}" for each in _VERDICTS if verdicts[each])
        outcome = "passed" if self.passed else "failed"
        return f"The gate {outcome}. {counted} Against the baseline: {changes}."


class BatchProgress(NamedTuple):
    """`row` has just been settled, as number `done` of `total`."""

    row: SummaryRow
    done: int
    total: int


OnBatchProgress = Callable[[BatchProgress], None]
