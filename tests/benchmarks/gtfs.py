"""Time and memory to import a feed of five million stop times: `python -m tests.benchmarks.gtfs`.

Every trip of the feed runs on the day that is imported, which is the hardest case.
"""

import argparse
import io
import os
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from capopt.formats.instance.reader import load
from capopt.railway.durations import format_clock

STATIONS = 25
TRIPS_A_LINE = 200
MOST_S = 60
MOST_BYTES = 10**9


def _stops(lines: int) -> Iterator[str]:
    yield "stop_id,stop_name,stop_lat,stop_lon"
    for line in range(lines):
        for place in range(STATIONS):
            yield f"{line}-{place},Stop {line}-{place},{40 + line / 100},{8 + place / 20}"


def _trips(lines: int) -> Iterator[str]:
    yield "route_id,service_id,trip_id"
    for line in range(lines):
        yield from (f"R{line},all,T{line}-{trip}" for trip in range(TRIPS_A_LINE))


def _stop_times(lines: int) -> Iterator[str]:
    yield "trip_id,arrival_time,departure_time,stop_id,stop_sequence,shape_dist_traveled"
    for line in range(lines):
        for trip in range(TRIPS_A_LINE):
            for place in range(STATIONS):
                arrive_s = 5 * 3600 + line + 330 * trip + (200 + trip % 3 * 5) * place
                times = f"{format_clock(arrive_s)},{format_clock(arrive_s + 30)}"
                yield f"T{line}-{trip},{times},{line}-{place},{place},{4300.5 * place}"


def write_feed(path: Path, lines: int) -> None:
    files: dict[str, Iterable[str]] = {
        "stops.txt": _stops(lines),
        "routes.txt": ["route_id,route_type", *(f"R{line},2" for line in range(lines))],
        "trips.txt": _trips(lines),
        "calendar_dates.txt": ["service_id,date,exception_type", "all,20300102,1"],
        "stop_times.txt": _stop_times(lines),
    }
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, rows in files.items():
            with io.TextIOWrapper(archive.open(name, "w", force_zip64=True), "utf-8") as file:
                file.writelines(f"{row}\n" for row in rows)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stop-times", type=int, default=5_000_000)
    lines = max(1, parser.parse_args().stop_times // (STATIONS * TRIPS_A_LINE))
    with tempfile.TemporaryDirectory() as folder:
        feed, out = Path(folder, "feed.zip"), Path(folder, "line.yaml")
        write_feed(feed, lines)
        corridor = ["--from", "0-0", "--to", f"0-{STATIONS - 1}", "-o", os.fspath(out)]
        began = time.monotonic()
        command = [sys.executable, "-m", "capopt", "import", os.fspath(feed), *corridor]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        took_s, trains = time.monotonic() - began, load(out).train_count
    # Linux counts this in KiB, and macOS in bytes.
    unit = 1 if sys.platform == "darwin" else 1024
    peak_bytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * unit
    print(
        f"{lines * STATIONS * TRIPS_A_LINE:,} stop times: {took_s:.1f} s (target {MOST_S} s), "
        f"{peak_bytes / 1e6:.0f} MB (target {MOST_BYTES / 1e6:.0f} MB), "
        f"{trains} of {TRIPS_A_LINE} trains"
    )
    return 0 if trains == TRIPS_A_LINE and took_s < MOST_S and peak_bytes < MOST_BYTES else 1


if __name__ == "__main__":
    sys.exit(main())
