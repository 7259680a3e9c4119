"""The generator, and the suite that it helped to make. CI runs the gate on the suite itself."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import capopt
from capopt.formats.batch.summary import read_baseline
from tests.benchmarks.generate import EXTRAS, corridor, gap_table, main
from tests.paths import INSTANCES

SUITE = INSTANCES / "benchmarks"


@given(
    st.integers(0, 1000),
    st.integers(1, 40),
    st.integers(0, 12),
    st.booleans(),
    st.sets(st.sampled_from(list(EXTRAS))),
)
def test_a_corridor_loads_and_has_what_was_asked(seed, trains, loops, single_track, extras):
    spec = corridor(seed, trains=trains, loops=loops, single_track=single_track, extras=extras)
    instance = capopt.load(spec)
    assert instance.train_count == trains
    assert sum("loops" in point for point in spec["points"][1:-1]) == loops
    backward = sum(each.count for each in instance.classes if not each.forward)
    assert backward == (trains // 2 if single_track else 0)


def test_seeds_differ():
    assert corridor(1, trains=4, loops=1)["points"] != corridor(2, trains=4, loops=1)["points"]
    assert gap_table(1, trains=9)["headways"] != gap_table(2, trains=9)["headways"]


def test_a_seed_still_gives_the_file_in_the_suite(tmp_path):
    options = "--seed 10 --trains 6 --loops 2 --points 5 --single-track --with losses short-loops"
    main(["--out", str(tmp_path), *options.split()])
    (file,) = tmp_path.iterdir()
    assert file.read_text() == (SUITE / "solve" / file.name).read_text()


@pytest.mark.parametrize("question", ["solve", "maximize", "invest", "estimate", "compress"])
def test_the_baseline_pins_every_instance_of_the_suite(question):
    rows = read_baseline(SUITE / question / "baseline.csv", question)
    files = {file.name for file in (SUITE / question).glob("*.yaml")}
    assert {row.instance for row in rows} == files
    assert {row.status for row in rows} <= {"optimal", "infeasible", "computed"}
