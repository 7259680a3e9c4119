"""The `capopt` command. Commands import what is heavy only when they run."""

import gc
import io
import logging
import sys
from typing import Annotated

import typer

import capopt
from capopt.cli import starters
from capopt.cli.batch import answer_batch
from capopt.cli.command import BAD_INPUT, answer_file, command
from capopt.cli.live import say
from capopt.questions import FOLDERS, question_named
from capopt.questions.public import as_written
from capopt.railway.errors import InputError

app = typer.Typer(
    help="Railway line capacity: the shortest cyclic timetable, proven.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _name in FOLDERS:
    _answering = answer_batch if _name == "batch" else answer_file
    app.command(_name)(command(question_named(_name), _answering))
app.command()(starters.example)
app.command()(starters.schema)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"capopt {capopt.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version and exit.")
    ] = False,
) -> None:
    pass


class _Warnings(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(f"warning: {record.getMessage()}")


def main(args: list[str] | None = None) -> None:
    # Large timetables are millions of small tuples, which the collector would keep rescanning.
    gc.set_threshold(100_000, 20, 100)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    log, handler = logging.getLogger("capopt"), _Warnings(logging.WARNING)
    log.addHandler(handler)
    try:
        app(args, prog_name="capopt")
    except InputError as error:
        say(as_written(error))
        sys.exit(BAD_INPUT)
    finally:
        log.removeHandler(handler)
