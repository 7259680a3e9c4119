"""The folder that a batch writes: each result as it is finished, and the summaries.

A result is its usual JSON, with a key `batch` that says how it was made.
"""

import errno
import json
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import Any

from capopt.batches.task import Reply, Task, digest
from capopt.formats.atomic import check_writable, write_atomically
from capopt.formats.batch.summary import summary_csv
from capopt.questions import question_named
from capopt.railway.errors import InputError
from capopt.results.answer import RESULT_FORMAT
from capopt.results.batch import SummaryRow

_STAMP_FORMAT = 1
_MOST_NAME_BYTES = 230
_WHOLE_DISK = (errno.ENOSPC, errno.EDQUOT, errno.EROFS)


class Store:
    def __init__(self, out: Path, question: str) -> None:
        self.out = out
        self.results = out / "results"
        self.summary = out / "summary.csv"
        self.markdown = out / "summary.md"
        self._question = question

    def refuse_summary(self, path: Path, flag: str) -> None:
        if path.resolve() in (self.summary.resolve(), self.markdown.resolve()):
            raise InputError(f"the summary goes here. Give {flag} another name.", str(path))

    def prepare(self, inputs: Sequence[Path | str], junit: Path | None) -> None:
        """Check every output, and remove an earlier verdict, which a stopped run would leave."""
        try:
            self.results.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            message = f"cannot be made a folder for the results: {error.strerror}. Name another."
            raise InputError(message, str(self.out)) from None
        if junit:
            self.refuse_summary(junit, "--junit")
            with suppress(OSError):
                junit.parent.mkdir(parents=True, exist_ok=True)
        verdicts = [self.markdown, *filter(None, [junit])]
        for path in (self.summary, *verdicts):
            check_writable(path, inputs)
        for path in verdicts:
            with suppress(OSError):
                path.resolve().unlink()

    def reuse(self, task: Task) -> SummaryRow | None:
        """The row of an unchanged result of this very task. An error or a cut search is none."""
        with suppress(OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
            result = json.loads((self.out / self._file(task.instance)).read_bytes())
            stamp = result.pop("batch")
            whole = stamp["result_sha256"] == digest(result) and stamp["elapsed_s"] >= 0
            if whole and (stamp["format"], stamp["hash"]) == (_STAMP_FORMAT, task.stamp()["hash"]):
                row = self._row(task.instance, result, stamp["elapsed_s"])
                return None if row.status in ("error", "pending") else replace(row, reused=True)
        return None

    def keep(self, task: Task, outcome: Reply) -> SummaryRow:
        """Raises InputError if the disk is full, since every later result would be lost too."""
        text, elapsed_s = (
            outcome.result_json or self._error_json(outcome.error),
            round(outcome.elapsed_s, 2),
        )
        result = json.loads(text)
        stamp = {"format": _STAMP_FORMAT, **task.stamp(), "elapsed_s": elapsed_s}
        stamp |= {"warnings": outcome.warnings, "result_sha256": digest(result)}
        body = text.rstrip().removesuffix("}").rstrip()
        text = f'{body},\n "batch": {json.dumps(stamp, ensure_ascii=False, default=str)}\n}}\n'
        path = self.out / self._file(task.instance)
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(path, text.encode(errors="replace"))
        except (OSError, InputError) as error:
            _stop_if_disk_is_full(error, self.out)
            message = f"The result was not stored: {error}"
            return SummaryRow(task.instance, "error", question=self._question, message=message)
        return self._row(task.instance, result, elapsed_s)

    def write_summary(self, rows: Iterable[SummaryRow]) -> None:
        try:
            write_atomically(self.summary, summary_csv(rows))
        except InputError as error:
            _stop_if_disk_is_full(error, self.out)
            raise

    def _file(self, instance: str) -> str:
        """The instance's own ending stays, so that line.yaml and line.json do not collide."""
        path = PurePosixPath("results", instance)
        name = path.name
        if len(name.encode()) > _MOST_NAME_BYTES:
            name = f"{name[:40]}-{digest(name)[:16]}"
        return f"{path.parent}/{name}.{self._question}.json"

    def _error_json(self, message: str) -> str:
        head = {"format": RESULT_FORMAT, "question": self._question, "options": {}}
        return json.dumps(head | {"status": "error", "error": message}, indent=1)

    def _row(self, instance: str, result: dict[str, Any], elapsed_s: float) -> SummaryRow:
        row = SummaryRow(instance, question=self._question, **self._figures(result))
        return replace(row, elapsed_s=elapsed_s, result=self._file(instance))

    def _figures(self, result: dict[str, Any]) -> dict[str, Any]:
        if result.get("status") == "error":
            return {"status": "error", "message": " ".join(result["error"].splitlines())}
        summary = question_named(self._question).summary
        assert summary is not None
        row = summary(result)
        if result.get("interrupted"):
            row |= {"status": "pending", "message": "Interrupted; this is the best answer so far."}
        elif row["status"] == "unknown":
            row["message"] = "Nothing was found within the time limit. Raise --time-limit."
        return row


def _stop_if_disk_is_full(error: Exception, out: Path) -> None:
    cause = error if isinstance(error, OSError) else error.__cause__
    if isinstance(cause, OSError) and cause.errno in _WHOLE_DISK:
        raise InputError(
            f"cannot be written: {cause.strerror}. Finished results are kept; "
            "make room, and the same command goes on where it stopped.",
            str(out),
        ) from None
