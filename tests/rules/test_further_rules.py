"""Rules 9 to 13 on lines small enough to work out by hand, and the errors in their keys."""

import jsonschema
import pytest

import capopt
from capopt.railway.checker import conflicts_and_warnings
from capopt.railway.timetable import Call, Timetable, Train

POINTS = [{"id": "A"}, {"id": "B", "loops": 1}, {"id": "C"}]


def line(train=(), **keys):
    """One class, which takes 5 minutes on each of two sections."""
    trains = [{"id": "t", "run": [5, 5], **dict(train)}]
    return {"headway": 2, "points": POINTS, "trains": trains, **keys}


def broken(mapping, *journeys_min, cycle_min=60):
    """Each journey is four times: leaving A, reaching B, leaving B and reaching C."""
    trains = []
    for number, times in enumerate(journeys_min):
        start, arrive, depart, end = (round(60 * each) for each in times)
        calls = (Call("A", start, start), Call("B", arrive, depart), Call("C", end, end))
        trains.append(Train(f"t-{number}", "t", start, calls))
    instance = capopt.load(mapping).with_counts({"t": len(trains)})
    found = conflicts_and_warnings(instance, Timetable(60 * cycle_min, tuple(trains)))
    return [sorted({each.rule for each in kind}) for kind in found]


def at(start):
    return start, start + 5, start + 5, start + 10


SECOND = 1 / 60
FIXED = {"departs": ["00:10"], "keep_within": 0}
CLOSED = [{"from": "B", "to": "C", "between": ["00:20", "00:30"]}]


@pytest.mark.parametrize(
    ("mapping", "valid", "invalid", "rule"),
    [
        (line(block="absolute"), [at(0), at(6)], [at(0), at(6 - SECOND)], 9),
        (line(station_headways={"pass-pass": 4}), [at(0), at(4)], [at(0), at(4 - SECOND)], 10),
        (
            line({"max_wait": 5}, station_headways={"arrive-pass": 4}),
            [at(0), at(3)],
            [(0, 5, 5.5, 10.5), at(3)],
            10,
        ),
        (line({"max_wait": 5, "max_run": [6, 5]}), [(0, 6, 6, 11)], [(0, 5, 5, 10 + SECOND)], 11),
        (line({"max_wait": 1, "max_slowing": 20}), [(0, 6, 6, 11)], [(0, 6, 6, 11 + SECOND)], 3),
        (line({"max_wait": 5, "max_dwell": 2}), [(0, 5, 7, 12)], [(0, 5, 7.5, 12.5)], 12),
        (line({"max_wait": 5, "halts": False}), [at(0)], [(0, 5, 6, 11)], 12),
        (line({"departs": ["07:10"], "keep_within": 2}), [at(12)], [at(12 + SECOND)], 13),
        (line({**FIXED, "max_wait": 5}), [at(10)], [(10, 15, 16, 21)], 13),
        (line({"between": ["00:50", "00:05"]}), [at(5)], [at(5 + SECOND)], 13),
        (line(closures=CLOSED), [at(10), at(25)], [at(10 + SECOND)], 13),
        (line({"max_wait": 20}, closures=CLOSED), [(12, 17, 30, 35)], [(12, 17, 29, 34)], 13),
    ],
)  # fmt: skip
def test_the_checker_draws_each_line_to_the_second(mapping, valid, invalid, rule):
    assert broken(mapping, *valid) == [[], []]
    assert broken(mapping, *invalid) == [[rule], []]


def test_a_breach_is_only_a_warning_if_every_train_in_it_is_fixed():
    both = line({"departs": ["00:00", "00:01"], "keep_within": 0})
    assert broken(both, at(0), at(1)) == [[], [4]]
    assert broken(line({"departs": ["00:00"], "keep_within": 0}), at(0), at(1)) == [[4], []]
    result = capopt.solve(capopt.load(both))
    assert result.status == "optimal"
    assert "fixed trains break the stated rules" in result.warnings[0]


