"""Writing a result to a file, in the format that its extension names."""

import os
from collections.abc import Iterable
from pathlib import Path

from capopt.formats.atomic import check_writable, write_atomically
from capopt.formats.result_json import to_json
from capopt.railway.answer import Answer
from capopt.railway.errors import InputError


def check_output(path: Path, question: str, inputs: Iterable[Path | str] = ()) -> None:
    """Refuse, before any search, a path that `save` could not write for this question."""
    if path.suffix.lower() != ".json":
        raise InputError(f"{question} cannot write this kind of file. Use .json.", str(path))
    check_writable(path, inputs)


def save(answer: Answer, path: str | os.PathLike[str]) -> None:
    """Write a result; the extension picks the format."""
    check_output(Path(path), answer.question)
    write_atomically(Path(path), to_json(answer))
