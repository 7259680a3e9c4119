import re
from datetime import date

import pytest

import capopt
from capopt.formats.timetables.gtfs import feed as feed_module
from tests.importing.feeds import CALENDAR, FAST, LOCAL, STOPS, feed, points, starts, trains, zipped

BOTH = [
    ("07:00", "Aton", "Deeport", [10, 18, 10], {"Beeford": 0, "Ceeham": 2}),
    ("08:00", "Aton", "Deeport", [5, 10, 5], {}),
]


@pytest.fixture
def read(tmp_path):
    def run(files, first="Aton", last="Deeport", **options):
        return capopt.import_timetable(zipped(tmp_path, files), first, last, **options)

    return run


def km(imported):
    return [point.km for point in imported.instance.line.points]


def test_passing_times_go_by_distance(read):
    imported = read(feed(LOCAL, FAST))
    assert trains(imported) == BOTH
    assert km(imported) == pytest.approx([0, 10, 30, 40], abs=0.05)
    assert {"run", "km", "headway"} <= {each.key for each in imported.assumptions}


def test_a_folder_reads_like_a_zip(read, write):
    (folder,) = {write(f"feed/{name}", text).parent for name, text in feed(LOCAL, FAST).items()}
    assert capopt.import_timetable(folder, "a", "d").instance == read(feed(LOCAL, FAST)).instance


def _header(text, change):
    header, rest = text.split("\n", 1)
    return f"{change(header)}\n{rest}"


SAVED = {
    "byte-order mark": lambda name, text: (name, text.encode("utf-8-sig")),
    "utf-16": lambda name, text: (name, text.encode("utf-16")),
    "padded": lambda name, text: (name, text.replace(",", " ,  ")),
    "semicolons": lambda name, text: (name, text.replace(",", ";")),
    "capitals": lambda name, text: (name.upper(), _header(text, str.upper)),
    "doubled returns": lambda name, text: (name, text.replace("\n", "\r\r\n")),
    "empty rows": lambda name, text: (name, text.replace("\n", "\n,,,\n\n")),
    "by a data frame": lambda name, text: (name, re.sub(r"(?<=,)(\d+)(?=[,\n])", r"\1.0", text)),
    "title": lambda name, text: (name, f"Spring timetable\n{text}"),
    "in a folder": lambda name, text: (f"export/gtfs/{name}", text),
    "rows in any order": lambda name, text: (
        name,
        "\n".join(text.splitlines()[:1] + text.splitlines()[:0:-1]),
    ),
}


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
@pytest.mark.parametrize("head_bytes", [200, 2**20], ids=["streamed", "whole"])
def test_however_it_was_saved_it_is_the_same_instance(read, save, head_bytes, monkeypatch):
    plain = read(feed(LOCAL, FAST)).instance
    monkeypatch.setattr(feed_module, "_HEAD_BYTES", head_bytes)
    assert read(dict(save(*each) for each in feed(LOCAL, FAST).items())).instance == plain


def test_stray_folders_are_ignored(read):
    strays = {"__MACOSX/stop_times.txt": b"\0\5", "old/stop_times.txt": "x", "old/stops.txt": "y"}
    assert trains(read(strays | feed(LOCAL, FAST))) == BOTH


HOLIDAY = "service_id,date,exception_type\nweek,20300101,2\nend,20300101,1\n"


@pytest.mark.parametrize(
    ("day", "expected"),
    [("2030-01-02", ["07:00", "08:00"]), ("20300105", ["09:00"]), (date(2030, 1, 1), ["09:00"])],
)
def test_the_calendar_and_its_exceptions_pick_the_trains(read, day, expected):
    files = feed(LOCAL, FAST, "fast end a=09:00 d=09:20", calendar_dates=HOLIDAY)
    assert starts(read(files, date=day)) == expected


def test_with_no_date_it_takes_an_ordinary_weekday_and_says_which(read):
    odd_days = HOLIDAY + "week,20300102,2\nend,20300103,1\n"
    imported = read(feed(LOCAL, FAST, "fast end a=09:00 d=09:20", calendar_dates=odd_days))
    assert (imported.day, trains(imported)) == (date(2030, 1, 9), BOTH)
    assert "Wednesday 2030-01-09" in imported.notes[0]


def test_a_feed_may_have_exceptions_alone(read):
    dates = "service_id,date,exception_type\nweek,20300107,1\n"
    assert read(feed(LOCAL, calendar=None, calendar_dates=dates)).day == date(2030, 1, 7)


def test_platforms_belong_to_their_parent_station(read):
    stops = STOPS.replace("stop_lon", "stop_lon,parent_station") + "b1,One,0,1.09,b\nb2,Two,,,b\n"
    trips = ("local week a=07:00 b1=07:10 d=07:40", "local week a=08:00 b2=08:10 d=08:40")
    imported = read(feed(*trips, stops=stops), first="b2")
    assert (points(imported), starts(imported)) == (["Beeford", "Deeport"], ["07:10", "08:10"])


def test_a_stop_for_each_direction_is_one_station(read):
    stops = STOPS + "m1,Mill Northbound,0,1.2\nm2,Mill Southbound,0.001,1.2\n"
    trips = ("local week a=07:00 m1=07:10 d=07:40", "local week d=08:00 m2=08:10 a=08:40")
    imported = read(feed(*trips, stops=stops), both_directions=True)
    assert points(imported) == ["Aton", "Mill", "Deeport"]