@pytest.mark.parametrize(
    ("mapping", "cycle_min"),
    [
        # Each of two trains holds a section for its 5 minutes and 1 of clearing.
        (line({"count": 2}, block="absolute"), 12),
        (line({"count": 2}, station_headways={"depart-depart": 7}), 14),
        # A halt at B turns passing there into arriving and departing, for which 2 minutes do.
        (line({"max_wait": 1}, station_headways={"pass-pass": 9}), 2),
        (line({"max_wait": 1, "halts": False}, station_headways={"pass-pass": 9}), 9),
    ],
)
@pytest.mark.parametrize("solver", ["auto", "mip"])
def test_cycles_worked_out_by_hand(mapping, cycle_min, solver):
    result = capopt.solve(capopt.load(mapping), solver=solver)
    assert (result.status, result.cycle_s) == ("optimal", 60 * cycle_min)


@pytest.mark.parametrize(
    ("mapping", "words"),
    [
        (line({"keep_within": 2}), "has keep_within but no departs"),
        (line({"departs": ["01:00", "02:00"], "keep_within": 0, "count": 1}), "its count is 1"),
        (line({"max_run": [5, 4]}), "section 2, below its running time of 5 min"),
        (line({"max_run": [5]}), "1 times in max_run, but 2 sections"),
        (line({"max_run": [5, 5], "max_slowing": 5}), "both max_run and max_slowing"),
        (line({"between": ["06:00"]}), "give two clock times"),
        (line({"pairs_with": "u"}), "not another train class"),
        (line(closures=[{**CLOSED[0], "between": ["01:00", "05:00"]}]), "leaves no time"),
        (line(closures=[{**CLOSED[0], "to": "D"}]), "not a point"),
        (line(block="token"), "token"),
        (line(station_headways={"depart-arrive": 3}), "depart-arrive"),
    ],
)
def test_a_bad_key_is_refused_with_its_cause(mapping, words):
    with pytest.raises(capopt.InputError, match=words):
        capopt.load(mapping)


@pytest.mark.parametrize("options", [{"cycle_s": 1800}, {"order": ["t"]}, {"worst": True}])
def test_clock_times_refuse_what_would_move_them(options):
    with pytest.raises(capopt.InputError, match="clock times"):
        capopt.solve(capopt.load(line(closures=CLOSED)), **options)


def test_keeping_needs_departs():
    with pytest.raises(capopt.InputError, match="needs a line whose trains have departs"):
        capopt.solve(capopt.load(line()), keep_s=0)


@pytest.mark.parametrize(
    "mapping",
    [
        line({"stops": None}),
        line(
            {"max_dwell": "2:30", "between": ["6:00", "22:00"]}, block="absolute", closures=CLOSED
        ),
        line(points=[{"id": "A"}, {"id": "B", "loops": -1}, {"id": "C"}]),
        line({"count": -1}),
        line({"between": ["06:00"]}),
        line(station_headways={"depart-arrive": 3}),
    ],
)
def test_the_schema_and_the_reader_agree(mapping):
    try:
        reads = capopt.load(mapping) is not None
    except capopt.InputError:
        reads = False
    assert jsonschema.Draft202012Validator(capopt.json_schema()).is_valid(mapping) == reads


@pytest.mark.parametrize("solver", ["auto", "mip"])
def test_kept_trains_move_no_further_than_they_must(solver):
    # The two at 00:10 and 00:11 need one more minute between them. The third can stay.
    kept = line({"departs": ["00:10", "00:11", "00:40"], "keep_within": 5})
    starts_s = [train.start_s for train in capopt.solve(capopt.load(kept), solver=solver).trains]
    assert starts_s in ([540, 660, 2400], [600, 720, 2400])


@pytest.mark.parametrize("solver", ["greedy", "cpsat", "mip"])
def test_kept_trains_are_brought_to_even_spacing(solver):
    uneven = {"departs": ["00:01", "00:23", "00:39"], "even_within": 0}
    result = capopt.solve(capopt.load(line(uneven)), keep_s=120, solver=solver)
    assert [train.start_s // 60 for train in result.trains] == [1, 21, 41]
    assert capopt.solve(capopt.load(line(uneven)), keep_s=119).status == "infeasible"


@pytest.mark.parametrize(
    ("period", "between", "minutes"),
    [
        ("48h", ["23:00", "04:00"], 300),
        ("24h", ["23:00", "04:00"], 300),
        (60, ["00:50", "00:05"], 15),
    ],
)
def test_a_closure_that_ends_before_it_begins_runs_past_midnight(period, between, minutes):
    mapping = line(period=period, closures=[{**CLOSED[0], "between": between}])
    (closure,) = capopt.load(mapping).closures
    assert closure.end_s - closure.begin_s == 60 * minutes
