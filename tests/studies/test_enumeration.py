"""Each search gives what solving every set by itself gives, under all the rules."""

import pytest

from tests.studies.enumeration import check_invest, check_model, check_site


@pytest.mark.parametrize(
    ("objective", "seed"),
    [
        *(("cycle", seed) for seed in (201, 203, 204, 206, 207, 218)),
        *(("fit", seed) for seed in (201, 206, 218, 221)),
        *(("waiting", seed) for seed in (208, 218, 221, 229)),
        *(("trains", seed) for seed in (201, 218)),
    ],
)
def test_the_frontier_is_that_of_trying_every_set(objective, seed):
    assert check_invest(seed, objective, ("cuts", "joint")), "this seed has nothing to gain"


@pytest.mark.parametrize("seed", [1, 10, 11, 12, 13, 14, 18, 25, 43, 46, 55, 67, 79, 89, 139, 149])
def test_the_joint_model_is_exact_for_every_set(seed):
    assert check_model(seed), "this seed's sets are all alike"


@pytest.mark.parametrize(
    ("objective", "seed"),
    [
        *(("cycle", seed) for seed in (105, 106, 110, 111)),
        *(("fit", seed) for seed in (105, 108, 110)),
        *(("waiting", seed) for seed in (108, 110)),
        *(("trains", seed) for seed in (105, 110)),
    ],
)
def test_the_best_positions_are_those_of_trying_all(objective, seed):
    assert check_site(seed, objective), "this seed has nothing to gain"
