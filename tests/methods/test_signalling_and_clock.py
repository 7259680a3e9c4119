"""The methods and bounds under rules 9 to 13, and on single track."""

import pytest
from pytest import approx

import capopt

FAST, SLOW = {"id": "fast", "run": [5, 5]}, {"id": "slow", "run": [8, 12]}
BACK = {"id": "back", "from": "C", "to": "A", "run": [6, 6]}


def estimated(*trains, **keys):
    points = [{"id": "A"}, {"id": "B"}, {"id": "C"}]
    return capopt.estimate(capopt.load({"headway": 3, "points": points, "trains": trains} | keys))


def minutes(estimate, method_id):
    return estimate.row(method_id).cycle_s / 60


def test_on_single_track_each_direction_needs_a_turn():
    # Two fast trains a headway apart, 10 + 1 minutes to clear; then 12 + 1 for the way back.
    estimate = estimated(FAST | {"count": 2}, BACK, tracks=1)
    assert minutes(estimate, "single-track-turns") == 3 + 11 + 13


def test_under_absolute_block_every_train_has_the_longest_section_to_itself():
    estimate = estimated(SLOW | {"count": 9}, BACK, tracks=1, block="absolute")
    assert minutes(estimate, "single-track-turns") == 9 * (12 + 1) + (6 + 1)


def test_absolute_block_replaces_the_headway_in_bounds_and_estimates():
    estimate = estimated(SLOW | {"count": 4}, block="absolute")
    assert minutes(estimate, "aggregate-grouped") == minutes(estimate, "aggregate-worst") == 4 * 13
    assert estimate.row("uic405").practical_per_day == approx(1440 / (1.67 * 13 + 0.25))
    assert "absolute block" in {e.id: e.lacks for e in estimate.inapplicable}["korail-one-kind"]


def test_under_absolute_block_a_follower_gains_nothing_on_the_last_section():
    # The fast train enters B - C 13 minutes after the slow one, having gained 3 minutes by then.
    assert minutes(estimated(FAST, SLOW, block="absolute"), "aggregate-worst") == 13 + 3 + 6


def test_station_headways_count_only_between_events_that_can_occur():
    table = {"pass-pass": 7, "depart-pass": 20, "pass-depart": 20}
    estimate = estimated(FAST | {"count": 2}, station_headways=table)
    assert minutes(estimate, "aggregate-grouped") == minutes(estimate, "korail-one-kind") == 14


@pytest.mark.parametrize(("max_wait", "delta"), [(0, 10), (4, 6), (30, 5)])
def test_running_slower_shrinks_delta_as_far_as_max_wait_allows(max_wait, delta):
    estimate = estimated(FAST | {"max_slowing": 50, "max_wait": max_wait}, SLOW)
    assert minutes(estimate, "aggregate-cyclic") == 2 * 3 + delta


@pytest.mark.parametrize(("second", "bounds"), [("07:01", 0), ("07:03", 2)])
def test_no_bound_is_given_if_fixed_trains_break_the_headway(second, bounds):
    estimate = estimated(FAST | {"departs": ["07:00", second], "keep_within": 0})
    assert sum(row.kind == "bound" for row in estimate.methods) == bounds


def test_closures_come_off_an_estimates_day_once_where_they_overlap():
    closures = [
        {"from": "A", "to": "C", "between": ["23:00", "07:00"]},
        {"from": "B", "to": "C", "between": ["05:00", "11:00"]},
    ]
    row = estimated(FAST, period="24h", closures=closures).row("korail-one-kind")
    assert (row.trains_per_hour, row.trains_per_day, row.practical_per_day) == (20, 240, 240)
