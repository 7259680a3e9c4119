import csv
from datetime import timedelta

import openpyxl
import pytest

import capopt
from capopt.formats.files.sheet import Row, Sheet, to_csv, to_xlsx
from capopt.report.view import view_of
from capopt.results.batch import Batch, GateCheck, SummaryRow
from tests.report import cases


def csv_rows(answer, tmp_path, **options):
    path = tmp_path / "out.csv"
    capopt.save(answer, path, **options)
    assert path.read_bytes().startswith(b"\xef\xbb\xbf")
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def workbook(answer, tmp_path, **options):
    capopt.save(answer, tmp_path / "out.xlsx", **options)
    return openpyxl.load_workbook(tmp_path / "out.xlsx")


def test_a_timetable_has_a_block_for_each_direction(tmp_path):
    assert csv_rows(cases.single_track(), tmp_path) == [
        ["From A to C (Single)", "", "", "", ""],
        ["Station", "km", "", "down-1", "short-1"],
        ["Class", "", "", "down", "short"],
        ["A", "", "arr", "", ""],
        ["A", "", "dep", "00:09:00", "00:31:40"],
        ["B", "", "arr", "00:19:00", "00:41:40"],
        ["B", "", "dep", "00:21:00", ""],
        ["C", "", "arr", "00:41:00", ""],
        ["C", "", "dep", "", ""],
        ["", "", "", "", ""],
        ["From C to A (Single)", "", "", "", ""],
        ["Station", "km", "", "up-1", ""],
        ["Class", "", "", "up", ""],
        ["C", "", "arr", "", ""],
        ["C", "", "dep", "00:00:00", ""],
        ["B", "", "arr", "00:20:00", ""],  # A stop of no length is still a stop.
        ["B", "", "dep", "00:20:00", ""],
        ["A", "", "arr", "00:30:00", ""],
        ["A", "", "dep", "", ""],
    ]


def test_a_train_that_passes_has_a_bar_for_its_arrival(tmp_path):
    assert csv_rows(cases.overtaking(), tmp_path)[5:7] == [
        ["B", "10", "arr", "00:10:00", "|"],
        ["B", "10", "dep", "00:16:00", "00:13:00"],
    ]


def test_a_roll_out_has_the_trains_that_start_within_the_span(tmp_path):
    # The cycle is 11 minutes, so the third slow train would start just as the span ends.
    rows = csv_rows(cases.overtaking(), tmp_path, roll_out=("23:50", "24:12"))
    assert rows[1][3:] == ["slow-1", "fast-1", "slow-2", "fast-2"]
    assert rows[4][3:] == ["23:50:00", "23:58:00", "24:01:00", "24:09:00"]


def test_xlsx_times_are_time_values_that_run_past_midnight(tmp_path):
    sheet = workbook(cases.overtaking(), tmp_path, roll_out=("23:50", "24:12")).worksheets[0]
    assert (sheet["F2"].value, sheet["F5"].value) == ("slow-2", timedelta(hours=24, minutes=1))
    assert sheet["F5"].number_format == "[hh]:mm:ss"


def test_a_gap_table_lists_each_start_and_the_gap_to_the_next(tmp_path):
    assert csv_rows(cases.gap_table(1), tmp_path, roll_out=("06:00", "06:08"))[1:] == [
        ["a-1", "a", "06:00:00", "00:02:00"],
        ["b-1", "b", "06:02:00", "00:05:00"],
        ["a-2", "a", "06:07:00", "00:02:00"],
    ]


def test_no_cell_runs_as_a_formula(tmp_path):
    rows = csv_rows(cases.hostile(), tmp_path)
    assert rows[2][3:] == [f"'{cases.FORMULA}", cases.SCRIPT]
    assert rows[-1][0] == "'@SUM(A1)"
    book = workbook(cases.hostile(), tmp_path)
    assert [cell.value for cell in book.worksheets[0][3][3:]] == [cases.FORMULA, cases.SCRIPT]
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)


def test_a_negative_number_is_not_taken_for_a_formula():
    assert to_csv([Row([-1.5, "-1.5"])]).decode("utf-8-sig") == "-1.5,'-1.5\r\n"


def test_what_a_workbook_cannot_hold_does_not_stop_it_being_written(write):
    titles = ["a/b: [c]?" + "x" * 40] * 2
    path = write("x.xlsx", to_xlsx(Sheet(title, [Row(["bell\a", "#N/A"])]) for title in titles))
    book = openpyxl.load_workbook(path)
    assert len(set(book.sheetnames)) == 2
    assert max(map(len, book.sheetnames)) <= 31
    assert [(cell.value, cell.data_type) for cell in book.active[1]] == [
        ("bell\ufffd", "s"),
        ("#N/A", "s"),
    ]


def test_a_study_exports_numbers_and_not_their_wording(tmp_path):
    batch = Batch("solve", "out", (GateCheck("a", SummaryRow("a", "optimal", 90_030)),))
    heading, row = csv_rows(batch, tmp_path)
    assert row[heading.index("Cycle (min)")] == "1500.5"
    assert 1500.5 in [cell.value for cell in workbook(batch, tmp_path).worksheets[0][2]]


@pytest.mark.parametrize("status", ["unknown", "infeasible"])
def test_with_no_timetable_the_file_says_why(tmp_path, status):
    result = cases.without_timetable(cases.overtaking(), status)
    assert csv_rows(result, tmp_path)[1] == [view_of(result).headline]
