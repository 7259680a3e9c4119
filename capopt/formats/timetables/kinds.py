"""Telling what kind of file a path holds, by its content."""

import re
import zipfile
from pathlib import Path
from typing import Literal

from capopt.formats.files.encodings import detect_encoding
from capopt.formats.files.text import read_bytes
from capopt.railway.errors import InputError

Kind = Literal["a GTFS feed", "a workbook", "a CSV table", "JSON", "a railML file"]
READ = "GTFS, railML 2, qETRC, Netzgrafik-Editor JSON, and tables in CSV or xlsx"

_HEAD_BYTES = 4096
_AS_TABLE, _UNPACK = "Save its table as xlsx or CSV.", "Unpack it first."
_BY_FIRST_BYTES = (
    (rb"\xd0\xcf\x11\xe0", "an old .xls workbook, or a locked one", _AS_TABLE),
    (rb"%PDF", "a PDF", _AS_TABLE),
    (rb"\x89PNG|\xff\xd8\xff|GIF8|II\*\0|MM\0\*|RIFF", "a picture", ""),
    (rb"\x1f\x8b|7z\xbc\xaf|Rar!|BZh\d|\xfd7zXZ|(?s:.){257}ustar", "a packed file", _UNPACK),
    (rb"SQLite format|PAR1", "a database", _AS_TABLE),
    (rb"\{\\rtf", "a text document", _AS_TABLE),
)
_BY_TEXT = (
    (r"(?i)\A(?:<\?xml[^>]*>\s*)?<(?:!doctype html|html|table)", "a web page", _AS_TABLE),
    (r"\Aversion https://git-lfs", "a Git LFS pointer, not the file itself", "Download that."),
    (r"\AFileType=OuDia", "an OuDia file", "Export its timetable as CSV."),
    (r"\A\*\*\*Circuit\*\*\*", "an ETRC file", "Open it in qETRC, and save it there."),
    (r"\AHDTPS\.", "a CIF timetable", "Convert it to GTFS."),
    (r"(?m)^(?:headway|trains|points): ", "a capopt instance already", "`capopt solve` takes it."),
)
_BY_MEMBER = (
    ("content.xml", "an OpenDocument file", _AS_TABLE),
    ("xl/workbook.bin", "a binary .xlsb workbook", _AS_TABLE),
    ("word/document.xml", "a Word document", _AS_TABLE),
    ("ppt/presentation.xml", "a slide show", _AS_TABLE),
)


def not_read(path: Path, what: str, remedy: str = "") -> InputError:
    return InputError(f"this is {what}. `import` reads {READ}. {remedy}".strip(), str(path))


def kind_of(path: Path) -> Kind:
    """Raises InputError, which says what the file is, for a kind that is not read."""
    if path.is_dir():
        return "a GTFS feed"
    if path.name.lower() == "stop_times.txt":
        raise InputError("this is one file of a GTFS feed. Name its folder.", str(path))
    head = read_bytes(path, _HEAD_BYTES, whole=False)
    if members := head.startswith(b"PK") and _members(path):
        return _kind_of_archive(path, members)
    for mark, what, remedy in _BY_FIRST_BYTES:
        if re.match(mark, head):
            raise not_read(path, what, remedy)
    text = head.decode(detect_encoding(head), "replace").lstrip("\ufeff \t\r\n")
    if len(re.findall(r"[\x00-\x08\x0e-\x19]", text)) > 3:
        raise not_read(path, "an unknown kind of file, which is not text")
    for pattern, what, remedy in _BY_TEXT:
        if re.search(pattern, text):
            raise not_read(path, what, remedy)
    is_table = path.suffix.lower() in (".csv", ".tsv")
    if re.match(r"<(?:[?!]|railml)" if is_table else r"<(?:[?!]|[\w:]+[\s>/])", text):
        return "a railML file"
    if path.suffix.lower() == ".json" or re.match(r'\{|\[\s*[\[{"]', text):
        return "JSON"
    return "a GTFS feed" if path.suffix.lower() == ".zip" else "a CSV table"


def _kind_of_archive(path: Path, members: list[str]) -> Kind:
    for member, what, remedy in _BY_MEMBER:
        if member in members:
            raise not_read(path, what, remedy)
    if "[Content_Types].xml" in members:
        return "a workbook"
    is_feed = any(name.lower().endswith(".txt") for name in members)
    return "a railML file" if not is_feed and len(xml_members(members)) == 1 else "a GTFS feed"


def xml_members(members: list[str]) -> list[str]:
    return [name for name in members if re.fullmatch(r"(?i)(?!__MACOSX).*\.(railml|xml)", name)]


def _members(path: Path) -> list[str]:
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.namelist()
    except (zipfile.BadZipFile, NotImplementedError, UnicodeDecodeError):
        if path.suffix.lower() in (".csv", ".tsv", ".txt"):
            return []
        raise InputError("the file is damaged or cut short. Get a new copy.", str(path)) from None
