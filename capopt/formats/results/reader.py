"""Reading the timetables of a stored result, which a person may have edited."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import ConfigDict, Field

from capopt.formats.files.document import Document, Where, read_document
from capopt.formats.files.fields import Flag, Id, Integer, Number, Spec, validate
from capopt.formats.instance.reader import check_format
from capopt.railway.limits import MAX_RESULT_BYTES
from capopt.railway.timetable import Call, Timetable, Train
from capopt.results.answer import RESULT_FORMAT
from capopt.results.result import Options


class Claim(NamedTuple):
    """A timetable, and what it was asked to be. Under `maximize` the counts may vary."""

    label: str
    options: Options
    maximized: bool
    timetable: Timetable
    simulated: bool = False
    """It was run as it was given, so its counts are its own."""


class _Open(Spec):
    """Results gain keys from release to release, so unknown ones are passed over."""

    model_config = ConfigDict(extra="ignore")


class _CallSpec(_Open):
    point: Id
    arrive_s: Integer
    depart_s: Integer


class _StoredTrain(_Open):
    id: Id
    class_id: Id = Field(alias="class")
    start_s: Integer
    times: list[_CallSpec] = Field(default_factory=list)


class _OptionsSpec(_Open):
    order: list[Id] = Field(default_factory=list)
    cycle_s: Integer | None = None
    worst: Flag = False
    build: list[Id] = Field(default_factory=list)
    grow: list[Id] = Field(default_factory=list)
    new_loops_km: list[Number] = Field(default_factory=list)
    new_loops_min: list[Number] = Field(default_factory=list)
    keep_s: Integer | None = None
    objective: Id = "cycle"


class _EntrySpec(_Open):
    projects: list[Id] = Field(default_factory=list)
    cycle_s: Integer | None = None
    trains: list[_StoredTrain] = Field(default_factory=list)


class _HeadSpec(_Open):
    question: Id = "solve"
    options: _OptionsSpec = _OptionsSpec()


def read_claims(path: Path) -> list[Claim]:
    return claims_in(read_document(path, MAX_RESULT_BYTES, is_json=True))


def claims_in(document: Document) -> list[Claim]:
    if not isinstance(document.data, dict):
        raise document.error(
            [], "this is not a result. Write one with `capopt solve -o FILE.json`."
        )
    check_format(document, RESULT_FORMAT)
    head = validate(_HeadSpec, document)
    stored = head.options
    options = Options(
        order=tuple(stored.order),
        cycle_s=stored.cycle_s,
        worst=stored.worst,
        build=tuple(stored.build),
        grow=tuple(stored.grow),
        new_loops_km=tuple(map(float, stored.new_loops_km)),
        new_loops_min=tuple(map(float, stored.new_loops_min)),
        keep_s=stored.keep_s,
    )
    maximized = head.question == "maximize" or stored.objective == "trains"
    claims = []
    for label, where in _entries(document.data) if head.question == "invest" else [("", ())]:
        entry = validate(_EntrySpec, document, where)
        if entry.trains and entry.cycle_s is None:
            raise document.error(where, "there are trains but no cycle_s. Add it.")
        if entry.cycle_s is not None and (
            entry.trains or (maximized and _has_value(document, where))
        ):
            built = replace(options, build=tuple(entry.projects) or options.build)
            timetable = _timetable(entry.cycle_s, entry.trains)
            claims.append(Claim(label, built, maximized, timetable, head.question == "simulate"))
    if not claims:
        raise document.error([], "this result holds no timetable, so there is nothing to verify.")
    return claims


def _entries(data: dict[str, Any]) -> Iterator[tuple[str, Where]]:
    for key in ("best", "today"):
        if isinstance(data.get(key), dict):
            yield key, [key]
    if isinstance(data.get("frontier"), list):
        yield from ((f"frontier {n + 1}", ("frontier", n)) for n in range(len(data["frontier"])))
    for key, label in (("alternatives", "alternative"), ("singles", "project")):
        if isinstance(data.get(key), dict):
            yield from ((f"{label} {name}", [key, name]) for name in data[key])


def _has_value(document: Document, where: Where) -> bool:
    """The most that fits may be no train at all."""
    return document.at(where).get("value") is not None


def _timetable(cycle_s: int, specs: list[_StoredTrain]) -> Timetable:
    trains = (
        Train(
            spec.id,
            spec.class_id,
            spec.start_s,
            tuple(Call(call.point, call.arrive_s, call.depart_s) for call in spec.times),
        )
        for spec in specs
    )
    return Timetable(cycle_s, tuple(trains))
