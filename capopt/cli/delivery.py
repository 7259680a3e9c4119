"""What every command does round its study: check the outputs, then print, write and exit."""

import sys
import time
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import NoReturn

import typer

from capopt.results.answer import Answer

NO = 1
BAD_INPUT = 2
NOTHING_FOUND = 3
INTERRUPTED = 130

_command_began = [time.monotonic()]
_LEAST_SEARCH_SHARE = 0.1


def start_clock() -> None:
    _command_began[0] = time.monotonic()


def search_time_s(time_limit_s: float, deterministic: bool) -> float:
    """What is left of the command's time limit once it has started up and read its input."""
    if deterministic or not time_limit_s > 0:
        return time_limit_s
    used_s = time.monotonic() - _command_began[0]
    return max(time_limit_s - used_s, _LEAST_SEARCH_SHARE * time_limit_s)


def exit_code(status: str, interrupted: bool = False) -> int:
    if interrupted:
        return INTERRUPTED
    return {"infeasible": NO, "unknown": NOTHING_FOUND}.get(status, 0)


def check_outputs(
    outputs: Sequence[Path] | None,
    question: str,
    *inputs: Path,
    roll_out: tuple[str, str] | None = None,
) -> None:
    from capopt.report.outputs import check_output, check_roll_out

    for path in outputs or ():
        check_output(path, question, inputs)
    if roll_out is not None:
        check_roll_out(roll_out, question, outputs or ())


def deliver(
    answer: Answer,
    outputs: Sequence[Path] | None,
    as_json: bool,
    code: int,
    *,
    roll_out: tuple[str, str] | None = None,
) -> NoReturn:
    """Print the answer and write its files. None of them failing loses another."""
    from capopt.report.outputs import save, takes_roll_out

    with ExitStack() as files:
        for path in reversed(outputs or ()):
            files.callback(save, answer, path, roll_out=roll_out if takes_roll_out(path) else None)
        print_answer(answer, as_json)
    raise typer.Exit(code)


def print_answer(answer: Answer, as_json: bool) -> None:
    if as_json:
        from capopt.formats.results.result_json import to_json

        # JSON is UTF-8 whatever the console's own encoding is.
        sys.stdout.flush()
        sys.stdout.buffer.write(to_json(answer).encode())
        sys.stdout.buffer.flush()
    else:
        from capopt.report.terminal import show
        from capopt.report.view import view_of

        show(view_of(answer))
