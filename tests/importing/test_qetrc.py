import json

import pytest

import capopt
from tests.importing.feeds import points, trains

DOWN = "K1 青山=23:40/23:50 白河=00:00/00:08 东湖::东场=00:20/00:20 南岭=00:30/00:40"
UP = "K2 东湖=00:00/00:00 白河=00:04/00:04 青山=00:15/00:15"
LATE = "K3 青山=10:00/10:00 白河=10:10/10:18 东湖=10:30/10:30 南岭=10:40/10:40"
BACK = "K4 南岭=09:50/09:50 东湖=10:00/10:00 白河=10:14/10:14 青山=10:25/10:25"


def diagram(*runs, single=(), name="青南线", closed=()):
    stations = [
        {"zhanming": key, "licheng": km, "prevSingle": key in single, "dengji": 4}
        for key, km in (("青山", 0), ("白河", 9.5), ("东湖", 21), ("南岭", 30))
    ]
    nodes = [{"fazhan": a, "daozhan": b, "begin": "02:00", "end": "04:00"} for a, b in closed]
    listed = []
    for number, *calls in map(str.split, runs):
        parts = (call.replace("=", "/").split("/") for call in calls)
        timetable = [{"zhanming": at, "ddsj": f"{a}:00", "cfsj": f"{d}:00"} for at, a, d in parts]
        listed.append({"checi": [number, "", ""], "type": "快速", "timetable": timetable})
    line = {"name": name, "stations": stations, "forbid": {"different": True, "nodes": nodes}}
    return json.dumps({"line": line, "trains": listed}, ensure_ascii=False)


@pytest.fixture
def read(write):
    def run(text, **options):
        return capopt.import_timetable(write("line.pyetgr", text), "青山", "南岭", **options)

    return run


def tracks(imported):
    return [section.tracks for section in imported.instance.line.sections]


def test_times_run_past_midnight_equal_ones_pass_and_a_yard_is_its_station(read):
    imported = read(diagram(DOWN))
    assert trains(imported) == [("23:50", "青山", "南岭", [10, 12, 10], {"白河": 8})]
    assert [point.km for point in imported.instance.line.points] == [0, 9.5, 21, 30]


def test_a_station_of_the_line_is_a_point_though_no_train_has_a_time_there(read):
    imported = read(diagram("K1 青山=07:00/07:00 南岭=07:30/07:30"))
    assert (len(points(imported)), trains(imported)[0][3]) == (4, [9.5, 11.5, 9])


@pytest.mark.parametrize("runs", [(LATE, BACK), (DOWN, UP)])
def test_single_sections_are_kept_with_a_loop_where_trains_cross(read, runs):
    imported = read(diagram(*runs, single=("白河", "东湖")), both_directions=True)
    assert tracks(imported) == [1, 1, 2]
    assert [point.id for point in imported.instance.line.points if point.has_loops] == ["白河"]
    assert "tracks" not in {each.key for each in imported.assumptions}


def test_a_line_that_is_only_named_single_is_assumed_so(read, caplog):
    imported = read(diagram(LATE, name="青南单线"))
    assert (tracks(imported), "tracks: 1  # assumed" in imported.text) == ([1, 1, 1], True)
    assert "block: headway  # assumed" in imported.text
    assert "--both-directions" in caplog.text
    assert tracks(read(diagram(LATE, name="青南单线"), tracks=2)) == [2, 2, 2]


def test_closures_are_written_where_they_hold_for_every_direction(read, caplog):
    text = diagram(LATE, BACK, closed=[("青山", "白河"), ("白河", "东湖"), ("白河", "青山")])
    assert [(e.span, e.begin_s) for e in read(text).instance.closures] == [((0, 2), 7200)]
    assert not caplog.text
    assert [each.span for each in read(text, both_directions=True).instance.closures] == [(0, 1)]
    assert "some closures" in caplog.text


def test_a_bad_time_is_named_and_the_train_kept(read, caplog):
    imported = read(diagram(LATE.replace("10:30/10:30", "09:30/09:30")))
    assert sum(trains(imported)[0][3]) == 32
    assert "train K3 at 东湖" in caplog.text
