"""Every cell that could be a time is used or reported, in a table of any layout."""

from datetime import datetime, time

import openpyxl
import pytest

import capopt
from tests.importing.feeds import points, starts, trains
from tests.importing.test_tables import COLUMNS, EXPECTED, turned, workbook

TURNS = pytest.mark.parametrize("turn", [str, turned], ids=["in columns", "in rows"])


@pytest.fixture
def read(write):
    def run(content, first="Aton", last="Ceeham", **options):
        return capopt.import_timetable(write("table.csv", content), first, last, **options)

    return run


def test_all_bad_cells_come_in_one_warning_and_never_block_the_list(read, write, caplog):
    text = ",1,2,3\nAton,7:00,8:00,9:00\nBeeford,7:1O,#REF!,8:10\nCeeham,7:30,8:30,9:30"
    assert starts(read(text)) == ["07:00", "08:00", "09:00"]
    (record,) = caplog.records
    assert all(f"cell {name}" in record.getMessage() for name in ("B3", "C3", "D3"))
    assert len(capopt.list_timetable(write("t.csv", text)).stops) == 3


@pytest.mark.parametrize(
    ("text", "cell"),
    [
        (COLUMNS.replace("103", "103,105").replace("13:00", "13:00,14:00"), 'D2 ("14:00")'),
        (COLUMNS.replace("Beeford", ",,\n"), 'B4 ("07:10")'),
        (",1,2,3\nAton,7:00,8:00,9.00\nBeeford,7:10,8:10,9.10\nCeeham,7:30,8:30,9.30", "D4"),
        (COLUMNS + "\nLast train,,,,23:59", 'E6 ("23:59")'),
    ],
    ids=["a train with one time", "no station", "another spelling", "outside the table"],
)
def test_a_time_that_no_train_uses_is_named(read, caplog, text, cell):
    assert len(trains(read(text))) == 2
    assert cell in caplog.text


@TURNS
def test_one_time_typed_as_a_number_is_read_among_the_others(read, caplog, turn):
    text = ",1,2\nAton,7:00,8:00\nBeeford,7:10,8.1\nCeeham,7:30,8:30"
    assert [each[3] for each in trains(read(turn(text)))] == [[10, 20], [10, 20]]
    assert not caplog.text


DURATIONS = {
    "running": ",1,gap,2,gap\nAton,7:00,,13:00,\n"
    "Beeford,7:10,0:10,13:05,0:05\nCeeham,7:30,0:20,13:15,0:10",
    "between": ",1,2\nAton,7:00,13:00\n,0:10,0:05\n"
    "Beeford,7:10,13:05\n,0:20,0:10\nCeeham,7:30,13:15",
    "for all trains": ",Ajoaika,1,2\nAton,,7:00,13:00\n"
    "Beeford,0:09,7:10,13:05\nCeeham,0:19,7:30,13:15",
    "in all": ",1,2\nAton,7:00,13:00\nBeeford,7:10,13:05\nCeeham,7:30,13:15\nYhteensä,0:30,0:15",
}


@pytest.mark.parametrize("text", DURATIONS.values(), ids=DURATIONS)
@TURNS
def test_durations_are_told_by_their_arithmetic(read, caplog, text, turn):
    imported = read(turn(text))
    assert [each[3] for each in trains(imported)] == [[10, 20], [5, 10]]
    assert "durations" in imported.notes[0]
    assert not caplog.text


def test_a_numbered_train_just_after_midnight_is_no_duration(read):
    text = ",1,2,3\nAton,23:00,23:10,0:10\nBeeford,23:10,23:30,0:20\nCeeham,23:20,23:50,0:30"
    assert starts(read(text)) == ["00:10", "23:00", "23:10"]


PAIRS = {
    "no marks": ",1,,2,\nAton,,7:00,,8:00\nBeeford,7:10,7:12,8:10,8:12\nCeeham,7:30,,8:30,",
    "after the train": ",1 t,1 l,2 t,2 l\nAton,,7:00,,8:00\nBeeford,7:10,7:12,8:10,8:12\n"
    "Ceeham,7:30,,8:30,",
    "after the station": ",1,2\nAton (lähtö),7:00,8:00\nBeeford (tulo),7:10,8:10\n"
    "Beeford (lähtö),7:12,8:12\nCeeham (tulo),7:30,8:30",
    "departure first": ",1,1,2,2\n,L,T,L,T\nAton,7:00,,8:00,\nBeeford,7:12,7:10,8:12,8:10\n"
    "Ceeham,,7:30,,8:30",
}


