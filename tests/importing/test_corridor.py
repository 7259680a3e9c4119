import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

import capopt
from capopt.railway.durations import format_clock
from tests.importing.feeds import FAST, LOCAL, feed, points, starts, trains, zipped

LINE = ["Aton", "Beeford", "Ceeham", "Deeport"]
NORTH = "fast week a=09:00 x=09:15 y=09:30 d=09:45 e=09:55"
BACK = "local week d=07:19 c=07:28/07:30 b=07:48 a=07:58"
OVERTAKEN = "local week a=07:50 b=08:00/08:09 c=08:27 d=08:37"


@pytest.fixture
def read(tmp_path):
    def run(*trips, first="Aton", last="Deeport", **options):
        return capopt.import_timetable(zipped(tmp_path, feed(*trips)), first, last, **options)

    return run


def loops(imported):
    line = imported.instance.line
    pairs = {each.id: (each.loops_forward, each.loops_backward) for each in line.points}
    return {name: pair for name, pair in pairs.items() if any(pair)}


@pytest.mark.parametrize(("typed", "meant"), [("Deport", "Deeport"), ("cee", "Ceeham")])
def test_a_near_miss_gets_a_suggestion(read, typed, meant):
    with pytest.raises(capopt.InputError, match=f'Did you mean "{meant}"'):
        read(LOCAL, last=typed)


def test_the_wrong_direction_says_so(read):
    with pytest.raises(capopt.InputError, match="Swap `first` and `last`"):
        read(BACK)


def test_trains_on_part_of_the_corridor_are_kept(read):
    imported = read(LOCAL, "local week x=06:00 c=06:20 d=06:30 e=06:40")
    assert trains(imported)[0] == ("06:20", "Ceeham", "Deeport", [10], {})


def test_a_station_that_only_a_short_train_serves_is_a_point(read):
    imported = read(FAST, "local week a=07:00 b=07:10", "local week a=06:00 x=06:20")
    assert (points(imported), starts(imported)) == (
        ["Aton", "Beeford", "Deeport"],
        ["07:00", "08:00"],
    )


def test_trains_that_skip_different_stops_share_one_line(read, write):
    imported = read("fast week a=07:00 b=07:08 d=07:30", "fast week a=08:00 c=08:22 d=08:30")
    assert points(imported) == LINE
    table = ",1,2\nAton,7:00,8:00\nBeeford,7:08,\nCeeham,,8:22\nDeeport,7:30,8:30"
    assert points(capopt.import_timetable(write("t.csv", table), "Aton", "Deeport")) == LINE


def test_a_slow_branch_between_the_rows_of_a_table_is_not_the_line(write):
    table = ",1,2,3\nAton,7:00,8:00,9:00\nBeeford,7:08,,9:08\nWye,,8:40,\nDeeport,7:30,9:10,9:30"
    imported = capopt.import_timetable(write("t.csv", table), "Aton", "Deeport")
    assert points(imported) == ["Aton", "Beeford", "Deeport"]


def test_the_line_may_need_a_change_of_trains(read):
    imported = read("local week a=07:00 b=07:10 c=07:30", "local week c=08:00 d=08:10")
    assert (points(imported), starts(imported)) == (LINE, ["07:00", "08:00"])


def test_without_via_the_busiest_way_is_taken_and_the_other_is_named(read, caplog):
    imported = read(LOCAL, OVERTAKEN, NORTH)
    assert (points(imported), starts(imported)) == (LINE, ["07:00", "07:50", "09:00"])
    assert "another branch, by Exbury, Wye" in caplog.text
    assert "another branch" in imported.text


def test_via_settles_the_branch(read, caplog):
    north = read(LOCAL, LOCAL, NORTH, via=["Wye"])
    assert (points(north), starts(north)) == (["Aton", "Exbury", "Wye", "Deeport"], ["09:00"])
    assert starts(read(LOCAL, NORTH, via=["b"])) == ["07:00"]
    assert not caplog.text


def test_a_train_that_passes_an_end_is_pointed_out(read, caplog):
    assert starts(read(LOCAL, FAST, last="Ceeham")) == ["07:00"]
    assert 'may pass "Ceeham" without a call' in caplog.text


@pytest.mark.parametrize(
    ("between", "expected", "hours"),
    [
        (("07:00", "08:00"), ["07:00"], 1),
        (("23:00", "01:00"), ["24:30"], 2),
        (("00:00", "07:30"), ["00:30", "07:00"], 7.5),
    ],
)
def test_between_picks_the_trains_and_sets_the_period(read, between, expected, hours):
    imported = read(LOCAL, FAST, "fast week a=24:30 d=24:50", between=between)
    assert (starts(imported), imported.instance.period_s) == (expected, hours * 3600)


def test_trains_with_one_pattern_form_a_class_and_near_ones_merge_on_request(read):
    trips = (FAST, "fast week a=09:00 d=09:20", "fast week a=10:00 d=10:21", LOCAL)
    assert read(*trips).instance.counts == {"Fast": 2, "Local": 1, "Fast-2": 1}
    assert read(*trips, merge_s=59).instance.counts["Fast"] == 2
    merged = read(*trips, merge_s=60).instance
    assert (merged.counts, merged.classes[0].journey_s) == ({"Fast": 3, "Local": 1}, 1200)


