"""Reading a method file: one published method's own inputs."""

from collections import deque
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from capopt.formats.files.document import Document, Where, read_document
from capopt.formats.files.fields import validate
from capopt.formats.instance.reader import check_format, instance_from, load
from capopt.formats.methods.fields import in_file_words
from capopt.formats.methods.observed_csv import read_observed
from capopt.formats.methods.specs import METHOD_FORMAT, METHODS, DwellFitSpec, MethodSpec
from capopt.railway.errors import InputError, suggestion
from capopt.railway.instance import Instance


@dataclass(frozen=True)
class MethodFile:
    document: Document
    spec: MethodSpec
    data_files: tuple[Path, ...] = ()

    @property
    def name(self) -> str:
        return self.spec.name or Path(self.document.file or "").stem

    def located(self, error: InputError, within: Where) -> InputError:
        """A formula's complaint, at the key that it begins with: the nearest one to `within`."""
        message = in_file_words(error)
        key = message.split()[0]
        for start in (within, ()):
            if found := _find(self.document.data, start, key):
                return self.document.error(found, message)
        return self.document.error(within, message)


def read_instance_or_method(path: Path) -> Instance | MethodFile:
    if path.suffix.lower() in (".atsp", ".tsp"):
        return load(path)
    document = read_document(path)
    data = document.data
    # A result has a `method` too; the instance reader says what is wrong with that.
    if not isinstance(data, dict) or "method" not in data or "question" in data:
        return instance_from(document)
    check_format(document, METHOD_FORMAT)
    typed = data["method"] if isinstance(data["method"], str) else ""
    spec = METHODS.get(typed.strip().lower())
    if spec is None:
        raise document.error(["method"], f'"{typed}" is not a method. {suggestion(typed, METHODS)}')
    observed = data.get("observed")
    data_files: tuple[Path, ...] = ()
    if spec is DwellFitSpec and type(observed) is str:
        data_files = (path.parent / observed,)
        document = replace(document, data=data | {"observed": read_observed(*data_files)})
    return MethodFile(document, validate(spec, document), data_files)


def _find(data: Any, start: Where, key: str) -> Where | None:
    for step in start:
        data = data[step]
    pending = deque([(list(start), data)])
    while pending:
        where, value = pending.popleft()
        if isinstance(value, dict):
            if key in value:
                return [*where, key]
            pending.extend(([*where, name], inner) for name, inner in value.items())
        elif isinstance(value, list):
            pending.extend(([*where, place], inner) for place, inner in enumerate(value))
    return None
