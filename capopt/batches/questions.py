"""What differs between the questions: their options, their study, and their figures."""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from decimal import Decimal
from importlib import import_module
from pathlib import Path
from typing import Any

from capopt.batches.task import Request
from capopt.formats.instance.reader import load
from capopt.railway.durations import parse_number
from capopt.railway.errors import InputError, listing, suggestion
from capopt.results.answer import Answer
from capopt.results.batch import QUESTIONS
from capopt.solvers.choice import solver_named

_DEFAULTS: dict[str, Any] = {"solver": "auto", "grow": [], "budget": None, "objective": "cycle"}
_TAKEN_BY = {
    "solver": ("solve", "maximize"),
    "grow": ("maximize", "invest"),
    "budget": ("invest",),
    "objective": ("invest",),
}
_FORMULAS = ("estimate", "compress")
_LEAST_SEARCH_SHARE = 0.1


def study_options(
    question: str,
    *,
    solver: str,
    grow: Sequence[str],
    budget: Decimal | float | str | None,
    objective: str,
) -> dict[str, Any]:
    """The options that this question takes, as plain data. Any other must be left alone."""
    if question not in QUESTIONS:
        raise InputError(f'a batch cannot ask "{question}". {suggestion(question, QUESTIONS)}')
    if objective not in ("cycle", "trains"):
        raise InputError(f'the objective is "{objective}". Choose cycle or trains.')
    classes = [grow] if isinstance(grow, str) else sorted(set(grow))
    given = {"solver": solver, "grow": classes, "budget": _budget(budget), "objective": objective}
    for name, value in given.items():
        if value != _DEFAULTS[name] and question not in _TAKEN_BY[name]:
            takers = listing(_TAKEN_BY[name])
            raise InputError(f"--{name} is for {takers}, not {question}. Set --question.")
    return {name: value for name, value in given.items() if question in _TAKEN_BY[name]}


def _budget(budget: Decimal | float | str | None) -> str | None:
    if budget is None:
        return None
    try:
        amount = parse_number(str(budget))
    except ValueError as error:
        raise InputError(f"--budget: {error}") from None
    if amount < 0:
        raise InputError(f"the budget is {budget}. Give 0 or more.")
    return f"{amount.normalize():f}"


def warm_up(request: Request) -> None:
    """Load the solvers now, so that a worker's first instance has its whole time limit too."""
    # If this fails, the instance that needs the module reports why.
    with suppress(Exception):
        import_module(f"capopt.studies.{request.question}.study")
        kind = solver_named(request.options.get("solver", "auto")).kind
        if request.question not in _FORMULAS and kind != "greedy":
            import_module(f"capopt.solvers.{'mip' if kind == 'mip' else 'cpsat'}.shortest")


def ask(path: Path, request: Request) -> Answer:
    began = time.monotonic()
    question, options = request.question, dict(request.options)
    study: Callable[..., Answer] = getattr(
        import_module(f"capopt.studies.{question}.study"), question
    )
    if question in _FORMULAS:
        return study(path if question == "estimate" else load(path))
    instance = load(path)
    if not options["deterministic"]:
        limit_s = options["time_limit_s"]
        left_s = limit_s - (time.monotonic() - began)
        options["time_limit_s"] = max(left_s, _LEAST_SEARCH_SHARE * limit_s)
    if options.get("budget") is not None:
        options["budget"] = Decimal(options["budget"])
    return study(instance, workers=request.workers, **options)


def figures(result: dict[str, Any]) -> dict[str, Any]:
    """A row's status, figures and message, from a result as it is stored."""
    status = result.get("status")
    if status == "error":
        return {"status": status, "message": " ".join(result["error"].splitlines())}
    if result["question"] in _FORMULAS:
        return {"status": "computed", "value": result["headline"]}
    found = {"status": status}
    if result.get("interrupted"):
        found = {"status": "pending", "message": "Interrupted; this is the best answer so far."}
    elif status == "unknown":
        found["message"] = "Nothing was found within the time limit. Raise --time-limit."
    if result["question"] == "invest":
        # The best entry's bounds hold for its own projects alone, so they are left out.
        return found | {key: result["best"][key] for key in ("cycle_s", "value", "cost")}
    return found | {key: result.get(key) for key in ("cycle_s", "bound_s", "value", "value_bound")}
