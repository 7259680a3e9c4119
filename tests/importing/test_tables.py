import csv
import io
from datetime import time, timedelta

import openpyxl
import pytest

import capopt
from capopt.studies.importing.study import list_timetable
from tests.importing.feeds import points, starts, trains

COLUMNS = """\
Station,101,103
Aton,07:00,13:00
Beeford,07:10,
Ceeham,07:30,13:15
"""
EXPECTED = [
    ("07:00", "Aton", "Ceeham", [10, 20], {"Beeford": 0}),
    ("13:00", "Aton", "Ceeham", [5, 10], {}),
]


@pytest.fixture
def read(write):
    def run(content, first="Aton", last="Ceeham", **options):
        return capopt.import_timetable(write("table.csv", content), first, last, **options)

    return run


def turned(text):
    rows = list(csv.reader(io.StringIO(text)))
    width = max(map(len, rows))
    return "\n".join(map(",".join, zip(*(r + [""] * (width - len(r)) for r in rows), strict=True)))


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


KEPT = {
    "plain": COLUMNS,
    "no corner": COLUMNS.replace("Station", ""),
    "Train in the corner": COLUMNS.replace("Station", "Train"),
    "titles": "Spring timetable,,\nvalid from 06:00,,\n,,\n" + COLUMNS + ",,\nNotes: none,,\n",
    "empty rows": COLUMNS.replace("\n", "\n,,\n"),
    "dash": COLUMNS.replace("07:10,", "07:10,–"),
    "zero": COLUMNS.replace("07:10,", "07:10,0"),
    "zero o'clock": COLUMNS.replace("07:10,", "07:10,00:00"),
    "bar": COLUMNS.replace("07:10,", "07:10,|"),
    "half days": "Station,101,103\nAton,7:00A,1:00P\nBeeford,7:10a,\nCeeham,7:30 a.m.,1:15 PM\n",
    "Korean half days": COLUMNS.replace("07:", "오전 7:").replace("13:", "오후 1:"),
    "seconds": COLUMNS.replace(":10", ":10:00"),
    "footnote": COLUMNS.replace("07:10", "07:10*"),
    "dots": COLUMNS.replace(":", "."),
    "four digits": COLUMNS.replace(":", ""),
    "header of two rows": COLUMNS.replace("103\n", "103\nRuns,daily,daily\n"),
    "platforms": COLUMNS.replace("Beeford", "Platform,1,2b\nBeeford"),
    "journey times": COLUMNS + "Journey time,0:30,0:15\n",
    "read upward": "Station,101,103\nCeeham,07:30,13:15\nBeeford,07:10,\nAton,07:00,13:00\n",
    "remarks": COLUMNS + "Note,bikes,\n",
}


@pytest.mark.parametrize("text", KEPT.values(), ids=KEPT)
@pytest.mark.parametrize("turn", [str, turned], ids=["trains in columns", "trains in rows"])
def test_tables_as_people_keep_them(read, text, turn):
    assert trains(read(turn(text))) == EXPECTED


SAVED = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace(",", "\t").encode("utf-16"),
    "cp949": lambda text: text.encode("cp949"),
    "semicolons": lambda text: text.replace(",", ";"),
    "declared separator": lambda text: "sep=|\n" + text.replace(",", "|"),
    "padded": lambda text: text.replace(",", " , ").replace("\n", "\r\n"),
    "capitals": str.upper,
}


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
def test_however_it_was_saved_it_is_the_same_instance(read, save):
    text = "Station,km,101\n가온,0,7:00a\n나루,4,7:10a\n다솜,9,1:05p\n"
    assert read(save(text), "가온", "다솜").instance == read(text, "가온", "다솜").instance


ARRIVALS = {
    "marks": "Aton,dep,07:00\nBeeford,arr,07:10\nBeeford,dep,07:12\nCeeham,arr,07:30",
    "merged cells": "Aton,ab,07:00\nBeeford,an,07:10\n,ab,07:12\nCeeham,an,07:30",
    "empty first line": "Aton,arr,\n,dep,07:00\nBeeford,arr,07:10\n,dep,07:12\nCeeham,arr,07:30",
    "name below": "Aton,d,07:00\n,a,07:10\nBeeford,d,07:12\nCeeham,a,07:30",
    "in the name": "Aton dep,,07:00\nBeeford (arr),,07:10\nBeeford dep.,,07:12\nAr Ceeham,,07:30",
    "no marks": "Aton,,07:00\nBeeford,,07:10\nBeeford,,07:12\nCeeham,,07:30",
    "one cell": "Aton,,07:00\nBeeford,,07:10/07:12\nCeeham,,07:30",
    "two lines a train": "Aton,,07:00\nBeeford,07:10,07:12\nCeeham,07:30,",
}


