"""A batch as JSON."""

from dataclasses import asdict
from typing import Any

from capopt.formats.batch.summary import NUMBERS
from capopt.formats.results.result_json import picked
from capopt.results.batch import Batch, GateCheck, SummaryRow


def fields(batch: Batch) -> dict[str, Any]:
    return {
        "options": {"question": batch.asked},
        **picked(batch, "passed interrupted out baseline skipped"),
        "instances": [_instance(finding, batch.asked) for finding in batch.findings],
    }


def _instance(finding: GateCheck, question: str) -> dict[str, Any]:
    fields = asdict(finding.row or SummaryRow(finding.instance, "pending", question=question))
    before = finding.baseline
    return fields | {
        "status": finding.row and finding.row.status,
        "result": fields["result"] or None,
        "message": finding.message or None,
        "verdict": finding.verdict,
        "baseline": before
        and {key: getattr(before, key) for key in ("status", "measure", *NUMBERS)},
    }


def attributes(stored: dict[str, Any]) -> dict[str, Any]:
    """A batch's JSON in the shape of its attributes."""
    findings = []
    for each in stored["instances"]:
        said = {"message": each["message"] or "", "result": each["result"] or ""}
        before = (
            each["baseline"]
            and {key: each[key] for key in ("instance", "question")} | each["baseline"]
        )
        own = "" if each["verdict"] not in (None, "failed") else said["message"]
        row = each["status"] and each | said | {"message": own}
        findings.append(each | said | {"row": row, "baseline": before})
    return stored | {"asked": stored["options"]["question"], "findings": findings}
