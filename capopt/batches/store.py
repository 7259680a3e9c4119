"""The folder that a batch writes: each result as it is finished, and the summaries."""

import errno
import json
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import Any

from capopt.batches.task import Reply, Task
from capopt.formats.atomic import check_writable, write_atomically
from capopt.formats.batch.stamp import digest, read_stamped, stamped
from capopt.formats.batch.summary import summary_csv
from capopt.questions import question_named
from capopt.railway.errors import InputError
from capopt.results.answer import RESULT_FORMAT
from capopt.results.batch import SummaryRow

_MOST_NAME_BYTES = 230
_WHOLE_DISK = (errno.ENOSPC, errno.EDQUOT, errno.EROFS)


class Store:
    def __init__(self, out: Path, question: str) -> None:
        self.out = out
        self.results = out / "results"
        self.summary = out / "summary.csv"
        self.markdown = out / "summary.md"
        self._question = question

    def prepare(self, inputs: Iterable[Path | str]) -> None:
        """Find out before any search that the folder cannot be written."""
        try:
            self.results.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            message = f"cannot be made a folder for the results: {error.strerror}. Name another."
            raise InputError(message, str(self.out)) from None
        protected = list(inputs)
        for path in (self.summary, self.markdown):
            check_writable(path, protected)

    def reuse(self, task: Task) -> SummaryRow | None:
        """The row of a result that answers this very task. An error or a cut search is none."""
        result = read_stamped(self.out / self._file(task.instance), task.stamp()["hash"])
        if result is None or result.get("status") == "error" or result.get("interrupted"):
            return None
        return replace(self._row(task.instance, result), reused=True)

    def keep(self, task: Task, outcome: Reply) -> SummaryRow:
        """Raises InputError if the disk is full, since every later result would be lost too."""
        stamp = task.stamp() | {"elapsed_s": round(outcome.elapsed_s, 2)}
        stamp["warnings"] = list(outcome.warnings)
        text, result = stamped(outcome.result_json or self._error_json(outcome.error), stamp)
        path = self.out / self._file(task.instance)
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(path, text.encode(errors="replace"))
        except (OSError, InputError) as error:
            _stop_if_disk_is_full(error, self.out)
            message = f"The result was not stored: {error}"
            return SummaryRow(task.instance, "error", question=self._question, message=message)
        return self._row(task.instance, result)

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

    def _row(self, instance: str, result: dict[str, Any]) -> SummaryRow:
        return SummaryRow(
            instance,
            question=self._question,
            elapsed_s=result["batch"]["elapsed_s"],
            result=self._file(instance),
            **self._figures(result),
        )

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
