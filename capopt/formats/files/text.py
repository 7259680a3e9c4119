"""The one way to turn a user's bytes into text."""

import codecs
import logging
import re
import unicodedata
from pathlib import Path

from capopt.railway.errors import InputError
from capopt.railway.limits import MAX_FILE_BYTES

_log = logging.getLogger("capopt")
_UNPRINTABLE = re.compile(r"[\s\x00-\x1f\x7f-\x9f\ud800-\udfff\u200b\ufeff\ufffe\uffff]+")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, max_bytes: int = MAX_FILE_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(max_bytes + 1)
    except FileNotFoundError:
        raise InputError("there is no such file. Check the path.", str(path)) from None
    except IsADirectoryError:
        raise InputError("this is a folder. Name a file.", str(path)) from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}.", str(path)) from None
    if len(data) > max_bytes:
        raise InputError(f"the file is above the limit of {max_bytes // 2**20} MiB.", str(path))
    return data


def read_text(path: Path, max_bytes: int = MAX_FILE_BYTES) -> str:
    return decode(read_bytes(path, max_bytes), str(path))


def decode(data: bytes, file: str) -> str:
    """Text with plain line feeds. Warns where the encoding had to be guessed."""
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        message = "this is a workbook or an archive, not a text file. Save a table as CSV."
        raise InputError(message, file)
    encoding = detect_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        message = "this line is not text in UTF-8, UTF-16, CP949 or Windows-1252. Save as UTF-8."
        raise InputError(message, file, line) from None
    if "\0" in text:
        raise InputError("this is not a text file.", file)
    if not encoding.startswith("utf"):
        name = "CP949" if encoding == "cp949" else "Windows-1252"
        _log.warning("%s: read as %s. If names look wrong, save the file as UTF-8.", file, name)
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")


def tidy(text: str) -> str:
    """A name on one line, fit to be an id."""
    return _UNPRINTABLE.sub(" ", unicodedata.normalize("NFC", text)).strip()


def detect_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096]
    if head.count(0) * 8 > len(head):
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        if _is_korean(data):
            return "cp949"
        if not _is_mostly_utf8(data):
            return "cp1252"
    return "utf-8"


def _is_mostly_utf8(data: bytes) -> bool:
    """Such a file is damaged: read in a code page, all its names would change."""
    foreign = re.findall(r"[^\x00-\x7f]", data[:1_000_000].decode("utf-8", "replace"))
    return 2 * foreign.count("\ufffd") < len(foreign)


def _is_korean(data: bytes) -> bool:
    """Western accents can pass for CP949, but only as rare syllables or inside Latin words."""
    try:
        text = data.decode("cp949")
    except UnicodeDecodeError:
        return False
    words = re.findall(r"([A-Za-z]?)([^\x00-\x7f]+)([A-Za-z]?)", text[:1_000_000])
    korean = 0
    for before, letters, after in words:
        common = all(byte > 0xA0 for byte in letters.encode("cp949"))
        hangul = re.search("[가-힣]", letters) is not None
        korean += (hangul and len(letters) > 1) or (common and not (before or after))
        korean += common and hangul and len(letters) == 1 and not after.islower() and bool(before)
    return 2 * korean >= len(words)
