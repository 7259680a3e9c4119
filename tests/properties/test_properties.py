import pytest

from tests.properties.properties import PAIRS, case

SEEDS = 8


@pytest.mark.parametrize(("check", "question"), PAIRS)
def test_the_property_holds(check, question):
    compared = [case(check, question, seed)[1]() for seed in range(SEEDS)]
    assert any(compared)
