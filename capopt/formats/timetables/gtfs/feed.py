"""The files of a feed, in a zip or a folder, read row by row."""

import io
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from operator import itemgetter
from pathlib import Path, PurePosixPath
from typing import IO

from capopt.formats.files.csv_table import csv_rows, find_header
from capopt.formats.files.encodings import detect_encoding
from capopt.formats.files.text import decode
from capopt.formats.timetables.kinds import READ
from capopt.formats.timetables.source import MAX_UNPACKED_BYTES, Selection
from capopt.railway.errors import InputError, listing

_USED = (
    "stops.txt", "routes.txt", "trips.txt", "stop_times.txt", "calendar.txt",
    "calendar_dates.txt", "frequencies.txt", "shapes.txt",
)  # fmt: skip
_HEAD_BYTES = 8 * 2**20
_MOST_FAULTS = 10_000
_LONGEST_LINE = 2**20
_DAMAGED = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError)


def whole(text: str) -> str:
    """A whole number without the `.0` that a data frame leaves on it, in plain digits."""
    return unicodedata.normalize("NFKC", text).removesuffix(".0")


class Feed:
    def __init__(self, path: Path, choice: Selection) -> None:
        self.path, self._choice = path, choice
        self.faults: list[str] = []
        self._line = 0
        sizes = self._sizes()
        self._members = self._feed_among(sizes)
        if sum(sizes[member] for member in self._members.values()) > MAX_UNPACKED_BYTES:
            message = f"unpacked, the feed is above the limit of {MAX_UNPACKED_BYTES // 2**30} GiB."
            raise InputError(f"{message} Cut it down to one operator or region.", str(path))

    def has(self, name: str) -> bool:
        return name in self._members

    def error(self, name: str, message: str, *, at_row: bool = True) -> InputError:
        """An error in a file, at the row that was read last."""
        return InputError(message, self._label(name), self._line if at_row else None)

    def pass_over(self, name: str, message: str) -> None:
        """Records a fault of the row that was read last, which spoils no more than that row."""
        self.faults.append(f"{name}:{self._line}: {message}")
        if len(self.faults) > _MOST_FAULTS:
            many = f"over {_MOST_FAULTS:,} rows cannot be read. The first are:"
            raise self.error(name, "\n  ".join([many, *self.faults[:10]]), at_row=False)

    def rows(
        self, name: str, required: Sequence[str], optional: Sequence[str] = ()
    ) -> Iterator[list[str]]:
        """The values of the named columns, without padding; empty where a column is absent."""
        for row in self.padded_rows(name, required, optional):
            yield [value.strip() for value in row]

    def padded_rows(
        self, name: str, required: Sequence[str], optional: Sequence[str] = ()
    ) -> Iterator[tuple[str, ...]]:
        """As `rows`, but quicker, since the values keep any spaces round them."""
        if not self.has(name):
            raise InputError(f"the feed has no {name}, which GTFS requires.", str(self.path))
        try:
            with self._lines(name) as lines:
                yield from self._parse(name, lines, required, optional)
        except UnicodeDecodeError:
            raise self.error(name, "the encoding changes after this row. Use UTF-8.") from None
        except _DAMAGED as error:
            raise self._unreadable(error) from None

    def _parse(
        self, name: str, lines: Iterator[str], required: Sequence[str], optional: Sequence[str]
    ) -> Iterator[tuple[str, ...]]:
        blank = 0
        for first in lines:
            if first.strip(' \t\n,;"\ufeff'):
                break
            blank += 1
        else:
            return
        file = self._label(name)
        header, separator, at = find_header(chain(["\n"] * blank, [first], lines), required, file)
        # An absent column reads the empty value that is put at the end of each row.
        places = [header.index(each) if each in header else -1 for each in (*required, *optional)]
        pick, width = itemgetter(*places), max(places) + 1
        for line, row in csv_rows(lines, separator, file, at + 1):
            self._line = line
            if len(row) < width:
                row += [""] * (width - len(row))
            row.append("")
            yield pick(row)

    @contextmanager
    def _lines(self, name: str) -> Iterator[Iterator[str]]:
        with self._open(name) as file:
            head = file.read(_HEAD_BYTES)
        if len(head) < _HEAD_BYTES:
            # Some feeds end their lines with two returns, which would double every line number.
            head = head.replace(b"\r\r\n", b"\n")
            yield io.StringIO(decode(head, self._label(name), self._choice.hint))
            return
        encoding = detect_encoding(head[: head.rfind(b"\n") + 1], self._choice.hint)
        with self._open(name) as file, io.TextIOWrapper(file, encoding) as text:
            yield chain.from_iterable(self._batches(name, text))

    def _batches(self, name: str, text: IO[str]) -> Iterator[IO[str]]:
        """Whole lines, a few thousand at a time, so that no endless line fills the memory."""
        while batch := text.read(_LONGEST_LINE):
            rest = text.readline(_LONGEST_LINE)
            if len(rest) == _LONGEST_LINE:
                raise self.error(name, "a line is longer than 1 MiB.", at_row=False)
            self._choice.tell(f"reading {name}, row {self._line:,}")
            yield io.StringIO(batch + rest)

    @contextmanager
    def _open(self, name: str) -> Iterator[IO[bytes]]:
        if self.path.is_dir():
            with (self.path / self._members[name]).open("rb") as file:
                yield file
        else:
            with zipfile.ZipFile(self.path) as archive, archive.open(self._members[name]) as member:
                yield member

    def _label(self, name: str) -> str:
        return f"{self.path}/{self._members.get(name, name)}"

    def _sizes(self) -> dict[str, int]:
        try:
            if self.path.is_dir():
                files = [each for each in self.path.iterdir() if each.is_file()]
                if "stop_times.txt" not in {each.name.lower() for each in files}:
                    files = [each for each in self.path.glob("*/*") if each.is_file()]
                return {f.relative_to(self.path).as_posix(): f.stat().st_size for f in files}
            with zipfile.ZipFile(self.path) as archive:
                return {entry.filename: entry.file_size for entry in archive.infolist()}
        except _DAMAGED as error:
            raise self._unreadable(error) from None

    def _feed_among(self, members: dict[str, int]) -> dict[str, str]:
        """The feed is in the highest folder that holds stop_times.txt."""
        paths = {each: PurePosixPath(each.replace("\\", "/")) for each in members}
        homes = [
            path.parent
            for path in paths.values()
            if path.name.lower() == "stop_times.txt" and "__MACOSX" not in path.parts
        ]
        if not homes:
            message = "there is no stop_times.txt in it, so it is not a GTFS feed."
            raise InputError(f"{message} `import` reads {READ}.", str(self.path))
        depth = min(len(home.parts) for home in homes)
        highest = sorted({home for home in homes if len(home.parts) == depth})
        if len(highest) > 1:
            message = f"it holds several feeds: {listing(map(str, highest))}."
            raise InputError(f"{message} Unpack it, and name one folder.", str(self.path))
        return {
            path.name.lower(): member
            for member, path in paths.items()
            if path.parent == highest[0] and path.name.lower() in _USED
        }

    def _unreadable(self, error: Exception) -> InputError:
        message = f"cannot be read ({error}). If it is damaged or locked, get a plain copy."
        return InputError(message, str(self.path))
