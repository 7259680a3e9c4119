"""Stops and utilisation that an instance gives as a formula's inputs."""

import jsonschema
import pytest
from pytest import approx

import capopt
from capopt.formats.instance.schema import json_schema

KORAIL = {
    "maintenance": {"track_km": 5720, "cycles": 2, "machines": 17},
    "delay": {"total": 591948, "trains_run": 1131463, "trains": 200},
}


def metro(stop=1, utilisation=0.6):
    return {
        "headway": 1,
        "utilisation": utilisation,
        "points": [{"id": "A"}, {"id": "B"}, {"id": "C"}],
        "trains": [{"id": "metro", "run": [3, 3], "stops": {"B": stop}}],
    }


@pytest.mark.parametrize(
    ("stop", "seconds"),
    [
        ({"passengers": 0}, 20),
        ({"passengers": 374}, 24),
        ({"passengers": 1000}, 61),
        ({"passengers": 1000, "model": 3, "thresholds": [300], "door_seconds": 5}, 56),
        ("1:30", 90),
    ],
)
def test_a_stops_dwell_is_whole_seconds_with_halves_up(stop, seconds):
    jsonschema.validate(metro(stop), json_schema())
    assert capopt.load(metro(stop)).classes[0].dwell_s == (None, seconds, None)


def test_a_crowd_lengthens_the_solved_cycle():
    # The one platform is taken for the dwell and a minute's clearing.
    assert capopt.solve(capopt.load(metro({"passengers": 1000})), workers=1).cycle_s == 61 + 60


@pytest.mark.parametrize(
    ("given", "share"),
    [
        (KORAIL, 1 - 576.26 / 1440),
        ({"maintenance": "6h"}, 0.75),
        ({"maintenance": 470, "delay": {"per_train": 1.06, "trains": 100}}, 0.6),
        ("75%", 0.75),
    ],
)
def test_utilisation_from_its_inputs_sets_the_practical_figures(given, share):
    jsonschema.validate(metro(utilisation=given), json_schema())
    row = capopt.estimate(capopt.load(metro(utilisation=given))).row("aggregate-cyclic")
    assert row.practical_per_day == approx(share * row.trains_per_day)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (
            {"stop": {"pasengers": 1}},
            'stops, B: unknown key "pasengers". Did you mean "passengers"',
        ),
        ({"stop": {}}, 'the key "passengers" is missing'),
        ({"stop": {"passengers": -1}}, "passengers: -1 is negative"),
        ({"stop": {"passengers": 1, "model": 3}}, "model 3 needs 1"),
        ({"stop": {"passengers": 1, "model": 9}}, "numbered 1 to 8"),
        ({"stop": {"passengers": 1e14, "model": 1}}, "Check passengers"),
        ({"utilisation": 60}, "Write 60% as 0.6"),
        ({"utilisation": {"maintenance": 1400, "delay": 40}}, "maintenance .* leave nothing"),
        ({"utilisation": {"maintenance": "3:00"}}, "could be hours or minutes"),
        ({"utilisation": {"maintenance": {"cycles": 1}}}, 'the key "track_km" is missing'),
        ({"utilisation": {"maintenance": 1, "delay": {"trains": 9}}}, "either per_train"),
    ],
)
def test_bad_inputs_are_named(given, message):
    with pytest.raises(capopt.InputError, match=message):
        capopt.load(metro(**given))


def test_the_schema_knows_the_keys_of_both_mappings():
    for wrong in (metro({"people": 1}), metro(utilisation={"maintenance": {"km": 1}})):
        with pytest.raises(jsonschema.ValidationError):
            jsonschema.validate(wrong, json_schema())
