"""Files that were once misread or refused, each with its right result."""

import subprocess
from pathlib import Path

import pulp
import pytest

import capopt
from tests.importing.feeds import LOCAL, feed, points, starts, trains, zipped

FAULTS = Path(__file__).parent / "faults"
TREES, TOWNS, JAPANESE = ("Alder", "Cedar"), ("Oakby", "Rudge"), ("霧野", "星浦")
RIGHT = [
    ("netzgrafik-odd-hours.json", TREES, {"both_directions": True},
     {"00:05": 20, "00:35": 20, "01:05": 20, "01:35": 20}),
    ("netzgrafik-weekdays.json", TREES, {}, {"00:05": 20}),
    ("netzgrafik-weekdays.json", TREES, {"date": "2027-03-06"}, {"00:06": 20}),
    ("netzgrafik-interval-end.json", TREES, {"between": ("05:00", "09:00")},
     {"06:00": 20, "07:00": 20}),
    ("gtfs-night-of-day-before.zip", TREES, {"date": "2027-03-06", "between": ("00:00", "02:00")},
     {"00:30": 20}),
    ("gtfs-night-of-day-before.zip", TREES, {"date": "2027-03-06"}, {"12:00": 20, "25:10": 20}),
    ("gtfs-ferry.zip", TREES, {}, {"07:00": 20}),
    ("gtfs-blank-time-at-end.zip", ("Birch", "Cedar"), {}, {"07:02": 18}),
    ("xlsx-dotted-numbers.xlsx", TREES, {}, {"07:05": 20, "07:35": 20, "08:00": 20}),
    ("xlsx-merged-days.xlsx", TREES, {"date": "2027-03-03"}, {"07:00": 20, "07:30": 20}),
    ("xlsx-1904-midnight.xlsx", TREES, {}, {"22:45": 30, "23:45": 30}),
    ("dwell-column.csv", TOWNS, {}, {"09:00": 30, "12:00": 32}),
    ("cjk-arr-dep-marks.csv", JAPANESE, {}, {"07:00": 30, "07:20": 33}),
    ("shift-jis.csv", JAPANESE, {}, {"07:00": 30, "07:20": 33}),
    ("pair-without-colon.csv", ("Oakby", "Stell"), {}, {"09:00": 40, "10:00": 42, "11:00": 39}),
    ("row-per-call.csv", TOWNS, {}, {"08:00": 25, "09:00": 30}),
    ("numbers-on-other-sheet.xlsx", TOWNS, {}, {"09:00": 30, "10:00": 32}),
    ("arrival-only-slash.csv", TOWNS, {}, {"09:00": 30, "10:00": 20, "11:00": 33}),
    ("seconds-two-sheets.xlsx", TOWNS, {}, {"09:00": 30, "10:00": 32}),
    ("timetable.railml", TOWNS, {}, {"08:00": 25}),
]  # fmt: skip


def read(name, ends=TREES, **options):
    return capopt.import_timetable(FAULTS / name, *ends, **options)


@pytest.mark.parametrize(("name", "ends", "options", "minutes"), RIGHT)
def test_each_train_starts_when_it_should_and_takes_its_time(name, ends, options, minutes):
    found = trains(read(name, ends, **options))
    taken = [(start, sum(run) + sum(stops.values())) for start, _, _, run, stops in found]
    assert taken == list(minutes.items())


@pytest.mark.parametrize("path", sorted(FAULTS.iterdir()), ids=lambda path: path.name)
def test_nothing_blocks_the_list_of_stops(path):
    names = {stop.name for stop in capopt.list_timetable(path).stops}
    assert names & {"Alder", "Oakby", "霧野"}


def test_formulas_with_no_saved_value_are_all_named():
    with pytest.raises(capopt.InputError, match=r"(?s)D2.*C3: a formula with no saved value.*D4"):
        read("xlsx-formula-no-value.xlsx")


