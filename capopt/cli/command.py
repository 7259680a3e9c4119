"""A question as a command: its options, the call, and then the answer printed and written."""

import sys
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import Any, NoReturn

import typer

import capopt
from capopt.cli.live import live_progress
from capopt.formats.atomic import check_writable
from capopt.questions.options import SEARCH, SOLVER, Option, Question, switch
from capopt.questions.warnings import attach_warnings, logged_warnings
from capopt.railway.errors import InputError
from capopt.report.outputs import check_output, check_roll_out, save, takes_roll_out
from capopt.report.view import view_of
from capopt.results.answer import Answer
from capopt.studies.asking import ask, read_source

NO = 1
BAD_INPUT = 2
NOTHING_FOUND = 3
INTERRUPTED = 130

_WRITES = "Write .html, .svg, .png, .pdf, .csv, .xlsx or .json. Repeatable."
_ROLLS = "Repeat the cycle over this span of the day, in .csv, .xlsx and .html."
_JSON = switch("as_json", "--json", "Print the result as JSON, and nothing else.")
_OUTPUTS = Option("outputs", "-o --output", "PATH", _WRITES, list[Path])
_ROLL_OUT = Option("roll_out", "--roll-out", "HH:MM HH:MM", _ROLLS, tuple[str, str])

Answering = Callable[[Question, Any, dict[str, Any], list[Path]], Answer]
"""Gets the source, the arguments and the outputs. It takes from the list those that it writes."""


def command(question: Question, answering: Answering) -> Callable[..., None]:
    """A function with the signature that Typer reads."""
    options = [question.source, *question.options, _JSON]
    options += [_OUTPUTS] * question.reports + [_ROLL_OUT] * question.rolls_out

    def run(source: Any, as_json: bool, **typed: Any) -> None:
        outputs, roll_out = list(typed.pop("outputs", None) or ()), typed.pop("roll_out", None)
        if roll_out:
            check_roll_out(roll_out, question.name, outputs)
        answer = answering(question, source, _arguments(question, typed), outputs)
        _deliver(answer, outputs, as_json, roll_out)

    parameters = [_parameter(option) for option in options]
    run.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    run.__doc__ = (
        question.help + "\n\n-o also takes .lp and .mps, for the MIP." * question.has_model
    )
    return run


def _parameter(option: Option) -> Parameter:
    said: dict[str, Any] = {"metavar": option.metavar or None, "help": option.help}
    if option.flag:
        default = typer.Option(option.default, *option.flag.split(), **said)
    else:
        default = typer.Argument(option.default, show_default=False, readable=False, **said)
    typed = option.typed | None if option.default is None else option.typed
    return Parameter(option.argument, Parameter.KEYWORD_ONLY, default=default, annotation=typed)


def _arguments(question: Question, typed: Mapping[str, Any]) -> dict[str, Any]:
    arguments = {}
    for option in question.options:
        if (value := typed[option.argument]) not in (None, []):
            try:
                arguments[option.argument] = option.read(value) if option.read else value
            except InputError:
                raise
            except ValueError as error:
                raise InputError(f"{option.flag}: {error}") from None
    return arguments


def answer_file(
    question: Question, path: Path, given: dict[str, Any], outputs: list[Path]
) -> Answer:
    """Every output is checked before the search begins."""
    began = time.monotonic()
    inputs = [path, *(value for value in given.values() if isinstance(value, Path))]
    models = [e for e in outputs if question.has_model and e.suffix.lower() in (".lp", ".mps")]
    outputs[:] = [each for each in outputs if each not in models]
    for model in models:
        check_writable(model, inputs)
    for output in outputs:
        check_output(output, question.name, inputs)
    with logged_warnings() as logged, ExitStack() as progress:
        source, arguments = read_source(question, path, given)
        for model in models:
            capopt.export_model(source, model, **_modelled(question, arguments))
        if question.searches or question.shows_progress:
            arguments["on_progress"] = progress.enter_context(live_progress(question))
        answer = ask(question, source, began, **arguments)
    attach_warnings(answer, logged)
    return answer


def _modelled(question: Question, arguments: Mapping[str, Any]) -> dict[str, Any]:
    taken = arguments.keys() & signature(capopt.export_model).parameters
    for option in question.options:
        changed = arguments.get(option.argument, option.default) != option.default
        if changed and option.argument not in taken and option not in (SOLVER, *SEARCH):
            raise InputError(f"{option.flag} has no MIP model to export. Leave one of them out.")
    return {"question": question.name} | {name: arguments[name] for name in taken}


def _deliver(
    answer: Answer, outputs: Sequence[Path], as_json: bool, roll_out: tuple[str, str] | None
) -> NoReturn:
    """Print the answer and write its files. None of them failing loses another."""
    for path in outputs:
        check_output(path, answer.question, getattr(answer, "data_files", ()))
    with ExitStack() as files:
        for path in reversed(outputs):
            files.callback(save, answer, path, roll_out=roll_out if takes_roll_out(path) else None)
        if as_json:
            from capopt.formats.results.result_json import to_json

            # JSON is UTF-8 whatever the console's own encoding is.
            sys.stdout.flush()
            sys.stdout.buffer.write(to_json(answer).encode())
            sys.stdout.buffer.flush()
        else:
            from capopt.report.terminal import show

            show(view_of(answer))
    raise typer.Exit(_exit_code(answer))


def _exit_code(answer: Answer) -> int:
    if getattr(answer, "interrupted", False):
        return INTERRUPTED
    if not getattr(answer, "valid", True) or not getattr(answer, "passed", True):
        return NO
    return {"infeasible": NO, "unknown": NOTHING_FOUND}.get(getattr(answer, "status", ""), 0)
