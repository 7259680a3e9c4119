import json
from dataclasses import replace
from itertools import count, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import capopt
from capopt.formulas.banverket import banverket_band
from capopt.railway.checker import conflicts
from capopt.railway.timetable import Call, Timetable, Train

ALTERNATING = """\
headway: 3
points: [{id: A}, {id: B}]
trains:
  - {id: fast, run: [20], departs: ["07:00", "07:20", "07:40"]}
  - {id: slow, run: [30], departs: ["07:05", "07:25", "07:45"]}
"""


def compress(trains, points="ABC", loops="", **keys):
    line = [{"id": point, "loops": int(point in loops)} for point in points]
    return capopt.compress(capopt.load({"headway": 3, "points": line, "trains": trains, **keys}))


def train(name, run, *departs, route="", **keys):
    ends = dict(zip(("from", "to"), route, strict=False))
    return {"id": name, "run": run, "departs": list(departs), **ends, **keys}


def occupied(result):
    return [(each.name, each.direction, each.occupied_s / 60) for each in result.sections]


def test_alternating_trains_pay_the_speed_difference_each_time(cli, write):
    file = write("line.yaml", ALTERNATING)
    result = json.loads(cli("compress", file, "--json").out)
    # Three times 3 minutes behind the fast train and 3 + 10 behind the slow one.
    (section,) = result["sections"]
    assert (section["from"], section["to"], section["occupied_s"]) == ("A", "B", 48 * 60)
    assert section["occupancy"] == 0.8
    assert section["consumption"] == result["headline"] == pytest.approx(0.8 / 0.75)
    assert section["band"] == banverket_band(0.8)
    shown = cli("compress", file)
    assert shown.code == 0
    assert all(words in shown.out for words in ("A - B", "48 min", "80%", "107%", "over the"))


@pytest.mark.parametrize(("period", "limit"), [("4h", 0.75), ("241", 0.6)])
def test_the_peak_limit_holds_up_to_four_hours(period, limit):
    result = compress([train("x", [5, 5], "07:00")], period=period)
    assert result.limit == limit
    assert result.headline == pytest.approx(180 / result.instance.period_s / limit)


def test_banverket_counts_the_hours_of_operation_of_a_day():
    result = compress([train("x", [5, 5], "05:00", "11:00", "18:00", "25:00")], period="24h")
    assert result.worst.banverket_ratio == pytest.approx(12 / (0.8 * 18 * 60))


def test_the_line_splits_where_a_train_leaves():
    result = compress([train("x", [5, 5], "07:00"), train("y", [9], "07:30", route="AB")])
    assert occupied(result) == [("A - B", "forward", 10), ("B - C", "forward", 3)]
    assert result.worst.name == "A - B"


@pytest.mark.parametrize(("slow", "fast"), [("07:00", "07:09"), ("07:55", "07:04")])
def test_the_line_splits_at_an_overtake_wherever_the_period_begins(slow, fast):
    trains = [train("slow", [10, 12], slow, stops={"B": 8}), train("fast", [5, 5], fast)]
    assert occupied(compress(trains)) == [("A - B", "forward", 11), ("B - C", "forward", 13)]


def test_the_ends_of_a_peak_do_not_overtake_each_other_on_open_line():
    trains = [train("slow", [20, 20], "07:55"), train("fast", [10, 10], "07:00")]
    result = compress(trains)
    assert occupied(result) == [("A - C", "forward", 26)]
    assert result.too_close[0].follower == "fast 07:00 (next period)"


def test_each_direction_of_double_track_stands_alone():
    result = compress([train("x", [5, 5], "07:00"), train("y", [5, 5], "07:00", route="CA")])
    assert occupied(result) == [("A - C", "forward", 3), ("C - A", "backward", 3)]


def test_single_track_splits_where_trains_cross():
    trains = [
        train("down", [8, 11], "07:03", stops={"B": 2}),
        train("up", [11, 8], "07:00", route="CA", stops={"B": 2}),
    ]
    result = compress(trains, loops="B", tracks=1)
    assert occupied(result) == [("A - B", "both", 18), ("B - C", "both", 24)]
    assert not result.too_close


def test_single_track_without_a_crossing_is_one_section():
    trains = [train("down", [8, 11], "07:00"), train("up", [11, 8], "07:30", route="CA")]
    assert occupied(compress(trains, loops="B", tracks=1)) == [("A - C", "both", 40)]


def test_a_long_headway_binds_past_the_train_between():
    trains = [train("x", [5, 5], "07:00"), train("y", [5, 5], "07:30")]
    assert compress(trains, headways={"x": {"x": 10}}).worst.occupied_s == 600


@pytest.mark.parametrize(("loops", "minutes"), [("", 20), ("B", 10)])
def test_a_long_dwell_holds_the_station_track(loops, minutes):
    trains = [train("x", [5, 5], "07:00", "07:30", stops={"B": 9})]
    assert compress(trains, loops=loops).worst.occupied_s == minutes * 60


def test_trains_closer_than_the_headway_are_listed_once():
    result = compress([train("x", [5, 6], "07:00"), train("y", [5, 5], "07:02:30")])
    (pair,) = result.too_close
    assert (pair.leader, pair.follower, pair.first) == ("x 07:00", "y 07:02:30", "B")
    assert (pair.apart_s, pair.needs_s) == (90, 180)


def test_conflicts_come_first_in_the_headline_and_consumption_is_a_share_of_the_limit(cli, write):
    file = write("line.yaml", ALTERNATING.replace("[30]", "[33]"))
    shown = " ".join(cli("compress", file).out.split())
    assert "or 95%. That is over the UIC 406 limit of 75%, and uses 127% of it" in shown
    assert shown.index("3 conflicts") < shown.index("The worst section")
    assert "conflict" not in cli("compress", write("line.yaml", ALTERNATING)).out