@pytest.mark.parametrize("name", ARRIVALS)
@pytest.mark.parametrize("turn", [str, turned], ids=["trains in columns", "trains in rows"])
def test_separate_arrivals_and_departures_give_the_dwell(read, name, turn):
    header = ",101,101\n,도착,출발\n" if name == "two lines a train" else ",,101\n"
    imported = read(turn(header + ARRIVALS[name]))
    assert trains(imported) == [("07:00", "Aton", "Ceeham", [10, 18], {"Beeford": 2})]


THERE = ",1\nAton,07:00\nBeeford,07:10\nCeeham,07:30\n"
BACK = "Ceeham,08:00\nBeeford,08:20\nAton,08:30\n"
TWO_WAYS = {
    "stacked": f"{THERE},2\n{BACK}",
    "one header": f"{THERE}Back\n{BACK}",
    "round trip": THERE + BACK,
    "side by side": "\n".join(
        map(",,".join, zip(THERE.split(), [",2", *BACK.split()], strict=True))
    ),
    "stations between": "1,,2\n07:00,Aton,08:30\n07:10,Beeford,08:20\n07:30,Ceeham,08:00",
    "mixed": ",1,2\nAton,07:00,08:30\nBeeford,07:10,08:20\nCeeham,07:30,08:00",
}


@pytest.mark.parametrize("text", TWO_WAYS.values(), ids=TWO_WAYS)
def test_both_directions_on_one_sheet(read, text):
    assert trains(read(text, both_directions=True)) == [
        ("07:00", "Aton", "Ceeham", [10, 20], {"Beeford": 0}),
        ("08:00", "Ceeham", "Aton", [20, 10], {"Beeford": 0}),
    ]
    assert starts(read(text)) == ["07:00"]


def test_times_wrap_at_midnight_and_midnight_is_a_time(read):
    imported = read(",1,2\nAton,23:50,11:55P\nBeeford,00:00,12:05A\nCeeham,00:20,12:25A")
    (only,) = imported.instance.classes
    assert (only.run_s, starts(imported)) == ((600, 1200), ["23:50", "23:55"])


def test_where_zero_means_no_call_a_possible_midnight_is_named(read):
    text = ",1,2,3,4\nAton,07:00,08:00,09:00,23:50\nBeeford,0:00,0:00,09:05,0:00\n"
    imported = read(text + "Ceeham,07:20,08:20,09:20,0:10")
    assert trains(imported)[-1][4] == {}
    assert "also in E3" in imported.notes[0]


@pytest.mark.parametrize(
    ("times", "words"),
    [
        (("5:49P", "5:59A", "6:10P"), 'cell C3: "5:59A" at Beeford cannot follow'),
        (("5:49A", "5:59P", "6:10P"), 'cell C2: "5:49A" at Aton cannot come before'),
        (("5:49P", "5:59P", "6:10A"), 'cell C4: "6:10A" at Ceeham'),
        (("17:49", "17:39", "18:10"), "cell C3"),
        (("12:49", "12:59", "1:10"), "cell C4"),
        (("17:49", "17:69", "18:10"), 'cell C3: "17:69" is not a time'),
        (("17:49", "soon", "18:10"), 'cell C3: "soon" is not a time'),
    ],
)
def test_an_impossible_time_is_named_by_its_cell_and_the_train_is_kept(read, caplog, times, words):
    text = ",1,2\nAton,07:00,{}\nBeeford,07:10,{}\nCeeham,07:30,{}".format(*times)
    assert len(trains(read(text))) == 2
    assert words in caplog.text


def test_a_mistyped_time_does_not_split_a_table_of_one_train(read, caplog):
    imported = read(",1\nAton,07:00\nBeeford,07:10\nMill,O7:2O\nCeeham,07:30\nDeeport,07:40")
    assert trains(imported) == [
        ("07:00", "Aton", "Ceeham", [10, 10, 10], {"Beeford": 0, "Mill": 0})
    ]
    assert "cell B4" in caplog.text
    assert "run" in {each.key for each in imported.assumptions}


def test_a_table_that_could_lie_either_way_goes_by_the_stops_or_asks(read):
    text = ",Lark,Owl\nAton,07:00,08:00\nCeeham,07:30,08:30"
    assert starts(read(text)) == ["07:00", "08:00"]
    assert starts(read(text, "Lark", "Owl")) == ["07:00", "07:30"]
    with pytest.raises(capopt.InputError, match=r"cell B2.*trains.in"):
        read(text, "Here", "There")
    assert starts(read(text, trains_in="columns")) == ["07:00", "08:00"]


def test_blocks_for_different_days_are_pointed_out_and_can_be_chosen(read, caplog):
    text = COLUMNS + COLUMNS.replace("07:", "09:").replace("13:", "14:")
    assert len(trains(read(text))) == 4
    assert "choose with --block" in caplog.text
    assert starts(read(text, blocks=[2])) == ["09:00", "14:00"]