def test_a_loop_is_proposed_where_a_train_is_overtaken(read):
    imported = read(OVERTAKEN, FAST, BACK, both_directions=True)
    assert loops(imported) == {"Beeford": (1, 0)}
    waits_s = {each.id: each.max_wait_s for each in imported.instance.classes}
    assert waits_s == {"Local": 360, "Fast": 0, "Local-back": 0}
    assert "# loops assumed" in imported.text


def test_a_loop_is_proposed_where_trains_cross_on_single_track(read):
    assert loops(read(LOCAL, BACK, both_directions=True, tracks=1)) == {"Ceeham": (1, 1)}
    assert not loops(read(LOCAL, BACK, both_directions=True))


def test_what_is_given_is_not_marked_as_assumed(read):
    imported = read(LOCAL, headway_s=150, tracks=2, max_wait_s=300)
    assert {each.key for each in imported.assumptions} == {"clearing", "line_type", "loops", "km"}
    assert "headway: 2.5\n" in imported.text
    assert "headway: 3  # assumed\n" in read(LOCAL).text


def test_from_a_feed_to_the_trains_that_still_fit(cli, tmp_path):
    source, file = zipped(tmp_path, feed(LOCAL, FAST)), tmp_path / "peak.yaml"
    copy = file.with_suffix(".json")
    corridor = ("--from", "aton", "--to", "d", "--between", "07:00", "09:00")
    made = cli("import", source, *corridor, "-o", file, "-o", copy)
    assert made.code == 0
    assert "Assumed" in made.out
    assert capopt.load(copy).classes == capopt.load(file).classes
    assert "assumed: headway" in capopt.load(copy).name
    # 3 minutes behind the fast train, and 3 + 20 behind the local.
    assert json.loads(cli("compress", file, "--json").out)["worst"]["occupied_s"] == 26 * 60
    fitted = cli("maximize", file, "--grow", "Fast", "--workers", 1, "--time-limit", 20, "--json")
    assert json.loads(fitted.out)["counts"] == {"Local": 1, "Fast": 32}


def test_list_shows_what_a_source_holds(cli, tmp_path):
    source = zipped(tmp_path, feed(LOCAL, FAST))
    listed = json.loads(cli("import", source, "--list", "--json").out)
    assert listed["stops"][0] == {"id": "a", "name": "Aton", "trains": 2}
    assert [route["name"] for route in listed["routes"]] == ["Fast", "Local"]
    assert "Beeford" in cli("import", source, "--list").out


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--tracks", "3"), "Write 1 or 2"),
        (("--headway", "0"), "at least 1 s"),
        (("--between", "7", "9"), "not a clock time"),
        (("--between", "12:00", "13:00"), "They run from 07:00"),
        (("--date", "03/04/2030"), "day or the month first"),
        (("--sheet", "Down"), "does not apply to a GTFS feed"),
        (("--route", "Locale"), 'Did you mean "Local"'),
        (("-o", "line.txt"), "Use .yaml or .json"),
    ],
)
def test_a_bad_option_is_refused_and_nothing_is_written(cli, tmp_path, options, words):
    source, file = zipped(tmp_path, feed(LOCAL)), tmp_path / "line.yaml"
    run = cli("import", source, "--from", "a", "--to", "d", "-o", file, *options)
    assert (run.code, run.out, file.exists()) == (2, "", False)
    assert words in run.err


_NAMES = ["NO", "007", "a: b", "#1", 'say "x"', "천안, 아산", "[y]", "null", "1e3", "it's", "*z"]
_HOPS = st.lists(st.tuples(st.integers(0, 900), st.booleans()), min_size=4, max_size=4)


@given(st.permutations(_NAMES), st.lists(_HOPS, min_size=1, max_size=4))
def test_any_names_and_seconds_survive_the_file(tmp_path, names, runs):
    columns, journeys_s = [], []
    for hour, hops in enumerate(runs, 7):
        clock_s, column = hour * 3600, [f"{hour}:00:00"]
        for step, (takes_s, calls) in enumerate(hops):
            clock_s += takes_s + 60 * (step == 3)
            column.append(format_clock(clock_s) if calls or step == 3 else "")
        columns.append(column)
        journeys_s.append(clock_s - hour * 3600)
    rows = [["Station", "km", *(f"t{n}" for n in range(len(runs)))]]
    rows += [[names[at], str(at * at), *(each[at] for each in columns)] for at in range(5)]
    quoted = (",".join('"' + cell.replace('"', '""') + '"' for cell in row) for row in rows)
    (tmp_path / "t.csv").write_text("\n".join(quoted), encoding="utf-8")
    capopt.import_timetable(tmp_path / "t.csv", names[0], names[4], out=tmp_path / "t.yaml")
    instance = capopt.load(tmp_path / "t.yaml")
    assert {point.id for point in instance.line.points} <= set(names)
    kept_s = [each.journey_s for each in instance.classes for _ in each.departs_s]
    assert sorted(kept_s) == sorted(journeys_s)
