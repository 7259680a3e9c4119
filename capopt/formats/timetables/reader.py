"""Telling what kind of timetable a path holds, by its content."""

import zipfile
from pathlib import Path
from typing import Literal

from capopt.formats.timetables.source import Choice, Source
from capopt.railway.errors import InputError

_Kind = Literal["a GTFS feed", "a workbook", "a CSV table", "a Netzgrafik file"]
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"


def read_source(path: Path, choice: Choice) -> Source:
    kind = _kind(path)
    is_table = kind in ("a workbook", "a CSV table")
    for flag, given, applies in (
        ("--date", choice.day, kind != "a Netzgrafik file"),
        ("--route", choice.routes, kind == "a GTFS feed"),
        ("--sheet", choice.sheet, kind == "a workbook"),
        ("--block", choice.blocks, is_table),
        ("--trains-in", choice.trains_in, is_table),
    ):
        if given and not applies:
            raise InputError(f"{flag} does not apply to {kind}. Leave it out.", str(path))
    # Each reader is imported only when it is needed, since their libraries are slow to load.
    if kind == "a GTFS feed":
        from capopt.formats.timetables.gtfs.reader import read_gtfs

        return read_gtfs(path, choice.day, choice.routes)
    if kind == "a Netzgrafik file":
        from capopt.formats.timetables.netzgrafik import read_netzgrafik

        return read_netzgrafik(path, by_time_of_day=choice.by_time_of_day)
    from capopt.formats.timetables.table.reader import read_table

    return read_table(path, choice, is_workbook=kind == "a workbook")


def _kind(path: Path) -> _Kind:
    if path.is_dir():
        return "a GTFS feed"
    try:
        with path.open("rb") as file:
            head = file.read(256)
        members = _members(path) if head.startswith(b"PK") else []
    except FileNotFoundError:
        raise InputError("there is no such file. Check the path.", str(path)) from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}.", str(path)) from None
    if head.startswith((_OLD_WORKBOOK, b"%PDF")) or "content.xml" in members:
        message = "capopt cannot read .xls, .ods, PDF or locked files. Save it as xlsx or CSV."
        raise InputError(message, str(path))
    if "[Content_Types].xml" in members:
        return "a workbook"
    if members or path.suffix.lower() == ".zip":
        return "a GTFS feed"
    if path.name.lower() == "stop_times.txt":
        raise InputError("this is one file of a GTFS feed. Name its folder.", str(path))
    is_json = (
        path.suffix.lower() == ".json" or head.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \r\n")[:1] == b"{"
    )
    return "a Netzgrafik file" if is_json else "a CSV table"


def _members(path: Path) -> list[str]:
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.namelist()
    except (zipfile.BadZipFile, NotImplementedError, UnicodeDecodeError):
        if path.suffix.lower() in (".csv", ".tsv", ".txt"):
            return []
        raise InputError("the file is damaged or cut short. Get a new copy.", str(path)) from None
