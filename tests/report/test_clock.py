"""What a planner sees under clock rules."""

import json
import re
from dataclasses import replace

import pytest

import capopt
from capopt.railway.timetable import Timetable
from capopt.railway.today import kept_trains, origin_s
from capopt.report.charts.images import svg_of
from capopt.report.inputs import input_tables
from capopt.report.view import cell_text, view_of
from tests.report import cases
from tests.report.test_diagram import chief, rows
from tests.report.test_sheets import csv_rows

HOUR_S = 3600


def today(departs, period=120, **keys):
    train = {"id": "a", "run": [10], "departs": departs} | keys
    points = [{"id": "A"}, {"id": "B"}]
    return capopt.load({"headway": 3, "period": period, "points": points, "trains": [train]})


def texts(spec):
    return re.findall(r"<t(?:ext|span)[^>]*>([^<]+)", svg_of(spec))


def table(blocks, title):
    found = next(block for block in blocks if block.title == title)
    return [dict(zip(found.columns, map(cell_text, row), strict=True)) for row in found.rows]


@pytest.mark.parametrize(
    ("departs", "period", "begins"),
    [
        (["07:05", "08:55"], 120, 7 * HOUR_S),
        (["07:35", "09:25"], 120, 7.5 * HOUR_S),
        (["23:10", "24:50"], 120, 23 * HOUR_S),
        (["07:05", "09:35"], 60, 7 * HOUR_S),
        (["05:00", "25:10"], "24h", 0),
    ],
)
def test_a_period_is_shown_from_the_roundest_time_that_keeps_the_departs(departs, period, begins):
    instance = today(departs, period, keep_within=0)
    assert origin_s(instance, Timetable(instance.period_s, ())) == begins


def test_a_train_is_given_up_to_the_kept_time_that_has_no_other():
    # The train at 00:11 is nearest to 00:10, but it is the only one in reach of 00:15.
    instance = today(["00:10", "00:15"], keep_within=4)
    trains = [cases.run(instance, "a", 360), cases.run(instance, "a", 660, number=2)]
    assert kept_trains(instance, Timetable(7200, tuple(trains))) == {"a-1": -240, "a-2": -240}


def test_the_diagram_has_clock_times_closures_and_slower_running():
    picture = chief(cases.peak())
    assert {"07:00", "09:00", "closed", "running slower"} <= set(texts(picture.spec))
    starts = {run["train"]: run["times"][0] for run in rows(picture, "runs") if not run["offset"]}
    assert starts == {"local-2": 600, "freight-1": 2400, "local-1": 4860}
    assert [(e["t"], e["until"]) for e in rows(picture, "closures")] == [(-300, 600), (6900, 7800)]
    assert (3000, 4500) in {(each["t"], each["until"]) for each in rows(picture, "slower")}
    assert len({(each["y"], each["y2"]) for each in rows(picture, "slower")}) == 1


def test_added_trains_are_coloured_and_wider_than_the_grey_kept_ones():
    picture = chief(cases.peak())
    runs = {run["train"]: run for run in rows(picture, "runs") if not run["offset"]}
    assert runs["freight-1"]["width"] > 2 * runs["local-1"]["width"]
    assert runs["freight-1"]["ink"] != runs["local-1"]["ink"] == runs["local-2"]["ink"]
    assert {"freight, added", "today's trains"} <= set(texts(picture.spec))


def test_the_tables_name_what_is_added_and_what_has_moved():
    blocks = view_of(cases.peak()).blocks
    (added,), (moved,) = table(blocks, "Added trains"), table(blocks, "Today's trains that change")
    assert (added["Train"], added["Departs"], added["Arrives"]) == (
        "freight-1", "07:40:00", "08:15:00"
    )  # fmt: skip
    assert (moved["Departs"], moved["Departs today"]) == ("08:21:00", "08:20:00")
    assert "Running slower takes up 5 min" in blocks[-2].note


def test_sheets_keep_the_clock_times_with_or_without_a_roll_out(tmp_path):
    sheet = csv_rows(cases.peak(), tmp_path)
    assert sheet[3][3:] == ["kept", "added", "kept"]
    assert sheet[5][3:] == ["07:10:00", "07:40:00", "08:21:00"]
    again = capopt.import_timetable(tmp_path / "out.csv", "A", "C").instance
    assert again.train_class("local").departs_s == (25800, 30060)
    sheet = csv_rows(cases.peak(), tmp_path, roll_out=("07:30", "09:30"))
    assert sheet[3][3:] == ["added", "kept", "kept"]
    assert sheet[5][3:] == ["07:40:00", "08:21:00", "09:10:00"]


