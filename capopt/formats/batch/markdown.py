"""A batch as Markdown, short enough for a comment on a pull request."""

import re
from collections.abc import Sequence

from capopt.results.batch import Batch, GateCheck

_MOST_BYTES_A_TABLE = 18_000
"""Three tables stay within the 65,536 characters that GitHub allows in a comment."""
_MOST_CELL_CHARACTERS = 400


def summary_markdown(batch: Batch) -> str:
    def having(verdict: str) -> list[GateCheck]:
        return [finding for finding in batch.findings if finding.verdict == verdict]

    lines = [f"## capopt batch: {batch.asked}", "", batch.headline]
    lines += _table("Failures", batch.failures)
    lines += _table("Improvements", having("improved"))
    lines += _table("Not in the baseline", having("new"))
    return "\n".join(lines) + "\n"


def _table(title: str, findings: Sequence[GateCheck]) -> list[str]:
    if not findings:
        return []
    lines = ["", f"### {title}", "", "| Instance | Verdict | Why |", "|---|---|---|"]
    size = 0
    for shown, finding in enumerate(findings):
        row = f"| {_literal(finding.instance)} | {finding.verdict} | {_literal(finding.message)} |"
        size += len(row.encode())
        if size > _MOST_BYTES_A_TABLE:
            return [*lines, "", f"And {len(findings) - shown:,} more."]
        lines.append(row)
    return lines


def _literal(text: str) -> str:
    """A code span: the one place where a name makes no link, mention, emoji or markup."""
    plain = re.sub(r"[\s\x00-\x1f\x7f-\x9f]", " ", text)
    if len(plain) > _MOST_CELL_CHARACTERS:
        plain = plain[:_MOST_CELL_CHARACTERS] + "..."
    fence = "`" * (1 + max(map(len, re.findall(r"`+", plain)), default=0))
    padding = " " if "`" in plain else ""
    return fence + padding + plain.replace("|", r"\|") + padding + fence
