"""What `maximize` says beside the most trains."""

import pytest

import capopt
from capopt.studies.maximize.view import view
from tests.paths import INSTANCES

SEARCH = {"time_limit_s": 5, "deterministic": True}


def out_and_home(out=None, home=None):
    """Each direction's turn takes 14 minutes and 3 a train, so ten trains fit however shared."""
    grows = {"run": [8, 8], "max_count": "unlimited"}
    return capopt.load(
        {
            "headway": 3,
            "tracks": 1,
            "points": [{"id": "Oakby"}, {"id": "Pinely"}, {"id": "Rudge"}],
            "trains": [
                {"id": "out"} | grows | (out or {}),
                {"id": "home", "from": "Rudge", "to": "Oakby"} | grows | (home or {}),
            ],
        }
    )


def one_way(*trains, **keys):
    points = [{"id": "A"}, {"id": "B"}]
    return capopt.load({"headway": 5, "points": points, "trains": list(trains)} | keys)


@pytest.mark.parametrize("solver", ["auto", "greedy", "mip"])
def test_of_equal_mixes_the_balanced_one_is_taken(solver):
    assert capopt.maximize(out_and_home(), solver=solver, workers=1).counts == {"out": 5, "home": 5}


def test_balance_never_costs_value():
    result = capopt.maximize(out_and_home(out={"value": 2}), **SEARCH)
    assert (result.status, result.counts) == ("optimal", {"out": 9, "home": 1})


@pytest.mark.parametrize("solver", ["auto", "greedy", "mip"])
def test_paired_classes_have_equal_counts_whatever_their_values(solver):
    instance = out_and_home(out={"value": 2}, home={"pairs_with": "out"})
    result = capopt.maximize(instance, solver=solver, workers=1)
    assert (result.value, result.counts) == (15, {"out": 5, "home": 5})


def test_a_partners_max_count_binds_both():
    result = capopt.maximize(out_and_home(home={"pairs_with": "out", "max_count": 3}), **SEARCH)
    assert (result.status, result.counts) == ("optimal", {"out": 3, "home": 3})


def test_partners_whose_counts_cannot_be_equal_are_refused():
    with pytest.raises(capopt.InputError, match="Raise that max_count"):
        capopt.maximize(out_and_home({"count": 4}, {"pairs_with": "out", "max_count": 3}))


def test_the_headline_gives_the_practical_figure_beside_the_full_line():
    result = capopt.maximize(one_way({"id": "a", "run": [9], "max_count": "unlimited"}), **SEARCH)
    assert (result.value, result.practical_trains) == (12, 9)
    assert "75% occupancy, the line carries 9 in all, so 8 of the added." in view(result).headline


@pytest.mark.parametrize(("most", "practical"), [(9, 9), (10, 9)])
def test_a_mix_that_max_count_ends_is_judged_by_the_time_that_it_takes(most, practical):
    result = capopt.maximize(one_way({"id": "a", "run": [9], "max_count": most}), **SEARCH)
    assert (result.value, result.practical_trains) == (most, practical)


def test_the_practical_figure_is_not_below_todays_trains_if_they_keep_the_limit():
    """Nine trains take 45 minutes. One slow train takes the other 15, and 75% of ten is seven."""
    today = {"id": "today", "run": [9], "departs": [f"07:{5 * n:02}" for n in range(9)]}
    slow = {"id": "slow", "run": [19], "count": 0, "max_count": "unlimited"}
    result = capopt.maximize(one_way(today, slow), **SEARCH)
    assert (result.value, result.practical_trains) == (10, 9)


def test_an_answer_that_retimes_todays_trains_names_keep():
    today = {"id": "today", "run": [9], "departs": ["07:00"], "max_count": 3}
    assert "--keep 0" in view(capopt.maximize(one_way(today), **SEARCH)).headline


def test_when_no_more_fit_the_answer_says_what_is_in_the_way():
    result = capopt.maximize(out_and_home(home={"pairs_with": "out"}), **SEARCH)
    assert result.in_the_way["out"].stretch == ("Oakby", "Rudge")
    (said,) = next(b for b in view(result).blocks if b.title == "What is in the way").paragraphs
    assert said.startswith("One more out and home does not fit.")


def test_an_answer_that_starves_one_direction_names_pairs_with():
    headline = view(capopt.maximize(out_and_home(out={"value": 2}), **SEARCH)).headline
    assert "It adds 8 one way and 0 the other: `pairs_with`" in headline


def test_todays_trains_over_the_limit_are_cut_down_in_proportion():
    """They take 48 minutes of the 45 allowed."""
    result = capopt.maximize(INSTANCES / "rules/alternating.yaml", grow="fast", keep_s=0, **SEARCH)
    assert "carries 5, fewer than today's 6." in view(result).headline
