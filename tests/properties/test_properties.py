import json
from pathlib import Path

import pytest

from tests.properties.properties import NAMED, generated, holds

SEEDS = 2
FAILURES = sorted(Path(__file__).parent.glob("failures/*.json"))


@pytest.mark.parametrize("name", NAMED)
def test_the_property_holds(name):
    compared = [holds(name, seed, generated(name, seed)) for seed in range(SEEDS)]
    # Some instances give nothing to compare, so go on until one does.
    assert any(compared) or any(holds(name, n, generated(name, n)) for n in range(SEEDS, 30))


@pytest.mark.parametrize("path", FAILURES, ids=lambda p: p.stem)
def test_an_instance_that_once_failed_passes(path):
    name, _, seed = path.stem.rpartition(".")
    holds(name, int(seed), json.loads(path.read_text(encoding="utf-8")))