def test_under_absolute_block_a_train_holds_its_longest_section():
    result = compress([train("x", [5, 9], "07:00", "07:08")], block="absolute")
    assert result.worst.occupied_s == 2 * (9 + 1) * 60
    assert [(each.rule, each.first, each.apart_s) for each in result.too_close] == [
        ("absolute block", "B", -60)
    ]


def test_a_station_headway_goes_by_who_stops():
    trains = [train("slow", [5, 5], "07:00", stops={"B": 0}), train("fast", [5, 5], "07:04")]
    result = compress(trains, station_headways={"depart-pass": 6})
    assert result.worst.occupied_s == (6 + 3) * 60
    assert [each.rule for each in result.too_close] == ["depart-pass headway"]


def _closed(*windows, first="A"):
    return [{"from": first, "to": "C", "between": list(window)} for window in windows]


@pytest.mark.parametrize(
    "windows", [[("07:30", "07:50")], [("07:30", "07:45"), ("07:40", "07:50")]]
)
def test_a_closure_is_occupied_time_and_the_last_train_must_clear_it(windows):
    result = compress([train("x", [5, 5], "07:00", "07:10")], closures=_closed(*windows))
    assert (result.worst.trains, result.worst.closed_s) == (2, 20 * 60)
    # The second train 3 minutes behind the first, 10 until it is clear, and the closure.
    assert (result.worst.occupied_s, result.too_close) == ((3 + 10 + 20) * 60, ())


def test_a_closure_splits_the_line_and_names_the_trains_that_run_in_it():
    closures = _closed(("07:55", "08:20"), first="B")
    result = compress([train("x", [5, 5], "07:10", "07:30")], closures=closures)
    assert occupied(result) == [("A - B", "forward", 6), ("B - C", "forward", 33)]
    assert [(each.rule, each.follower) for each in result.too_close] == [("closure", "x 07:10")]


def test_a_train_that_may_run_slower_is_compressed_as_it_runs_today():
    trains = [train("x", [5, 5], "07:00", max_slowing=100, max_wait=9), train("y", [9, 9], "07:30")]
    result = compress(trains)
    assert (result.worst.occupied_s, "may run slower: x" in result.notes[0]) == (14 * 60, True)


def test_a_gap_table_is_one_section():
    classes = [{"id": "a", "departs": ["07:00"]}, {"id": "b", "departs": ["07:04"]}]
    gaps = {"a": {"b": 5}, "b": {"a": 7}}
    result = capopt.compress(capopt.load({"trains": classes, "headways": gaps}))
    assert result.worst.occupied_s == 720
    assert [pair.apart_s for pair in result.too_close] == [240]


def test_what_is_left_out_or_folded_is_said():
    result = compress([train("x", [5, 5], "07:00", "09:10"), train("freight", [9, 9])])
    assert "no departs: freight" in result.notes[0]
    assert "raise period" in result.notes[1]


def test_without_departs_there_is_nothing_to_compress(cli, write):
    file = write("line.yaml", "headway: 3\npoints: [{id: A}, {id: B}]\ntrains: [{id: x, run: [5]}]")
    run = cli("compress", file)
    assert run.code == 2
    assert "line.yaml: no train class has departs" in run.err


def _timed(each, start_s):
    calls, clock_s = [], start_s
    for place, dwell_s, run_s in zip(each.route, each.dwell_s, [*each.run_s, 0], strict=True):
        calls.append(Call("ABC"[place], clock_s, clock_s + (dwell_s or 0)))
        clock_s += (dwell_s or 0) + run_s
    return Train(each.id, each.id, start_s, tuple(calls))


_EVENT_PAIRS = [
    "depart-depart", "depart-pass", "pass-depart", "pass-pass",
    "arrive-arrive", "arrive-pass", "pass-arrive",
]  # fmt: skip
_SECONDS = st.integers(1, 4)


@given(
    st.lists(
        st.tuples(_SECONDS, _SECONDS, st.integers(0, 4), st.booleans()), min_size=1, max_size=3
    ),
    st.sampled_from([1, 2]),
    st.integers(1, 9),
    st.sampled_from(["headway", "absolute"]),
    st.dictionaries(st.sampled_from(_EVENT_PAIRS), st.integers(1, 7).map("{}s".format), max_size=3),
)
def test_the_occupied_time_is_the_least_cycle_that_the_checker_accepts(
    shapes, tracks, own_gap, block, by_event
):
    """With no loop the order cannot change, so every way to place the trains can be tried."""
    trains = [
        train(
            f"t{rank}",
            [f"{one}s", f"{other}s"],
            f"07:{10 * rank:02}",
            route="CA" if back and tracks == 1 else "AC",
            stops={"B": f"{dwell}s"} if dwell else {},
        )
        for rank, (one, other, dwell, back) in enumerate(shapes)
    ]
    gaps = {"t0": {"t0": f"{own_gap}s"}}
    rules = {"headways": gaps, "block": block, "station_headways": by_event}
    result = compress(trains, tracks=tracks, headway="2s", clearing="1s", **rules)
    instance = replace(result.instance, source=None)

    def fits(cycle_s):
        for later in product(range(1, cycle_s), repeat=len(trains) - 1):
            if list(later) == sorted(later):
                timed = tuple(map(_timed, instance.classes, (0, *later)))
                if not conflicts(instance, Timetable(cycle_s, timed)):
                    return True
        return False

    assert result.worst.occupied_s == next(filter(fits, count(1)))
