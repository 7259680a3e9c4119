"""When a timetable is said to run in convoys."""

import pytest

import capopt
from capopt.railway.convoys import longest_convoy
from capopt.report.convoy_note import convoy_note


def solved(down, up, **keys):
    trains = [
        {"id": "down", "count": down, "run": [10]} | keys,
        {"id": "up", "count": up, "run": [10], "from": "B", "to": "A"},
    ]
    line = {"tracks": 1, "headway": 4, "points": [{"id": "A"}, {"id": "B"}], "trains": trains}
    result = capopt.solve(capopt.load(line), workers=1)
    return result.instance, result.timetable


def test_a_free_mix_runs_in_convoys_and_the_note_names_the_keys_that_prevent_it():
    instance, timetable = solved(5, 4)
    # The last up train takes 11 minutes to clear, and the five down trains 4 × 4 + 11.
    assert longest_convoy(instance, timetable) == (5, 0, "B", 38 * 60)
    (note,) = convoy_note(instance, timetable)
    assert "5 trains in a row pass A - B towards B" in note
    assert all(key in note for key in ("block", "even_within", "between"))


@pytest.mark.parametrize(
    ("down", "up", "keys"), [(3, 3, {}), (8, 1, {}), (5, 0, {}), (4, 2, {"even_within": 0})]
)
def test_short_rows_and_those_that_the_mix_forces_are_no_convoys(down, up, keys):
    assert convoy_note(*solved(down, up, **keys)) == []
