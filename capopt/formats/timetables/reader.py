"""Any timetable as a `Source`. Each reader is imported when needed, as some are slow to load."""

from pathlib import Path

from capopt.formats.files.document import parse_document
from capopt.formats.files.text import read_text
from capopt.formats.timetables.kinds import kind_of, not_read
from capopt.formats.timetables.source import Selection, Source
from capopt.railway.errors import InputError


def read_source(path: Path, choice: Selection) -> Source:
    kind = kind_of(path)
    is_table = kind in ("a workbook", "a CSV table")
    for flag, given, applies in (
        ("--route", choice.routes, kind == "a GTFS feed"),
        ("--sheet", choice.sheets, kind == "a workbook"),
        ("--encoding", choice.encoding, kind != "a workbook"),
        ("--block", choice.blocks, is_table),
        ("--trains-in", choice.trains_in, is_table),
    ):
        if given and not applies:
            raise InputError(f"{flag} does not apply to {kind}. Leave it out.", str(path))
    if kind == "a GTFS feed":
        from capopt.formats.timetables.gtfs.reader import read_gtfs

        return read_gtfs(path, choice)
    if kind == "a railML file":
        from capopt.formats.timetables.railml.reader import read_railml

        return read_railml(path, choice)
    if kind == "JSON":
        return _read_json(path, choice)
    from capopt.formats.timetables.table.reader import read_table

    return read_table(path, choice, is_workbook=kind == "a workbook")


def _read_json(path: Path, choice: Selection) -> Source:
    document = parse_document(read_text(path, hint=choice.hint), str(path), is_json=True)
    keys = document.data if isinstance(document.data, dict) else {}
    if "trainruns" in keys:
        from capopt.formats.timetables.netzgrafik.reader import read_netzgrafik

        return read_netzgrafik(document, choice)
    if "trains" in keys and "line" in keys:
        from capopt.formats.timetables.qetrc import read_qetrc

        return read_qetrc(document, choice)
    raise not_read(path, "JSON, but not a Netzgrafik-Editor export or a qETRC diagram")
