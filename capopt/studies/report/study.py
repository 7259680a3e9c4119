"""A stored result, read back as the object that made it."""

import json
import logging
import os
from pathlib import Path
from typing import Any, get_args, get_type_hints

from capopt.formats.files.document import read_document
from capopt.formats.files.text import read_text
from capopt.formats.instance.reader import load
from capopt.formats.results.attributes import arguments, parameters, restored
from capopt.formats.results.result_json import INLINE
from capopt.questions import FOLDERS, module_of
from capopt.questions.public import public
from capopt.railway.checker import conflicts
from capopt.railway.errors import InputError
from capopt.railway.instance import Instance
from capopt.railway.limits import MAX_RESULT_BYTES
from capopt.railway.timetable import Timetable
from capopt.report.view import view_of
from capopt.results.answer import RESULT_FORMAT, Answer
from capopt.results.result import Options, Result
from capopt.solvers.budget import budgeted
from capopt.solvers.chain import binding_chain
from capopt.studies.problem import posed
from capopt.studies.report.first_release import completed


@public
def load_result(
    path: str | os.PathLike[str], instance: Instance | str | os.PathLike[str] | None = None
) -> Any:
    """A result's JSON file as the object that made it: a `Result`, an `Investment`, and so on.

    Nothing is solved again, but the timetables are checked. A result holds its own instance,
    unless that is very large or the first release wrote it: then give `instance`, or its path.
    """
    file, stored = str(path), _stored(Path(path))
    if stored.get("instance") is None and instance is not None:
        instance = instance if isinstance(instance, Instance) else load(instance)
    try:
        answer = _answer(stored, instance if isinstance(instance, Instance) else None)
        for warning in stored.get("warnings") or stored.get("batch", {}).get("warnings", ()):
            logging.getLogger("capopt").warning("%s", warning)
        return answer
    except InputError as error:
        raise InputError(error.message, file) from None
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError) as error:
        raise InputError(f"this result is damaged: {error}. Write it again.", file) from None


def _stored(path: Path) -> dict[str, Any]:
    try:
        stored = json.loads(read_text(path, MAX_RESULT_BYTES))
    except (json.JSONDecodeError, RecursionError):
        if path.suffix.lower() == ".json":
            read_document(path, MAX_RESULT_BYTES, is_json=True)  # It words the fault, by line.
        stored = None
    question = stored.get("question") if isinstance(stored, dict) else None
    if question is None:
        raise InputError("this is not a result. Write one with -o FILE.json.", str(path))
    if stored.get("format") != RESULT_FORMAT or question not in [*FOLDERS] or question == "report":
        message = f"format {stored.get('format')!r} of {question} is unknown here. Upgrade capopt."
        raise InputError(message, str(path))
    if stored.get("status") == "error":
        raise InputError(f"the batch found no answer: {stored.get('error')}", str(path))
    return dict(stored)


def _answer(stored: dict[str, Any], given: Instance | None) -> Answer:
    module = module_of(stored["question"], "as_json")
    stored = getattr(module, "attributes", completed)(stored)
    options = stored.get("options", {})
    hint = next(iter(get_type_hints(module.fields).values()))
    # Of several types of answer, such as an import's, the one that lacks the fewest keys.
    kind = min(get_args(hint) or [hint], key=lambda kind: len(_keys(kind) - stored.keys()))
    reader = _ResultReader(given, stored)
    if given is None and "instance" in _keys(kind) - stored.keys():
        raise InputError("this result does not hold its instance. Name that file after it.")
    if kind is Result:
        return reader.result(stored)
    if stored.get("instance"):
        reader.instance = reader(Instance, stored["instance"])
    answer: Answer = reader(kind, options | stored)
    # An answer may hold bare trains, and make a result of them only to show it.
    shown = None if answer.question == "verify" else view_of(answer).timetabled
    if shown and shown.timetable and shown.trains:
        _check(shown.instance, shown.timetable, {})
    return answer


def _keys(kind: type) -> set[str]:
    return {name for name, _, _ in parameters(kind)}


class _ResultReader:
    """Reads by type, and knows the two that JSON holds in a shape of their own."""

    def __init__(self, instance: Instance | None, top: dict[str, Any]) -> None:
        self.instance, self._options = instance, top.get("options", {})
        # These were found under changed inputs, and only their figures are shown.
        self._unchecked = {id(e) for row in top.get("sensitivity", ()) for e in row.values()}

    def __call__(self, kind: Any, stored: Any) -> Any:
        if kind is Result:
            return self.result(stored)
        if not (hasattr(kind, "__dataclass_fields__") and isinstance(stored, dict)):
            return restored(kind, stored, self)
        known: dict[str, Any] = {}
        for name, hint, _ in parameters(kind):
            if name == "instance" and name not in stored:
                known[name] = self.instance
            elif name in INLINE and name not in stored and Result in (hint, *get_args(hint)):
                inline = {key: stored[key] for key in stored.keys() - {"instance", "options"}}
                shown = hint is Result or stored.get("trains")
                known[name] = (
                    self.result(inline, id(stored) not in self._unchecked) if shown else None
                )
        return kind(**arguments(kind, stored, self, **known))

    def result(self, stored: dict[str, Any], check: bool = True) -> Result:
        built = {"build": stored["projects"]} if "projects" in stored else {}
        options = self(Options, stored.get("options", self._options) | built)
        maximized = stored.get("question") == "maximize" or (
            stored.get("question") != "solve" and self._options.get("objective") == "trains"
        )
        known: dict[str, Any] = {"question": "maximize" if maximized else "solve"}
        if stored.get("instance"):
            instance = self(Instance, stored["instance"])
        else:
            assert self.instance is not None
            instance = posed(self.instance, options)
            if maximized and "least_counts" not in stored:
                known["least_counts"] = instance.counts
            instance = instance.with_counts(stored.get("counts", {}))
        if maximized and stored["status"] == "optimal":
            stored = {"value_bound": stored.get("value")} | stored
        timetable = chain = None
        if stored.get("cycle_s") and stored["status"] in ("optimal", "feasible"):
            timetable = self(Timetable, {"trains": []} | stored)
            if check and "trains" in stored:
                _check(instance, timetable, stored)
            if check and stored.get("chain"):
                with budgeted(workers=1) as budget:
                    chain = binding_chain(instance, timetable, bool(options.order), budget)
        known |= {"instance": instance, "options": options, "timetable": timetable, "chain": chain}
        return Result(**arguments(Result, stored, self, **known))


def _check(instance: Instance, timetable: Timetable, stored: dict[str, Any]) -> None:
    """An edited timetable must not be shown under the proof of the one that was found."""
    fault = next((each.message for each in conflicts(instance, timetable)), None)
    proven = stored.get("question") == "solve" and stored["status"] == "optimal"
    if proven and stored.get("bound_s") not in (None, timetable.cycle_s):
        fault = fault or "its cycle is not the one that was proven"
    if fault:
        raise InputError(
            f"its timetable was edited, or is for another instance: {fault}. "
            "`capopt verify` checks and draws an edited timetable."
        )
