"""A random timetable, in a random layout, spelling and encoding, imports as the same trains.

`python -m tests.importing.test_round_trip COUNT` tries more seeds than the suite does.
"""

import csv
import io
import logging
import sys
import tempfile
from collections import Counter
from datetime import datetime, timedelta
from pathlib import Path
from random import Random

import openpyxl
import pytest

import capopt
from capopt.formats.files.grid import cell_name

DAY = 1440
# Stations; the headings for station, train, arrival, departure and dwell; an older encoding.
LANGUAGES = [
    ("Aton Beeford Ceeham Deeport Eastend Fenby", "Station Train arr dep dwell", "cp1252"),
    ("Mühlau Bärental Köln Dörfli Eßlach Füssen", "Bahnhof Zug an ab Aufenthalt", "cp1252"),
    ("가온 나루 다솜 라온 마루 바람", "역 열차번호 도착 출발 정차시간", "cp949"),
    ("霧野 鈴川 月岡谷 星浦 白浜 青葉台", "駅 列車番号 着 発 停車時分", "shift_jis"),
    ("青山 白河 东湖 南岭 西桥 北塔", "站名 车次 到达 发车 停留", "gbk"),
    ("青山 白河 東湖 南嶺 西橋 北塔", "車站 車次 抵達 開車 停靠", "big5"),
    ("Ольха Берёза Кедр Дубки Ельник Липки", "Станция Поезд приб. отпр. стоянка", "cp1251"),
    # No word of these two is in the reader's lists.
    ("Kőbánya Újfalu Györök Érd Sződ Tárnok", "Állomás Vonat érk. ind. várakozás", "cp1250"),
    ("Alajärvi Böle Hyrylä Kylmälä Mäntsälä Töysä", "Asema Juna tulo lähtö seisonta", "cp1252"),
]


def _half_day(t):
    return f"{(t // 60 + 11) % 12 + 1}:{t % 60:02} {'AP'[t % DAY >= 720]}M"


