"""The one way to write a file: whole or not at all, and never over an input."""

import os
import secrets
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from capopt.railway.errors import InputError


def check_writable(path: Path, inputs: Iterable[Path | str] = ()) -> None:
    """Find out now, before any search, that `path` cannot be written."""
    try:
        if path.is_dir():
            raise InputError("this is a folder. Name a file to write.", str(path))
        if path.exists() and any(Path(each).exists() and path.samefile(each) for each in inputs):
            raise InputError("this is an input, and is never written over. Rename it.", str(path))
        if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
            raise InputError("cannot be written: it is read-only or no plain file.", str(path))
        probe = _scratch(path.resolve())
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError as error:
        raise _unwritable(path, error) from None


def write_atomically(path: Path, content: str | bytes) -> None:
    """Text is written as UTF-8. A reader sees the old file or the new one, never a part."""
    target = path.resolve()
    scratch = _scratch(target)
    try:
        with scratch.open("xb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            scratch.chmod(target.stat().st_mode)
        scratch.replace(target)
    except OSError as error:
        raise _unwritable(path, error) from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def _scratch(path: Path) -> Path:
    return path.with_name(f".capopt-{secrets.token_hex(6)}.tmp")


def _unwritable(path: Path, error: OSError) -> InputError:
    if isinstance(error, FileNotFoundError):
        return InputError("cannot be written: its folder does not exist. Create it.", str(path))
    return InputError(f"cannot be written: {error.strerror}.", str(path))
