"""What a window takes from a day, and which trains count once."""

import pytest

import capopt
from tests.importing.feeds import FAST, LOCAL, ROUTES, feed, starts, trains, zipped


@pytest.fixture
def read(tmp_path):
    def run(*trips, last="Deeport", files=(), **options):
        source = zipped(tmp_path, feed(*trips, **dict(files)))
        return capopt.import_timetable(source, "Aton", last, **options)

    return run


@pytest.mark.parametrize(
    ("day", "between", "expected"),
    [
        ("2030-01-04", ("23:00", "02:00"), ["24:30", "25:00"]),
        ("2030-01-05", ("00:00", "02:00"), ["00:30", "01:00"]),
        ("2030-01-07", ("00:00", "02:00"), ["01:30"]),
        ("2030-01-05", None, ["01:00", "25:30"]),
    ],
)
def test_a_window_goes_by_the_clock_and_a_whole_day_by_the_service_day(
    read, day, between, expected
):
    trips = ("fast week a=24:30 d=24:50", "fast end a=01:00 d=01:20", "fast end a=25:30 d=25:50")
    assert starts(read(*trips, date=day, between=between)) == expected


def test_a_train_that_joins_on_the_way_counts_with_those_that_it_runs_among(read):
    joining = ("local week c=07:05 d=07:15", "local week c=08:05 d=08:15")
    imported = read(LOCAL, *joining, between=("07:00", "08:00"))
    assert starts(imported) == ["07:00", "08:05"]
    assert "leaves out t2 at 07:05 and takes t3 at 08:05" in " ".join(imported.notes)


def test_with_the_whole_day_added_trains_keep_clear_of_those_outside_the_window(read, caplog):
    trips = ("local week a=06:55 b=07:05 d=07:35", "fast week a=07:30 d=07:50")
    between = ("07:00", "07:45")
    read(*trips, between=between)
    assert "t1 at 06:55" in caplog.text
    day = read(*trips, between=between, whole_day=True).instance
    # Behind the local, the first can leave at 07:18; then one every 3 minutes until 07:42.
    assert capopt.maximize(day, grow=["Fast"], workers=1).counts == {"Local": 1, "Fast": 9}


def test_coupled_trains_count_once_until_they_part(read):
    portion = "fast week a=07:00 b=07:10 c=07:28/07:35 d=07:45"
    imported = read(LOCAL, LOCAL, portion)
    assert [each[:3] for each in trains(imported)] == [
        ("07:00", "Aton", "Deeport"),
        ("07:35", "Ceeham", "Deeport"),
    ]
    assert "t2 with t1, t3 with t1" in " ".join(imported.notes)


def test_coupled_trains_count_once_after_they_join(read):
    imported = read(LOCAL, "fast week a=06:50 b=07:00 c=07:20/07:30 d=07:40")
    assert [each[:3] for each in trains(imported)] == [
        ("06:50", "Aton", "Ceeham"),
        ("07:00", "Aton", "Deeport"),
    ]


def test_a_rail_route_that_is_typed_as_a_bus_is_named(read):
    trips = ("local week a=07:00 b=07:10", "local week c=07:00 d=07:10", "bus week a=08:00 d=08:30")
    with pytest.raises(capopt.InputError, match=r"Bus \(bus\).*`routes`") as error:
        read(*trips)
    assert "no trains lead" not in str(error.value)
    assert starts(read(*trips, routes=["Bus"])) == ["08:00"]


@pytest.mark.parametrize("code", [4, 6, 1000, 1100, 1200, 1300, 1500, 1702])
def test_what_does_not_run_on_rails_is_never_taken_for_a_train(read, code):
    files = {"routes": f"{ROUTES}other,Other,{code}\n"}
    assert starts(read(LOCAL, "other week a=08:00 d=08:30", files=files)) == ["07:00"]
    with pytest.raises(capopt.InputError, match="Other"):
        read("other week a=08:00 d=08:30", files=files)


@pytest.mark.parametrize(
    ("trip", "words"),
    [
        ("fast none a=08:00 d=08:20", "service_id: none"),
        ("fast week a=08:00", "under two stops for these trips: t2"),
        ("fast week a=08:00 d=07:20", 'trip "t2" runs back in time'),
        ("fast week a=08:00 d=8h20", 'train "t2" has no time at its first or last call'),
    ],
)
def test_a_trip_that_is_left_out_is_named(read, caplog, trip, words):
    assert starts(read(LOCAL, trip)) == ["07:00"]
    assert words in caplog.text


@pytest.mark.parametrize(("exact", "is_assumed"), [("1", False), ("0", True), ("", True)])
def test_starts_that_a_feed_gives_only_by_their_interval_are_assumed(read, exact, is_assumed):
    every = f"trip_id,start_time,end_time,headway_secs,exact_times\nt1,6:00:00,7:00:00,1200,{exact}"
    imported = read(FAST, files={"frequencies": every})
    assert ("departs" in {each.key for each in imported.assumptions}) == is_assumed


def test_the_end_of_a_peak_has_no_conflict_with_its_own_beginning(read):
    imported = read(
        "fast week a=07:00 d=07:20",
        "local week a=07:58 b=08:08 d=08:38",
        between=("07:00", "08:00"),
    )
    assert capopt.compress(imported.instance).too_close == ()
