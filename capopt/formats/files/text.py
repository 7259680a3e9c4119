"""The one way to turn a user's bytes into text."""

import logging
import re
import unicodedata
from pathlib import Path

from capopt.formats.files.encodings import CODE_PAGES, NO_HINT, Hint, detect_encoding
from capopt.railway.errors import InputError
from capopt.railway.limits import MAX_FILE_BYTES

_log = logging.getLogger("capopt")
_UNPRINTABLE = re.compile(r"[\s\x00-\x1f\x7f-\x9f\ud800-\udfff\u200b\ufeff\ufffe\uffff]+")


def read_bytes(path: Path, max_bytes: int = MAX_FILE_BYTES, *, whole: bool = True) -> bytes:
    """Without `whole`, a longer file gives its first bytes and is not refused."""
    try:
        with path.open("rb") as file:
            data = file.read(max_bytes + whole)
    except FileNotFoundError:
        raise InputError("there is no such file. Check the path.", str(path)) from None
    except IsADirectoryError:
        raise InputError("this is a folder. Name a file.", str(path)) from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}.", str(path)) from None
    if len(data) > max_bytes:
        raise InputError(f"the file is above the limit of {max_bytes // 2**20} MiB.", str(path))
    return data


def read_text(path: Path, max_bytes: int = MAX_FILE_BYTES, hint: Hint = NO_HINT) -> str:
    return decode(read_bytes(path, max_bytes), str(path), hint)


def decode(data: bytes, file: str, hint: Hint = NO_HINT) -> str:
    """Text with plain line feeds. Warns where the encoding had to be guessed."""
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        message = "this is a workbook or an archive, not a text file. Save a table as CSV."
        raise InputError(message, file)
    encoding = detect_encoding(data, hint)
    name = CODE_PAGES.get(encoding, encoding.upper().removesuffix("-SIG"))
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        message = f"this line is not text in {name}. Save the file as UTF-8."
        raise InputError(message, file, line) from None
    if "\0" in text:
        raise InputError("this is not a text file.", file)
    if not (encoding.startswith("utf") or hint.encoding):
        remedy = "give --encoding" if hint.names else "save the file as UTF-8"
        _log.warning("%s: read as %s. If names look wrong, %s.", file, name, remedy)
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")


def tidy(text: str) -> str:
    """A name on one line, fit to be an id."""
    return _UNPRINTABLE.sub(" ", unicodedata.normalize("NFC", text)).strip()
