"""Figures that follow from a formula, or from a diagram drawn by hand."""

import pytest

import capopt
from tests.delays.lines import LATE_STARTS, chance_within, meet, one_section


def exits_min(answer):
    return [(each.id, each.cycle, each.exit_delay_s / 60) for each in answer.delayed]


def test_the_formula_gives_the_known_figures():
    assert chance_within(300, 120) == pytest.approx(0.683, abs=0.001)
    assert sum(1 - chance_within(s, 120) for s in range(0, 4000, 5)) * 5 == pytest.approx(
        242, abs=3
    )


@pytest.mark.parametrize("gap_table", [False, True])
def test_one_class_is_as_punctual_as_the_product_formula_says(gap_table):
    train = {"id": "t", "departs": ["00:00"], "delay": LATE_STARTS}
    gaps = {"period": 5, "headway": 3, "trains": [train]}
    answer = capopt.simulate(capopt.load(gaps) if gap_table else one_section(), workers=1)
    assert answer.precise and answer.punctuality_ci <= 0.005
    assert answer.mean_exit_delay_s_ci <= 0.02 * answer.mean_exit_delay_s
    assert answer.punctuality == pytest.approx(0.683, abs=1.5 * answer.punctuality_ci)
    assert answer.mean_exit_delay_s == pytest.approx(242, abs=1.5 * answer.mean_exit_delay_s_ci)
    assert answer.mean_entry_delay_s == pytest.approx(120, abs=1.5 * answer.mean_entry_delay_s_ci)
    # With no recovery, all that is added is knock-on delay.
    assert answer.all_trains.mean_knock_on_s == answer.all_trains.mean_added_delay_s
    assert answer.most_punctuality == pytest.approx(0.857, abs=0.001)


def test_the_intervals_hold_the_true_figure_about_19_times_in_20():
    line, truth = one_section(4), chance_within(300, 60)
    runs = [capopt.simulate(line, days=20, seed=seed, workers=1) for seed in range(100)]
    assert 88 <= sum(abs(run.punctuality - truth) <= run.punctuality_ci for run in runs) <= 99


def test_a_threshold_of_0_counts_only_the_trains_that_are_on_time():
    answer = capopt.simulate(one_section(), threshold_s=0, workers=1)
    assert answer.punctuality == pytest.approx(chance_within(0, 120), abs=0.007)


def test_one_train_7_minutes_late_costs_7_and_5_and_3_and_1():
    answer = capopt.simulate(one_section(), late={"t-1": 420})
    assert exits_min(answer) == [("t-1", 0, 7), ("t-1", 1, 5), ("t-1", 2, 3), ("t-1", 3, 1)]
    assert (answer.total_exit_delay_s, answer.delayed_count) == (16 * 60, 4)
    # The fourth is due out at 15 and arrives at 26.
    assert answer.recovery_time_s == 26 * 60
    assert answer.knock_on == (("A", "t", 9 * 60),)


def test_a_late_train_wins_back_its_recovery():
    answer = capopt.simulate(one_section(60, recovery=20), late={"t": 420})
    assert answer.total_exit_delay_s == 420 - 120


def test_a_slow_recovery_is_followed_to_its_end():
    """A second of buffer: 600 s, then 599, and so on."""
    answer = capopt.simulate(one_section("181s"), late={"t": 600})
    assert answer.total_exit_delay_s == 600 * 601 // 2


def test_with_no_buffer_a_delay_lasts_for_ever_and_random_ones_grow_without_end():
    late, random = (capopt.simulate(one_section(3), late=each) for each in ({"t": 60}, None))
    assert late.grows_without_end and late.total_exit_delay_s is late.recovery_time_s is None
    assert random.grows_without_end and random.punctuality is random.mean_exit_delay_s is None
    assert not capopt.simulate(one_section("181s"), days=1).grows_without_end


def test_a_train_that_is_never_late_needs_no_buffer():
    answer = capopt.simulate(one_section(3, delay={"chance": 0, "mean": 4}))
    assert (answer.punctuality, answer.mean_exit_delay_s, answer.assumed) == (1, 0, ())


def test_a_meet_that_is_kept_holds_the_other_train_as_long():
    """`up` reaches C at 45. `down`, there since 20, leaves a minute later, 25 minutes late."""
    answer = capopt.simulate(capopt.load(meet()), late={"up": 25 * 60}, dispatch="planned")
    assert exits_min(answer) == [("up-1", 0, 25), ("down-1", 0, 25)]
    assert answer.knock_on == (("C", "up", 25 * 60),)


def test_a_meet_that_is_moved_to_the_next_loop_holds_it_less():
    """`down` goes on to D, and is there from 31. `up` passes at 35, and `down` leaves at 36."""
    answer = capopt.simulate(capopt.load(meet()), late={"up": 25 * 60})
    assert exits_min(answer) == [("up-1", 0, 25), ("down-1", 0, 5)]
    assert [call[1:] for call in answer.delayed[1].times if call.point == "D"] == [(1860, 2160)]
    assert answer.knock_on == (("D", "up", 5 * 60),)


def test_a_short_delay_does_not_move_the_meet():
    answer = capopt.simulate(capopt.load(meet()), late={"up": 3 * 60})
    assert exits_min(answer) == [("up-1", 0, 3), ("down-1", 0, 3)]


def test_the_meet_cannot_move_to_a_loop_that_neither_train_fits():
    """Then `down` runs through to E, by 41, and `up` leaves at 42: 42 in all, against 50."""
    short = meet()
    short["points"][3]["loop_length"] = 300
    for train in short["trains"]:
        train["length"] = 500
    answers = [capopt.simulate(capopt.load(e), late={"up": 1500}) for e in (short, meet(False))]
    assert exits_min(answers[0]) == exits_min(answers[1]) == [("up-1", 0, 42)]


@pytest.mark.parametrize("dispatch", ["planned", "adaptive"])
def test_a_late_train_waits_for_a_closure_to_end(dispatch):
    """It would leave B at 55, and so be on B - A when that closes at 60. It leaves at 90."""
    line = meet(closures=[{"from": "A", "to": "B", "between": ["01:00", "01:30"]}])
    answer = capopt.simulate(capopt.load(line), late={"up": 24 * 60}, dispatch=dispatch)
    assert ("up-1", 0, 100 - 41) in exits_min(answer)


def test_on_single_track_the_dispatcher_beats_the_planned_order():
    line = meet()
    line["points"][1]["loops"] = 1
    for train in line["trains"]:
        train["delay"] = {"chance": 0.6, "mean": 10}
    planned, adaptive = (
        capopt.simulate(capopt.load(line), dispatch=each, days=1000, workers=1)
        for each in ("planned", "adaptive")
    )
    assert adaptive.mean_entry_delay_s == pytest.approx(planned.mean_entry_delay_s, rel=0.01)
    noise_s = adaptive.mean_exit_delay_s_ci + planned.mean_exit_delay_s_ci
    assert adaptive.mean_exit_delay_s < planned.mean_exit_delay_s - noise_s
    assert adaptive.punctuality > planned.punctuality