def test_a_sheet_of_arrivals_and_one_of_departures_give_the_dwells():
    assert trains(read("seconds-two-sheets.xlsx", TOWNS))[0][3:] == ([10, 19], {"Pinely": 1})


def test_a_longer_headway_at_nodes_is_used():
    assert read("netzgrafik-node-headway.json").instance.headway_s == 300


@pytest.mark.parametrize(
    ("name", "first", "key"),
    [("gtfs-winding-miles.zip", "Alder", "km"), ("gtfs-blank-time-at-end.zip", "Birch", "run")],
)
def test_a_guess_is_marked_as_assumed(name, first, key):
    assert key in {each.key for each in read(name, (first, "Cedar")).assumptions}


def test_a_peak_folds_no_train_in_among_those_of_another_hour():
    imported = read("peak-fold.csv", TOWNS, between=("07:00", "08:00"))
    compressed = capopt.compress(imported.instance)
    assert (compressed.too_close, max(each.trains for each in compressed.sections)) == ((), 2)
    assert "leaves out Short1 at 07:11" in " ".join(imported.notes)


@pytest.mark.parametrize("encoding", ["shift_jis", "euc_jp"])
def test_the_encoding_can_be_stated(write, caplog, encoding):
    path = write("t.csv", "駅,1\n霧野,7:00\n鈴川,7:10\n星浦,7:30".encode(encoding))
    assert points(capopt.import_timetable(path, *JAPANESE, encoding=encoding))[1] == "鈴川"
    assert not caplog.text
    with pytest.raises(capopt.InputError, match='"klingon" is not known'):
        capopt.list_timetable(path, encoding="klingon")


@pytest.mark.parametrize(
    ("content", "what"),
    [
        (b"\x89PNG\r\n\x1a\n\0\0", "a picture"),
        (b"%PDF-1.7", "a PDF"),
        (b"\x1f\x8b\x08\0", "a packed file"),
        (b"\xd0\xcf\x11\xe0\0\0", "an old .xls workbook"),
        (bytes(range(256)) * 2, "an unknown kind of file"),
        ("<!DOCTYPE html><html><table>", "a web page"),
        ("<PublicationDelivery/>", "a NeTEx file"),
        ('<?xml version="1.0"?><svg/>', "XML whose root is <svg>"),
        ('<railML version="3.2"/>', "railML 3.2"),
        ('{"type": "FeatureCollection"}', "JSON, but not"),
        ("headway: 3\npoints: []", "a capopt instance already"),
    ],
)
def test_a_kind_of_file_that_is_not_read_is_named(write, content, what):
    with pytest.raises(capopt.InputError, match=f"this is {what}") as error:
        capopt.list_timetable(write("timetable.dat", content))
    assert "formula" not in str(error.value)


def test_an_import_says_how_far_it_is(tmp_path, monkeypatch):
    monkeypatch.setattr("capopt.formats.timetables.gtfs.feed._HEAD_BYTES", 100)
    heard = []
    imported = capopt.import_timetable(
        zipped(tmp_path, feed(LOCAL)), "a", "d", on_progress=heard.append
    )
    assert starts(imported) == ["07:00"]
    assert any("reading stop_times.txt" in each.stage for each in heard)


def test_cbc_reads_an_exported_model_and_finds_its_optimum(tmp_path):
    classes = [{"id": "slow", "run": [9, 9]}, {"id": "fast", "run": [5, 5]}]
    line = [{"id": name} for name in "ABC"]
    capopt.export_model(
        capopt.load({"headway": 3, "points": line, "trains": classes}), tmp_path / "m.mps"
    )
    command = [pulp.apis.coin_api.pulp_cbc_path, tmp_path / "m.mps", "solve"]
    said = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    # Cycles a day, negated: the cycle is 3 + 3 + 8 minutes.
    assert float(said.split("Objective value:")[1].split()[0]) == pytest.approx(-1440 / 14)
