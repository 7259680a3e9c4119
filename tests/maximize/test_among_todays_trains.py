"""What fits among kept trains."""

import pytest

import capopt
from capopt.railway.checker import conflicts
from capopt.solvers.bounds.windows import ceilings
from capopt.solvers.budget import budgeted
from capopt.solvers.choice import Solver
from capopt.solvers.most_trains.growing import GREEDY
from capopt.solvers.most_trains.large import Adding
from capopt.solvers.most_trains.window_by_window import lower_ceilings
from capopt.solvers.portfolio import run_all
from capopt.studies.maximize.study import mix_search
from capopt.studies.maximize.view import view
from tests.maximize.test_answers import SEARCH, one_way
from tests.paths import INSTANCES

FAST = {"id": "fast", "run": [10], "count": 0, "max_count": "unlimited"}


def locals_at(*departs, **keys):
    return {"id": "local", "run": [20], "departs": list(departs)} | keys


@pytest.mark.parametrize("solver", ["auto", "greedy", "mip"])
@pytest.mark.parametrize(("keep_s", "fast"), [(0, 0), (None, (76 - 4 * 5 - 10) // 5)])
def test_kept_trains_leave_no_room_where_retimed_ones_would(solver, keep_s, fast):
    """A fast train needs 15 minutes behind a local, and 5 ahead of the next."""
    instance = one_way(locals_at("07:00", "07:19", "07:38", "07:57"), FAST, period=76)
    result = capopt.maximize(instance, keep_s=keep_s, solver=solver, workers=1)
    assert (result.status, result.counts["fast"]) == ("optimal", fast)
    assert ("--keep 0" in view(result).headline) == (keep_s is None)


@pytest.mark.parametrize(
    ("keys", "fast_keys", "most"),
    [
        # From 15 to 25 minutes after each local.
        ({}, {}, 6),
        ({}, {"between": ["07:21", "07:50"]}, 3),
        ({"closures": [{"from": "A", "to": "B", "between": ["07:50", "07:55"]}]}, {}, 4),
        # It enters 21 minutes after a local and 11 before the next, which leaves no time.
        ({"block": "absolute"}, {}, 0),
    ],
)
def test_the_windows_hold_just_as_many_trains_as_fit(keys, fast_keys, most):
    instance = one_way(locals_at("07:00", "07:30", keep_within=0), FAST | fast_keys, **keys)
    with budgeted() as budget:
        assert [each.most for each in ceilings(instance, [["fast"]], budget)] == [most]
    assert capopt.maximize(instance, **SEARCH).counts["fast"] == most


@pytest.mark.parametrize("solver", ["auto", "greedy", "mip"])
def test_fixed_trains_that_break_the_headway_are_a_warning_and_take_no_more_room(solver, caplog):
    """Thirteen locals in 12 minutes would need more than the hour at the headway."""
    instance = one_way(locals_at(*(f"07:{minute:02}" for minute in range(13))), FAST)
    result = capopt.maximize(instance, keep_s=0, solver=solver, workers=1)
    assert (result.status, result.counts["fast"]) == ("optimal", len(range(27, 56, 5)))
    assert "break the stated rules" in caplog.text


@pytest.mark.parametrize(("hours", "said"), [({}, True), ({"between": ["06:00", "22:00"]}, False)])
def test_trains_added_at_night_are_pointed_out(hours, said):
    today = locals_at(*(f"{hour:02}:00" for hour in range(6, 23, 2)), keep_within=0)
    instance = one_way(today, FAST | hours, period="24h", headway=55)
    headline = view(capopt.maximize(instance, **SEARCH)).headline
    assert ("would start from 22:00 to 06:00" in headline) == said


@pytest.mark.parametrize("repeats", [True, False])
def test_trains_added_beyond_an_extract_of_the_day_are_pointed_out(repeats):
    instance = one_way(locals_at("07:00", "07:30", keep_within=0), FAST, repeats=repeats)
    headline = view(capopt.maximize(instance, **SEARCH)).headline
    assert ("3 would start before the first kept one or after the last" in headline) != repeats


def test_a_window_that_is_too_short_for_a_halt_is_taken_off_the_bound():
    """Between its two fixed trains B - C is free for just the 10 + 2 minutes that a train needs.
    But the first then takes A - B, so the new one must wait at B and loses a minute in starting."""
    fixed = {"from": "C", "to": "A", "run": [10, 5], "departs": ["00:00", "00:22"]}
    new = {"run": [5, 10], "max_wait": 30, "start_loss": 1, "count": 0, "max_count": 9}
    instance = capopt.load(
        {
            "period": 33,
            "headway": 2,
            "tracks": 1,
            "block": "absolute",
            "points": [{"id": "A"}, {"id": "B", "loops": 1}, {"id": "C"}],
            "trains": [{"id": "today", "keep_within": 0} | fixed, {"id": "new"} | new],
        }
    )
    with budgeted(deterministic=True) as budget:
        (ceiling,) = ceilings(instance, [["new"]], budget)
        lower = lower_ceilings(instance, ceiling, None, budget)
        assert [ceiling.most, *(each.most for each in lower)] == [1, 0]
    assert capopt.maximize(instance, **SEARCH).counts["new"] == 0


def test_a_whole_day_of_single_track_gets_more_freights_than_the_greedy_heuristic_finds():
    day = capopt.load(INSTANCES / "studies" / "dacheng-day.yaml")
    with budgeted(2, deterministic=True) as budget:
        search = mix_search(day, Solver(), budget)
        search.fit(search.least | {"freight-down": 19, "freight-up": 19}, GREEDY, budget)
        run_all([Adding(search, budget)], lambda: search.value >= 14 + 42, budget)
    assert search.counts["freight-down"] == search.counts["freight-up"] > 20
    assert not conflicts(day.with_counts(search.counts), search.timetable)


def test_a_mix_that_only_max_count_ends_is_not_called_a_full_line():
    instance = one_way(locals_at("07:00", "07:30", keep_within=0), FAST | {"max_count": 2})
    result = capopt.maximize(instance, **SEARCH)
    assert result.practical_trains is None
    assert view(result).headline.endswith("(optimal, proven). With --grow, more may fit.")
