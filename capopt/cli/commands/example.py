from pathlib import Path
from typing import Annotated

import typer

import capopt
from capopt.cli.arguments import emit


def command(
    file: Annotated[Path | None, typer.Argument(metavar="[FILE]", help="The same as -o.")] = None,
    output: Annotated[
        Path | None,
        typer.Option("-o", "--output", metavar="FILE", help="A new file.  [default: print it]"),
    ] = None,
) -> None:
    """Write a commented instance to start from."""
    path = output or file
    if path is not None and path.exists():
        raise capopt.InputError("this exists already, and may be your work. Rename it.", str(path))
    if path is not None and path.suffix.lower() not in (".yaml", ".yml"):
        raise capopt.InputError("the example is YAML, for its comments. Use .yaml.", str(path))
    emit(capopt.example(), path)
