from pathlib import Path
from typing import Annotated

import typer

import capopt
from capopt.cli import options as shared
from capopt.cli.delivery import NO, check_outputs, deliver


def command(
    file: shared.File,
    result: Annotated[
        Path | None, typer.Argument(metavar="[RESULT.json]", help="A result, edited or not.")
    ] = None,
    as_json: shared.Json = False,
    outputs: shared.Outputs = None,
) -> None:
    """Check an instance, or list a timetable's conflicts."""
    check_outputs(outputs, "verify", file, *filter(None, [result]))
    verification = capopt.verify(capopt.load(file), result)
    deliver(verification, outputs, as_json, 0 if verification.valid else NO)