@pytest.mark.parametrize("text", PAIRS.values(), ids=PAIRS)
@TURNS
def test_arrivals_and_departures_are_paired_by_their_times(read, text, turn):
    found = trains(read(turn(text)))
    assert [(each[0], *each[3:]) for each in found] == [
        (start, [10, 18], {"Beeford": 2}) for start in ("07:00", "08:00")
    ]


def test_two_trains_close_behind_each_other_are_no_pair(read):
    text = ",Lark,Owl\nAton,7:00,7:03\nBeeford,7:10,7:13\nCeeham,7:30,7:33"
    assert starts(read(text)) == ["07:00", "07:03"]


def test_an_unnamed_line_that_is_taken_for_departures_is_pointed_out(read):
    assert "after those of Aton" in read(COLUMNS.replace("Beeford", "")).notes[0]


def test_afternoon_trains_with_no_pm_are_pointed_out(read, caplog):
    read(",1,2\nAton,11:00,1:00\nBeeford,11:10,1:10\nCeeham,11:30,1:30")
    assert "1:00 PM" in caplog.text


def test_days_that_are_blank_or_odd_are_named(read, caplog):
    text = "Train,Days,Aton,Ceeham\n1,1-5,7:00,7:30\n2,,8:00,8:30\n3,67,9:00,9:30"
    assert starts(read(text, date="2030-01-02")) == ["07:00", "08:00"]
    assert "blank or not understood: 2." in caplog.text


def test_dated_cells_of_several_days_are_not_folded_in_silence(tmp_path, caplog):
    rows = [["Train", "Aton", "Ceeham"]] + [
        [day, datetime(2030, 1, day, 23, 30 + day), datetime(2030, 1, day + 1)] for day in (2, 3)
    ]
    path = workbook(tmp_path / "book.xlsx", Days=rows)
    assert [e[3] for e in trains(capopt.import_timetable(path, "Aton", "Ceeham"))] == [[28], [27]]
    assert "dated from 2030-01-02 to 2030-01-03" in caplog.text
    assert starts(capopt.import_timetable(path, "Aton", "Ceeham", date="2030-01-03")) == ["23:33"]


def test_one_formula_with_no_value_costs_only_its_own_time(tmp_path, caplog):
    rows = [[None, 1], ["Aton", time(7)], ["Beeford", "=B2+0.01"], ["Ceeham", time(7, 30)]]
    imported = capopt.import_timetable(workbook(tmp_path / "b.xlsx", Down=rows), "Aton", "Ceeham")
    assert trains(imported)[0][4] == {"Beeford": 0}
    assert "cell B3: a formula with no saved value" in caplog.text


def test_a_merged_title_and_merged_names_change_nothing(tmp_path):
    rows = [["Spring"], [None, 1, None], [None, "arr", "dep"], ["Aton", None, time(7)]]
    rows += [["Beeford", time(7, 10), time(7, 12)], ["Ceeham", time(7, 30)]]
    book = openpyxl.load_workbook(workbook(tmp_path / "b.xlsx", Down=rows))
    for span in ("A1:Z1", "B2:C2", "B6:C6"):
        book.active.merge_cells(span)
    book.save(tmp_path / "b.xlsx")
    imported = capopt.import_timetable(tmp_path / "b.xlsx", "Aton", "Ceeham")
    assert trains(imported) == [("07:00", "Aton", "Ceeham", [10, 18], {"Beeford": 2})]


def test_several_sheets_are_taken_together_and_a_train_on_both_counts_once(cli, tmp_path):
    texts = {"North": COLUMNS, "South": COLUMNS.replace("13:", "14:")}
    sheets = {name: [row.split(",") for row in text.splitlines()] for name, text in texts.items()}
    path, out = workbook(tmp_path / "b.xlsx", **sheets), tmp_path / "line.yaml"
    assert "same stations: South" in capopt.import_timetable(path, "Aton", "Ceeham").notes[0]
    both = ("--sheet", "North", "--sheet", "south")
    run = cli("import", path, "--from", "Aton", "--to", "Ceeham", *both, "-o", out)
    assert (capopt.load(out).train_count, "101 again" in run.out) == (3, True)


