"""The commands that help to write an instance."""

import json
from pathlib import Path
from typing import Annotated

import typer

import capopt
from capopt.formats.atomic import check_writable, write_atomically
from capopt.railway.errors import InputError

_Output = Annotated[
    Path | None, typer.Option("-o", "--output", metavar="FILE", help="[default: print it]")
]


def example(
    file: Annotated[Path | None, typer.Argument(metavar="[FILE]", help="The same as -o.")] = None,
    output: _Output = None,
) -> None:
    """Write a commented instance to start from."""
    path = output or file
    if path is not None and path.exists():
        raise InputError("this exists already, and may be your work. Rename it.", str(path))
    if path is not None and path.suffix.lower() not in (".yaml", ".yml"):
        raise InputError("the example is YAML, for its comments. Use .yaml.", str(path))
    _emit(capopt.example(), path)


def schema(output: _Output = None) -> None:
    """Write the JSON Schema of instance files, for editors."""
    if output is not None and output.suffix.lower() != ".json":
        raise InputError("the schema is JSON. Use .json.", str(output))
    _emit(json.dumps(capopt.json_schema(), indent=1) + "\n", output)


def _emit(text: str, path: Path | None) -> None:
    if path is None:
        print(text, end="")
    else:
        check_writable(path)
        write_atomically(path, text)
