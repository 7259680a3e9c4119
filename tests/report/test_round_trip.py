"""`capopt import` reads an exported timetable back."""

import pytest

import capopt
from capopt.railway.durations import parse_clock
from tests.report import cases


def journeys(instance):
    """Each train's start, route and time from start to end."""
    return sorted(
        (start_s, [instance.line.points[place].id for place in each.route], each.journey_s)
        for each in instance.classes
        for start_s in each.departs_s
    )


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize("case", [cases.overtaking, cases.hostile, cases.single_track])
def test_every_train_comes_back_with_its_start_route_and_journey(tmp_path, case, suffix):
    result, path = case(), tmp_path / f"timetable.{suffix}"
    capopt.save(result, path, roll_out=("23:30", "25:00"))
    first, *_, last = result.instance.line.index
    both = result.trains_per_hour_by_direction is not None
    capopt.import_timetable(
        path, first, last, both_directions=both, headway_s=180, out=tmp_path / "back.yaml"
    )
    assert journeys(capopt.load(tmp_path / "back.yaml")) == sorted(
        (start_s, [call.point for call in train.times], train.times[-1].arrive_s - train.start_s)
        for train in result.trains
        for start_s in range(
            parse_clock("23:30") + train.start_s, parse_clock("25:00"), result.cycle_s
        )
    )