CALLS = {
    "codes and names": "Train No,SEQ,Station Code,Station Name,Arrival time,Departure Time\n"
    "101,1,ATN,Aton,00:00:00,07:00:00\n101,2,BFD,Beeford,07:10:00,07:10:00\n"
    "101,3,CHM,Ceeham,07:30:00,00:00:00\n103,1,ATN,Aton,Source,13:00\n103,2,CHM,Ceeham,13:15,Ends",
    "one time": "trip,stop,time\n101,Aton,7:00\n101,Beeford,7:10\n101,Ceeham,7:30\n"
    "103,Aton,13:00\n103,Ceeham,13:15",
    "no header": "Aton,a,7:00\nAton,b,13:00\nCeeham,b,13:15\nBeeford,a,7:10\nCeeham,a,7:30".replace(
        ",a,", ",K1,"
    ).replace(",b,", ",K3,"),
    "named once": "Train,Station,Arr,Dep\n101,Aton,,7:00\n,Beeford,7:10,7:10\n,Ceeham,7:30,\n"
    "103,Aton,,13:00\n,Beeford,|,|\n,Ceeham,13:15,",
    "one name for two": "Train,Station,Arr,Dep\nS1,Aton,,7:00\nS1,Beeford,7:10,\nS1,Ceeham,7:30,\n"
    "S1,Aton,,13:00\nS1,Ceeham,13:15,",
    "a row a section": "train,from,to,departure,arrival\n1,Aton,Beeford,7:00,7:10\n"
    "1,Beeford,Ceeham,7:10,7:30\n3,Aton,Ceeham,13:00,13:15",
    "a row an event": "Train,Station,Event,Time\n1,Aton,dep,7:00\n1,Beeford,arr,7:10\n"
    "1,Beeford,dep,7:10\n1,Ceeham,arr,7:30\n3,Aton,dep,13:00\n3,Ceeham,arr,13:15",
}


@pytest.mark.parametrize("text", CALLS.values(), ids=CALLS)
def test_a_row_for_each_call(read, caplog, text):
    imported = read(text)
    assert [(each[0], each[3], len(each[4])) for each in trains(imported)] == [
        (each[0], each[3], len(each[4])) for each in EXPECTED
    ]
    assert (points(imported), caplog.text) == (["Aton", "Beeford", "Ceeham"], "")


def test_calls_over_two_nights_go_by_their_numbers_and_give_km(read):
    rows = ["Z1,3,Ceeham,23:00,,1900", "Z1,1,Aton,,20:00,0", "Z1,2,Beeford,9:00,9:05,1000"]
    imported = read("\n".join(["车次,站序,站名,到达时间,出发时间,里程", *rows]))
    assert trains(imported) == [("20:00", "Aton", "Ceeham", [780, 835], {"Beeford": 5})]
    assert imported.instance.line.points[2].km == 1900


def test_times_beside_the_planned_ones_are_reported(read, caplog):
    text = "train,station,arrival,departure,actual\n1,Aton,,7:00,7:02\n1,Ceeham,7:30,,7:35"
    assert trains(read(text))[0][3] == [30]
    assert 'E2 ("7:02")' in caplog.text


def test_a_misspelt_station_and_a_missing_km_are_pointed_out(read, caplog):
    rows = [
        "1,Aton,0,7:00",
        "1,Beeford,,7:10",
        "1,Ceeham,30,7:30",
        "3,Beefort,,8:10",
        "3,Ceeham,30,8:30",
    ]
    imported = read("\n".join(["train,station,km,time", *rows]))
    assert '"Beeford" and "Beefort"' in caplog.text
    assert "No km" in imported.notes[0]


def test_days_that_are_not_understood_are_never_passed_over(read, caplog):
    rows = [
        f"1,{day},{call}" for day in ("2 Jan", "3 Jan") for call in ("Aton,7:00", "Ceeham,7:30")
    ]
    text = "\n".join(["train,date,station,time", *rows])
    read(text)
    assert "2 Jan, 3 Jan" in caplog.text
    with pytest.raises(capopt.InputError, match='"2 Jan" is not understood'):
        read(text, date="2030-01-02")


@pytest.mark.parametrize(
    "cell", ["(7:10)", "d7:10", "arr 7:10", "7:10#", "７：１０", "7時10分", "7:10 (1)"]
)
def test_a_time_may_have_marks_round_it(read, caplog, cell):
    assert (trains(read(COLUMNS.replace("07:10", cell))), caplog.text) == (EXPECTED, "")


def test_words_that_stand_for_unlisted_trains_are_pointed_out(read, caplog):
    text = ",1,,9\nAton,7:00,then every,9:00\nBeeford,7:10,30 minutes,9:10\nCeeham,7:30,until,9:30"
    assert starts(read(text)) == ["07:00", "09:00"]
    assert '"then every" may stand for trains' in caplog.text


def test_half_days_in_cells_of_their_own_are_pointed_out(read, caplog):
    read(",1,2\n,PM,PM\nAton,1:00,2:00\nBeeford,1:10,2:10\nCeeham,1:30,2:30")
    assert "1:00 PM" in caplog.text


def test_minutes_after_midnight_are_not_taken_for_hours_and_minutes(read):
    with pytest.raises(capopt.InputError, match="may be minutes or decimal hours"):
        read(
            "Train,Aton,Beeford,Ceeham\nT1,540,550,570\nT2,600,612,632\nT3,640,652,672\nT4,700,712,732"
        )