TEXTS = {
    "clock": lambda t: f"{t % DAY // 60:02}:{t % 60:02}",
    "past 24": lambda t: f"{t // 60}:{t % 60:02}:00",
    "half days": _half_day,
    "dotted": lambda t: f"{t % DAY // 60}.{t % 60:02}",
    "four digits": lambda t: f"{t % DAY // 60:02}{t % 60:02}",
    "dated": lambda t: f"{datetime(2030, 1, 2) + timedelta(minutes=t):%Y-%m-%d %H:%M}",
}
VALUES = {
    "time": lambda t: (datetime.min + timedelta(minutes=t)).time(),
    "duration": lambda t: timedelta(minutes=t),
    "moment": lambda t: datetime(2030, 1, 2) + timedelta(minutes=t),
    "number": lambda t: round(t // 60 + t % 60 / 100, 2),
}


def random_trains(rng, size, has_dwells):
    """Each is its name and its calls, {place: (arrival, departure)} in minutes."""
    hops = [rng.randint(4, 25) for _ in range(size - 1)]
    starts = sorted(rng.sample(range(rng.choice([300, 1000]), DAY, 7), rng.randint(2, 6)))
    prefix, found = rng.choice(["", "", "K", "IC "]), []
    for number, clock in enumerate(starts):
        first, last = sorted(rng.sample(range(size), 2))
        if number == 0 or rng.random() < 0.7:
            first, last = 0, size - 1
        calls = {first: (clock, clock)}
        for place in range(first + 1, last + 1):
            clock += hops[place - 1] + rng.randint(0, 2)
            if place == last or number == 0 or rng.random() < 0.8:
                dwell = rng.randint(0, 3) * (has_dwells and place < last)
                calls[place] = (clock, clock := clock + dwell)
        found.append((f"{prefix}{rng.choice([1, 101, 4001]) + 2 * number}", calls))
    return found


def _cells(calls, place, spell, blank):
    """Arrival, departure and dwell."""
    if place not in calls:
        return [blank] * 3
    arrives, departs = calls[place]
    ends = place == min(calls), place == max(calls)
    times = [None if end else spell(t) for end, t in zip(ends, calls[place], strict=True)]
    return [*times, None if any(ends) else f"0:{departs - arrives:02}"]


def matrix(rng, form, trains, stations, words, spell):
    """With the trains in columns."""
    corner, blank = rng.choice([words[0], words[1], None]), rng.choice([None, "-", "n/a", "…"])
    names, places = [name for name, _ in trains], range(len(stations))
    cells = [[_cells(calls, at, spell, blank) for _, calls in trains] for at in places]
    if form == "one time":
        body = ([row[1] or row[0] for row in each] for each in cells)
        return [[corner, *names], *([s, *row] for s, row in zip(stations, body, strict=True))]
    if form == "one cell":
        body = (
            [
                "/".join(t or "" for t in c[:2]) if c[0] != blank or c[1] != blank else blank
                for c in each
            ]
            for each in cells
        )
        return [[corner, *names], *([s, *row] for s, row in zip(stations, body, strict=True))]
    width = 2 + (spell is TEXTS["clock"] and rng.random() < 0.5)
    marks, repeats = words[2 : 2 + width], rng.random() < 0.5
    if form == "lines a train":
        top = [name if repeats or not n else None for name in names for n in range(width)]
        body = ([text for cell in each for text in cell[:width]] for each in cells)
        rows = ([s, *row] for s, row in zip(stations, body, strict=True))
        return [[corner, *top], [None, *marks * len(names)], *rows]
    rows = (
        [stations[at] if repeats or not n else None, marks[n], *(c[n] for c in cells[at])]
        for at in places
        for n in range(width)
        if n == 1 - bool(at) or 0 < at < len(stations) - 1
    )
    rows = list(rows)
    rows[0][0] = stations[0]
    return [[corner, None, *names], *rows]


def call_list(rng, trains, stations, words, spell):
    rows = [
        [name, stations[place], *_cells(calls, place, spell, None)[:2], step]
        for name, calls in trains
        for step, place in enumerate(calls, 1)
    ]
    if rng.random() < 0.5:
        rng.shuffle(rows)
    order = rng.choice([(0, 1, 2, 3), (1, 0, 2, 3), (0, 4, 1, 2, 3), (2, 3, 1, 0)])
    header = [words[1], words[0], *words[2:4], "#"]
    return [[row[at] for at in order] for row in [header, *rows]]


def write_case(seed, folder):
    """The file, its stations, its trains, and the cell that was spoilt on purpose, if any."""
    rng = Random(seed)
    names, words, old_encoding = rng.choice(LANGUAGES)
    stations, words = names.split()[: rng.randint(3, 6)], words.split()
    form = rng.choice(["one time", "one cell", "lines a train", "lines a station", "calls"])
    is_book = rng.random() < 0.25
    spellings = TEXTS | (VALUES if is_book else {})
    spellings = ["clock", "dotted", "four digits"] if form == "one cell" else list(spellings)
    spell = (TEXTS | VALUES)[rng.choice(["clock", *spellings])]
    trains = random_trains(rng, len(stations), form != "one time")
    if form == "calls":
        rows = call_list(rng, trains, stations, words, spell)
    else:
        rows = matrix(rng, form, trains, stations, words, spell)
        rows = list(map(list, zip(*rows, strict=True))) if rng.random() < 0.5 else rows
    rows = [["Timetable 2030"], []] * (rng.random() < 0.3) + rows
    timed = {spell(t) for _, calls in trains[1:] for pair in calls.values() for t in pair}
    keys = [(r, c) for r, row in enumerate(rows) for c, cell in enumerate(row) if cell in timed]
    spoilt = rng.choice(keys) if keys and rng.random() < 0.15 else None
    if spoilt:
        rows[spoilt[0]][spoilt[1]] = rng.choice(["7:7O", "#REF!", "25:99"])
    path = folder / ("table.xlsx" if is_book else "table.csv")
    if is_book:
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(path)
    else:
        text = io.StringIO()
        csv.writer(text, delimiter=rng.choice(",;\t")).writerows(rows)
        encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", old_encoding, old_encoding])
        path.write_bytes(text.getvalue().encode(encoding))
    return path, stations, trains, spoilt and cell_name(*spoilt)


def calls_of(instance):
    """Each train as its stops, with their minutes of the day."""
    found = []
    for each in instance.classes:
        for clock_s in each.departs_s:
            calls = []
            for place, dwell_s, run_s in zip(
                each.route, each.dwell_s, (*each.run_s, 0), strict=True
            ):
                if dwell_s is not None or place in (each.route[0], each.route[-1]):
                    times = (clock_s / 60 % DAY, (clock_s + (dwell_s or 0)) / 60 % DAY)
                    calls.append((instance.line.points[place].id, *times))
                clock_s += (dwell_s or 0) + run_s
            found.append(calls)
    return sorted(found)


def outcome(seed, folder):
    path, stations, trains, spoilt = write_case(seed, folder)
    try:
        imported = capopt.import_timetable(path, stations[0], stations[-1])
    except capopt.InputError as error:
        return "named" if spoilt and spoilt in str(error) else f"refused: {error}"
    if spoilt:
        return "named" if spoilt in imported.text else "a bad cell was not named"
    expected = sorted(
        [(stations[place], a % DAY, d % DAY) for place, (a, d) in calls.items()]
        for _, calls in trains
    )
    if calls_of(imported.instance) == expected:
        return "same"
    notes = " ".join(imported.notes)
    return "named" if "could be midnight" in notes or "coupled" in notes else "misread"


@pytest.mark.parametrize("first", range(0, 400, 100))
def test_it_gives_the_same_trains_or_names_the_cell_at_fault(tmp_path, first):
    found = {seed: outcome(seed, tmp_path) for seed in range(first, first + 100)}
    assert {seed: each for seed, each in found.items() if each not in ("same", "named")} == {}
    assert Counter(found.values())["same"] > 70


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    with tempfile.TemporaryDirectory() as scratch:
        results = {seed: outcome(seed, Path(scratch)) for seed in range(int(sys.argv[1]))}
    for number, result in results.items():
        if result not in ("same", "named"):
            print(number, result)
    print(Counter(each.partition(":")[0] for each in results.values()))
