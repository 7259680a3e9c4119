"""The elements of a railML file that a timetable needs, parsed within limits.

Entities and references to other files are refused, so a file can neither swell nor fetch.
"""

import io
import re
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from sys import intern
from xml.sax import SAXParseException, handler
from xml.sax.xmlreader import AttributesImpl, Locator

from defusedxml import DefusedXmlException, sax

from capopt.formats.files.encodings import encoding_named
from capopt.formats.files.text import decode, read_bytes
from capopt.formats.timetables.kinds import not_read, xml_members
from capopt.formats.timetables.source import Selection
from capopt.railway.errors import InputError

MAX_XML_BYTES = 256 * 2**20
MAX_ELEMENTS = 3_000_000
MAX_XML_DEPTH = 100

_READ = frozenset((
    "ocp", "designator", "additionalName", "track", "crossSection", "category", "timetablePeriod",
    "holiday", "operatingPeriod", "operatingDay", "operatingDayDeviance", "specialService",
    "trainPart", "patternTrainPart", "operatingPeriodRef", "ocpTT", "times", "sectionTT", "train",
    "trainPartSequence", "trainPartRef", "entry",
))  # fmt: skip
_OTHER_ROOTS = {"PublicationDelivery": "NeTEx", "TransXChange": "TransXChange", "Siri": "SIRI"}


@dataclass(slots=True)
class Element:
    """`inner` are the elements inside it that are read, however deep they lie."""

    tag: str
    line: int
    keys: dict[str, str]
    inner: list["Element"] = field(default_factory=list)

    def get(self, *keys: str) -> str:
        """The first of these attributes that has a value."""
        return next((value for key in keys if (value := self.keys.get(key, "").strip())), "")

    def all(self, tag: str) -> Iterator["Element"]:
        return (each for each in self.inner if each.tag == tag)


class _Collector(handler.ContentHandler):
    def __init__(self, path: Path, choice: Selection) -> None:
        self.found: dict[str, list[Element]] = defaultdict(list)
        self._path, self._tell, self._count = path, choice.tell, 0
        self._open: list[Element] = []

    def setDocumentLocator(self, locator: Locator) -> None:
        self._place = locator

    def startElement(self, name: str, attrs: AttributesImpl) -> None:
        tag, line = name.rpartition(":")[2], self._place.getLineNumber() or 1
        if not self._open:
            _check_root(self._path, tag, dict(attrs))
            self._open.append(Element(tag, line, {}))
            return
        element = parent = self._open[-1]
        if tag in _READ:
            element = Element(intern(tag), line, {key: intern(text) for key, text in attrs.items()})
            parent.inner.append(element)
            self.found[tag].append(element)
            self._count += 1
            if self._count % 100_000 == 0:
                self._tell(f"reading line {line:,}")
        self._open.append(element)
        if self._count > MAX_ELEMENTS or len(self._open) > MAX_XML_DEPTH:
            message = f"the limit is {MAX_ELEMENTS:,} elements, nested {MAX_XML_DEPTH} deep."
            raise InputError(f"{message} Export a smaller part.", str(self._path), line)

    def endElement(self, name: str) -> None:
        self._open.pop()


def _check_root(path: Path, tag: str, keys: dict[str, str]) -> None:
    if tag.lower() != "railml":
        kind = (
            f"a {_OTHER_ROOTS[tag]} file" if tag in _OTHER_ROOTS else f"XML whose root is <{tag}>"
        )
        raise not_read(path, f"{kind}, not railML")
    version = keys.get("version", "")
    if (tag == "railML" and not version.startswith("2")) or version.startswith("3"):
        what = f"railML {version or 3}, whose timetables have another structure than railML 2's"
        raise not_read(path, what, "Export it as railML 2.")


def read_elements(path: Path, choice: Selection) -> dict[str, list[Element]]:
    """By tag, in the order of the file."""
    data, hint = _content(path), choice.hint
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""", data)
    if declared and not hint.encoding and not declared[1].lower().startswith(b"utf"):
        hint = hint._replace(encoding=encoding_named(declared[1].decode()))
    text = re.sub(r"\A(\s*)<\?xml[^>]*>", r"\1", decode(data, str(path), hint))
    collector = _Collector(path, choice)
    try:
        sax.parse(io.BytesIO(text.encode()), collector)
    except SAXParseException as error:
        message = f"this is not sound XML: {error.getMessage()}. Export it again."
        raise InputError(message, str(path), error.getLineNumber()) from None
    except DefusedXmlException:
        message = "the XML declares entities or refers to other files, which railML never needs."
        raise InputError(f"{message} Remove its DOCTYPE.", str(path)) from None
    return collector.found


def _content(path: Path) -> bytes:
    data = read_bytes(path, MAX_XML_BYTES)
    if not data.startswith(b"PK"):
        return data
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            member = archive.getinfo(xml_members(archive.namelist())[0])
            if member.file_size <= MAX_XML_BYTES:
                return archive.read(member)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise InputError(f"cannot be unpacked ({error}). Get a new copy.", str(path)) from None
    raise InputError(f"unpacked, it is above the limit of {MAX_XML_BYTES // 2**20} MiB.", str(path))
