import json
from pathlib import Path
from typing import Annotated

import typer

import capopt
from capopt.cli.arguments import emit


def command(
    output: Annotated[
        Path | None,
        typer.Option("-o", "--output", metavar="FILE", help="A .json file.  [default: print it]"),
    ] = None,
) -> None:
    """Write the JSON Schema of instance files, for editors."""
    if output is not None and output.suffix.lower() != ".json":
        raise capopt.InputError("the schema is JSON. Use .json.", str(output))
    emit(json.dumps(capopt.json_schema(), indent=1) + "\n", output)