def test_a_date_picks_trains_by_their_days(read):
    text = (
        "Train,Aton,Ceeham,Days\n1,07:00,07:30,Mon-Fri\n2,08:00,08:30,금토일\n3,09:00,09:30,daily"
    )
    assert starts(read(text, date="2030-01-02")) == ["07:00", "09:00"]
    assert starts(read(text, date="2030-01-05")) == ["08:00", "09:00"]
    with pytest.raises(capopt.InputError, match="does not say on which days"):
        read(COLUMNS, date="2030-01-05")


EXPORTED = """\
\ufeffAton to Ceeham
Station,km,,slow-1,slow-2,fast-1
Class,,,slow,slow,'=fast
Aton,10,arr,,,
Aton,10,dep,23:50:00,24:50:00,25:30:00
'-B,6.5,arr,24:00:00,25:00:00,|
'-B,6.5,dep,24:01:00,25:03:00,25:33:20
Ceeham,0,arr,24:20:00,25:22:00,25:45:00
Ceeham,0,dep,,,
"""


def test_km_classes_and_passing_times_are_used(read):
    imported = read(EXPORTED)
    line = imported.instance.line
    assert [(each.id, each.km) for each in line.points] == [
        ("Aton", 10),
        ("-B", 6.5),
        ("Ceeham", 0),
    ]
    assert [(each.id, each.run_s, each.dwell_s[1]) for each in imported.instance.classes] == [
        ("slow", (600, 1140), 60),
        ("slow-2", (600, 1140), 180),
        ("=fast", (200, 700), None),
    ]
    assert "run" not in {each.key for each in imported.assumptions}


def test_stations_may_be_numbers_in_the_layout_with_km_and_marks(read):
    text = EXPORTED.replace("Aton", "007").replace("'-B", "8").replace("Ceeham", "9")
    assert points(read(text, "007", "9")) == ["007", "8", "9"]


def test_a_workbook_has_time_values_headers_in_two_languages_and_several_sheets(tmp_path):
    night = [
        ["Night trains"],
        ["열차번호", "편성", "가온", "나루", "다솜"],
        [None, None, "Gaon", "Naru", "Dasom"],
        [1, "KTX", time(23, 50), timedelta(hours=24), timedelta(hours=24, minutes=20)],
        [3, "KTX", time(22), time(0), time(22, 15)],
    ]
    day = [row.split(",") for row in COLUMNS.splitlines()]
    path = workbook(tmp_path / "book.xlsx", Cover=[["Timetables"]], Day=day, Night=night)
    imported = capopt.import_timetable(path, "gaon", "다솜")
    assert imported.sheet == "Night"
    assert trains(imported) == [
        ("22:00", "가온", "다솜", [5, 10], {}),
        ("23:50", "가온", "다솜", [10, 20], {"나루": 0}),
    ]
    assert trains(capopt.import_timetable(path, "Aton", "Ceeham", sheet="day")) == EXPECTED
    assert [(b.sheet, b.cells) for b in list_timetable(path).blocks] == [
        ("Day", "B2:C4"),
        ("Night", "C4:E5"),
    ]
    with pytest.raises(capopt.InputError, match='Did you mean "Night"'):
        capopt.import_timetable(path, "Aton", "Ceeham", sheet="Nigth")


def test_a_cell_of_a_workbook_is_named_with_its_sheet(tmp_path, caplog):
    rows = [[None, 1], ["Aton", time(17)], ["Beeford", time(5, 10)], ["Ceeham", time(17, 30)]]
    capopt.import_timetable(workbook(tmp_path / "book.xlsx", Down=rows), "Aton", "Ceeham")
    assert 'sheet "Down", cell B3' in caplog.text


@pytest.mark.parametrize("content", ["", "Station,Town\nAton,Beeford\n"])
def test_a_file_with_no_times_is_refused(read, content):
    with pytest.raises(capopt.InputError, match="no timetable was found"):
        read(content)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_timetable_that_capopt_wrote_reads_back(tmp_path, suffix):
    line = [{"id": "007", "km": 0}, {"id": "-B", "km": 8}, {"id": "C", "km": 20}]
    classes = [
        {"id": "=fast", "count": 2, "run": ["200s", 6]},
        {"id": "short", "from": "-B", "run": [9]},
        {"id": "up", "from": "C", "to": "007", "run": [12, 8], "stops": {"-B": 1.5}},
    ]
    instance = capopt.load({"headway": 3, "points": line, "trains": classes})
    path = tmp_path / f"timetable{suffix}"
    capopt.save(capopt.solve(instance, solver="greedy", workers=1), path)
    back = capopt.import_timetable(path, "007", "C", both_directions=True).instance
    assert back.line == instance.line
    assert [(c.id, c.count, c.route, c.run_s, c.dwell_s) for c in back.classes] == [
        (c.id, c.count, c.route, c.run_s, c.dwell_s) for c in instance.classes
    ]