def test_the_inputs_show_the_clock_keys():
    tables = input_tables(cases.peak())
    assert table(tables, "Closures") == [{"Sections": "B - C", "Closed": "08:55 to 09:10"}]
    assert table(tables, "Clock times")[0]["Departs today"] == "07:10, 08:20"
    assert table(tables, "Train classes")[1]["May run slower by (min)"] == "15.00"


def test_verify_draws_todays_timetable_and_its_conflicts_only_warn():
    checked = capopt.verify(today(["07:10", "08:30", "08:32"]))
    assert checked.valid and [each.rule for each in checked.breaches] == [4]
    assert "has 1 conflict" in view_of(checked).headline
    (row,) = table(view_of(checked).blocks, "Conflicts among today's trains")
    (cross,) = rows(chief(checked), "conflicts")
    assert (row["Time"], cross["t"]) == ("08:30:00", 5400)
    assert capopt.to_dict(checked)["breaches"][0]["trains"] == ["a-2", "a-3"]


def test_a_conflict_between_a_peak_and_its_own_next_copy_is_marked():
    folded, real = capopt.verify(today(["07:00", "07:30", "07:32", "08:59"])).breaches
    assert ("period repeats" in real.message, "period repeats" in folded.message) == (False, True)
    cut = capopt.verify(capopt.vary(today(["07:00", "07:30", "07:32", "08:59"]), repeats=False))
    assert cut.breaches == (real,) and len(rows(chief(cut), "runs")) == 4


def test_the_json_and_the_frame_say_which_trains_are_kept():
    stored, frame = capopt.to_dict(cases.peak()), capopt.to_frame(cases.peak())
    assert (stored["origin_s"], stored["kept"]) == (7 * HOUR_S, {"local-1": 60, "local-2": 0})
    assert set(frame[~frame.kept].start_s) == {7 * HOUR_S + 2400}


def test_verify_holds_a_result_to_the_times_that_it_kept(tmp_path):
    instance, path = today(["07:10"]), tmp_path / "kept.json"
    stored = capopt.to_dict(capopt.solve(instance, keep_s=0, workers=1))
    path.write_text(json.dumps(stored))
    assert capopt.verify(instance, path).valid
    assert [each.rule for each in capopt.verify(today(["07:11"]), path).conflicts] == [13]


def test_a_busy_day_is_cut_into_strips_that_hold_every_train():
    departs = [f"{minute // 60:02}:{minute % 60:02}" for minute in range(300, 1440, 10)]
    picture = chief(capopt.verify(today(departs, "24h")))
    strips = [{e["name"]: e.get("values") for e in g["data"]} for g in picture.still["marks"]]
    assert len(strips) == 3  # Eight hours hold 48 starts, and twelve would hold too many.
    assert {run["train"] for each in strips for run in each["runs"]} == {
        f"a-{number + 1}" for number in range(len(departs))
    }
    assert {"06:00", "23:00"} <= set(texts(picture.still))
    morning = chief(capopt.verify(today(departs[:9], "24h")))
    assert len(morning.still["marks"]) == 1 and "left out" in morning.caption


def test_warnings_reach_the_terminal_the_json_and_the_page(cli, write, tmp_path):
    line = write("a.yaml", "headway: 180\npoints: [{id: A}, {id: B}]\ntrains: [{id: a, run: [5]}]")
    stored, page = tmp_path / "a.json", tmp_path / "a.html"
    run = cli("solve", line, "-o", stored)
    (warning,) = json.loads(stored.read_text())["warnings"]
    assert warning.startswith("a headway is an hour or more") and run.err.count(warning) == 1
    assert warning in cli("report", stored, "-o", page).err and warning in page.read_text()


def test_a_picture_says_when_a_name_has_no_font(tmp_path, caplog):
    capopt.save(cases.overtaking(points=("Zürich", "B", "C")), tmp_path / "a.png")
    assert not caplog.text
    # Khitan small script, for which hardly any machine has a font.
    result = cases.overtaking()
    result = replace(result, instance=replace(result.instance, name="\U00018cd5"))
    capopt.save(result, tmp_path / "a.pdf")
    assert "no font for \U00018cd5" in caplog.text and "fonts-noto" in caplog.text
