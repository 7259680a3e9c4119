"""Turning what was typed on the command line into a study's arguments."""

from collections.abc import Collection, Sequence
from pathlib import Path

from capopt.formats.atomic import check_writable, write_atomically
from capopt.railway.durations import parse_duration
from capopt.railway.errors import InputError


def duration_s(flag: str, text: str | None) -> int | None:
    """The colon form is refused, as it is for `period`: 1:00 could be an hour or a minute."""
    if text is None:
        return None
    try:
        return parse_duration(text, colon=False)
    except ValueError as error:
        raise InputError(f"{flag}: {error}") from None


def names(flag: str, texts: Sequence[str] | None, known: Collection[str]) -> list[str]:
    """Split at commas, except inside a known id that has commas of its own."""
    found = []
    most_parts = 1 + max((name.count(",") for name in known), default=0)
    for text in texts or ():
        parts = text.split(",")
        if not text.strip(", "):
            raise InputError(f"{flag} is empty. Give ids with commas between them.")
        start = 0
        while start < len(parts):
            for size in range(most_parts, 0, -1):
                name = ",".join(parts[start : start + size])
                name = name if name in known else name.strip()
                if name in known:
                    break
            found += [name] if name else []
            start += size
    return found


def split_models(outputs: Sequence[Path] | None, file: Path) -> tuple[list[Path], list[Path]]:
    """The outputs that ask for the MIP model, checked, and the others."""
    models = [path for path in outputs or () if path.suffix.lower() in (".lp", ".mps")]
    for path in models:
        check_writable(path, [file])
    return models, [path for path in outputs or () if path not in models]


def emit(text: str, path: Path | None) -> None:
    if path is None:
        print(text, end="")
    else:
        check_writable(path)
        write_atomically(path, text)