def test_far_namesakes_must_be_told_apart_by_id(read):
    files = feed(LOCAL, "local week far=07:00 e=07:30", stops=STOPS + "far,Aton,1,2\n")
    with pytest.raises(capopt.InputError, match=r"Aton \(id a\), Aton \(id far\)"):
        read(files)
    assert starts(read(files, first="a")) == ["07:00"]


@pytest.mark.parametrize("arrival", ["24:10", "00:10"])
def test_times_run_on_past_midnight(read, arrival):
    imported = read(feed(f"fast week a=23:50 d={arrival}", "fast week a=25:00 d=25:20"))
    (fast,) = imported.instance.classes
    assert (fast.journey_s, starts(imported)) == (1200, ["23:50", "25:00"])


def test_a_blank_time_is_still_a_stop(read):
    files = feed("local week a=07:00 b= c=07:30 d=07:40")
    assert trains(read(files))[0][3:] == ([10, 20, 10], {"Beeford": 0, "Ceeham": 0})
    assert starts(read(files, first="Beeford")) == ["07:10"]


def test_a_row_with_no_boarding_is_a_passing_time_unless_the_train_stands(read):
    files = feed("fast week a=07:00 b=07:07! c=07:15/07:18! d=07:25")
    assert trains(read(files))[0][3:] == ([7, 8, 7], {"Ceeham": 3})


def test_frequencies_repeat_a_trip_until_their_end(read):
    every = "trip_id,start_time,end_time,headway_secs\nt1,06:00:00,07:00:00,1200\n"
    files = feed(LOCAL, frequencies=every + "t1,07:00:00,07:31:00,1800\n")
    assert starts(read(files, first="Beeford")) == ["06:10", "06:30", "06:50", "07:10", "07:40"]


def test_buses_are_left_out_beside_trains_and_taken_where_there_are_none(read):
    bus = "bus week a=09:00 d=09:55"
    assert starts(read(feed(LOCAL, bus))) == ["07:00"]
    assert starts(read(feed(LOCAL, bus), routes=["local", "BUS"])) == ["07:00", "09:00"]
    assert starts(read(feed(bus))) == ["09:00"]


@pytest.mark.parametrize("unit_km", [1, 0.001, 1.609344, 0.0003048])
def test_the_unit_of_shape_dist_traveled_is_worked_out(read, unit_km):
    rows = "trip_id,departure_time,stop_id,stop_sequence,shape_dist_traveled\n"
    for rank, (stop, along_km) in enumerate(zip("abcd", (5, 16, 39, 50), strict=True)):
        rows += f"t1,07:{rank}0:00,{stop},{rank},{along_km / unit_km}\n"
    assert km(read(feed(LOCAL, stop_times=rows))) == [0, 11, 34, 45]


def test_a_shape_gives_the_length_of_a_curve(read):
    shape = "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\n"
    shape += "line,0,1,1\nline,0.06,1.045,2\nline,0,1.36,10\nline,0,1.09,3\n"
    # Two sides of 0.075 degrees in place of 0.09.
    assert km(read(feed(LOCAL, shapes=shape))) == pytest.approx([0, 16.7, 36.7, 46.7], abs=0.05)


def test_two_calls_in_one_minute_keep_the_journey_time(read):
    (train,) = trains(read(feed("local week a=07:00 b=07:00 c=07:05 d=07:09")))
    assert train[3] == [0.5, 4.5, 4]


@pytest.mark.parametrize(
    ("files", "words"),
    [
        (feed("fast week a=07:00 d=7h20"), 'stop_times.txt:3: "7h20:00" is not a clock time'),
        (feed("fast week a=07:00 q=07:20"), 'stop_times.txt:3: stop "q" is not in stops.txt'),
        (feed("fast week a=07:00 d=06:50"), 'trip "t1" runs back in time: 06:50:00 at "Deeport"'),
        (feed(FAST, stops=None), "the feed has no stops.txt"),
        (feed(FAST, stop_times=None), "not a GTFS feed"),
        (
            feed(FAST, trips="trip_id,route_id\n"),
            "trips.txt:1: there is no column service_id",
        ),
        (feed(FAST, calendar=CALENDAR.replace("20300101", "01/02/2030")), "day or the month first"),
    ],
)
def test_a_fault_is_named_with_its_place(read, files, words):
    with pytest.raises(capopt.InputError) as error:
        read(files)
    assert words in str(error.value)


def test_a_date_without_service_names_the_days_that_the_feed_covers(read):
    with pytest.raises(capopt.InputError, match="covers 2030-01-01 to 2030-03-31"):
        read(feed(FAST), date="2031-01-01")


def test_a_feed_past_the_limit_is_refused(read, monkeypatch):
    monkeypatch.setattr(feed_module, "MAX_UNPACKED_BYTES", 100)
    with pytest.raises(capopt.InputError, match="above the limit"):
        read(feed(FAST))


def test_a_zip_that_is_cut_short_is_refused(tmp_path):
    path = zipped(tmp_path, feed(FAST))
    path.write_bytes(path.read_bytes()[:300])
    with pytest.raises(capopt.InputError, match="damaged or cut short"):
        capopt.import_timetable(path, "a", "d")
