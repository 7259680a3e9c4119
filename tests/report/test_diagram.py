"""What the pictures show, read from the marks that they are drawn with."""

from dataclasses import replace
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

import capopt
from capopt.railway.checker import conflicts
from capopt.railway.timetable import Call, Timetable, Train
from capopt.report.charts.images import svg_of
from capopt.report.charts.lettering import spread, width_px, wrapped
from capopt.report.pictures import pictures
from capopt.results.verification import Checked, Verification
from tests.report import cases


def rows(picture, name):
    return next(data["values"] for data in picture.spec["data"] if data["name"] == name)


def chief(answer):
    return next(pictures(answer))


def verified(result, trains):
    timetable = Timetable(result.cycle_s, tuple(trains))
    found = tuple(conflicts(result.instance, timetable))
    assert found
    return Verification(result.instance, (Checked("it", result.instance, timetable, found),))


def test_stations_stand_at_their_true_distances():
    top, middle, bottom = rows(chief(cases.overtaking()), "runs")[0]["ys"][::2]
    assert (middle - top) / (bottom - top) == pytest.approx(10 / 40)


def test_without_km_stations_are_spaced_by_running_time_and_the_caption_says_so():
    picture = chief(cases.single_track())
    top, middle, bottom = next(r for r in rows(picture, "runs") if r["train"] == "down-1")["ys"][
        ::2
    ]
    assert (middle - top) / (bottom - top) == pytest.approx(10 / 30, abs=0.001)
    assert "running time" in picture.caption


def test_every_copy_of_a_train_that_is_on_the_line_is_drawn():
    # slow-1 takes 36 minutes and repeats every 11, and the diagram covers its whole journey.
    runs = [run for run in rows(chief(cases.overtaking()), "runs") if run["train"] == "slow-1"]
    assert [run["times"][0] for run in runs] == [660 * laps for laps in range(-3, 4)]


def test_waits_overtakes_and_crossings_are_marked_where_they_happen():
    picture = chief(cases.overtaking())
    assert {(wait["t"] % 660, wait["until"] - wait["t"]) for wait in rows(picture, "waits")} == {
        (600, 360)
    }
    assert {ring["t"] % 660 for ring in rows(picture, "overtakes")} == {780 % 660}
    assert {mark["t"] % 2700 for mark in rows(chief(cases.single_track()), "crosses")} == {1200}


@pytest.mark.parametrize("laps", [0, -3, 5])
def test_the_chain_begins_in_the_shaded_cycle_whichever_cycle_it_was_found_in(laps):
    def moved(event):
        return event._replace(time_s=event.time_s + 660 * laps)

    result = cases.overtaking()
    links = [
        each._replace(start=moved(each.start), end=moved(each.end)) for each in result.chain.links
    ]
    picture = chief(replace(result, chain=replace(result.chain, links=tuple(links))))
    spans = {(each["t"], each["t2"]) for each in rows(picture, "chain")}
    assert spans == {(0, 600), (600, 780), (480, 780), (480, 660)}


def test_verify_draws_each_conflict_that_it_lists():
    result = cases.overtaking()
    verification = verified(result, [result.trains[0], cases.run(result.instance, "fast", 60)])
    drawn = [(spot["number"], spot["t"]) for spot in rows(chief(verification), "conflicts")]
    assert drawn == list(enumerate((each.time_s for each in verification.conflicts), 1))


def test_verify_draws_what_it_can_of_trains_that_do_not_belong_on_the_line():
    result = cases.overtaking()
    strays = [
        Train("ghost-1", "ghost", 90, (Call("A", 90, 90), Call("No", 95, 95), Call("C", 99, 99))),
        Train("fast-1", "fast", 0),
    ]
    picture = chief(verified(result, [result.trains[0], *strays]))
    assert picture.pens == {"slow": 1, "ghost": 2}
    assert "ghost-1" in svg_of(picture.spec)


def test_a_gap_table_shows_its_order_its_gaps_and_its_conflicts():
    result = cases.gap_table()
    strip = rows(chief(result), "order")
    assert [(cell["name"], cell.get("gap")) for cell in strip] == [
        ("a", "2"), ("b", "5"), ("a", "2"), ("b", "5"), ("a", None),
    ]  # fmt: skip
    early = [replace(train, start_s=60) if train.id == "b-1" else train for train in result.trains]
    gaps = rows(chief(verified(result, early)), "gaps")
    assert [cell["gap"] for cell in gaps] == ["1 (× 1)", "6", "2", "5"]


def test_a_gap_table_shows_a_flight_of_one_class_as_one_box():
    instance = cases.gap_table().instance.with_counts({"a": 5, "b": 1})
    trains = [Train(f"a-{rank + 1}", "a", 540 * rank) for rank in range(5)]
    result = cases.checked(instance, 2640, [*trains, Train("b-1", "b", 2280)])
    assert [(cell["name"], cell["gap"], cell["dash"]) for cell in rows(chief(result), "gaps")] == [
        ("5 × a, every 9 min", "2", []),
        ("b", "6", [3, 3]),
    ]


def test_a_picture_that_leaves_trains_out_says_so():
    assert "160 of its 10,000 trains" in chief(cases.gap_table(5_000)).caption
    points = [{"id": f"P{km}", "km": km} for km in range(40)]
    trains = [{"id": "t", "count": 2_000, "speed": 60}]
    instance = capopt.load({"headway": 2, "points": points, "trains": trains})
    runs = tuple(cases.run(instance, "t", 120 * rank, number=rank) for rank in range(2_000))
    picture = chief(
        replace(cases.gap_table(), instance=instance, timetable=Timetable(240_000, runs))
    )
    assert f"Only {len(rows(picture, 'runs')):,} trains are drawn" in picture.caption


@given(st.lists(st.floats(0, 500), min_size=1, max_size=40).map(sorted))
def test_station_names_never_overlap_and_move_only_if_they_must(places):
    moved = spread(places, 12)
    assert all(below - above > 11.999 for above, below in pairwise(moved))
    if all(below - above >= 12 for above, below in pairwise(places)):
        assert moved == pytest.approx(places)


@given(st.text("ab 천안W", max_size=200))
def test_wrapped_text_fits_and_loses_no_letter(text):
    lines = wrapped(text, 100)
    assert all(width_px(line) <= 100.001 for line in lines)
    assert "".join(lines).replace(" ", "") == text.replace(" ", "")
