"""Whatever a question answers can be stored, read back, and put in a data frame."""

import json
import pickle
import subprocess
import sys
from dataclasses import replace

import pytest

import capopt
from capopt.formats.results.attributes import KEYS
from capopt.questions import FOLDERS
from capopt.report.view import view_of
from tests.paths import INSTANCES
from tests.promises.release import HERE

LINE = HERE / "inputs/line.yaml"


@pytest.fixture(scope="module")
def answers(made):
    found = {name: each for name, each in made.items() if hasattr(each, "question")}
    gaps = capopt.load({"headway": 2, "trains": [{"id": "a", "count": 3}]})
    found["gaps"] = capopt.solve(gaps)
    line, one = made["load"], {"workers": 1}
    delays = {"delays": "regional", "days": 1, **one}
    found |= {
        "simulate": capopt.simulate(line, made["solve"], dispatch="planned", **delays),
        "late": capopt.simulate(line, late={"fast-1": 300}, **one),
        "target": capopt.simulate(gaps, target_percent=60, time_limit_s=1, **delays),
        "kept": capopt.maximize(line.with_counts({"fast": 2}), keep_s=0, grow="fast", **one),
        "today": capopt.verify(line),
        "invest-fit": capopt.invest(line, cycle_s=1200, **one),
        "invest-waiting": capopt.invest(line, objective="waiting", cycle_s=1200, **one),
        "invest-punctuality": capopt.invest(
            line, objective="punctuality", cycle_s=1800, delays="regional", time_limit_s=1, **one
        ),
        "site-trains": capopt.site(line, loops=1, step_km=12, objective="trains", **one),
    }
    assert {each.question for each in found.values()} == FOLDERS.keys() - {"report"}
    return found


@pytest.fixture
def stored(answers, tmp_path):
    capopt.save(answers["solve"], tmp_path / "result.json")
    return tmp_path / "result.json"


def test_every_answer_comes_back_and_says_the_same(answers, tmp_path):
    for name, answer in answers.items():
        capopt.save(answer, tmp_path / "result.json")
        again = capopt.load_result(tmp_path / "result.json")
        assert type(again) is type(answer)
        assert capopt.to_dict(again) == capopt.to_dict(answer), name
        views = [replace(view_of(each), timetabled=None) for each in (again, answer)]
        assert views[0] == views[1], name
        if isinstance(answer, capopt.Result):
            assert again == replace(answer, elapsed_s=0)


def test_whatever_the_json_has_the_object_has(answers):
    names = {key: name for name, key in KEYS.items()}

    def lacking(holder, stored, where):
        for key in stored.keys() - {"format", "options"}:
            value = getattr(holder, key if hasattr(holder, key) else names.get(key, key), ...)
            if value is ...:
                yield f"{where}.{key}"
            elif key in ("best", "today"):
                yield from lacking(value, stored[key], f"{where}.{key}")
            elif isinstance(stored[key], float) and float(value) != pytest.approx(
                stored[key], abs=0.01
            ):
                yield f"{where}.{key} differs"

    found = {gap for e in answers.values() for gap in lacking(e, capopt.to_dict(e), e.question)}
    assert not found


def test_an_unpickled_answer_needs_no_import_before_it(answers):
    code = (
        "import pickle, sys, capopt; print(capopt.to_dict(pickle.load(sys.stdin.buffer))['name'])"
    )
    run = subprocess.run(
        [sys.executable, "-c", code], input=pickle.dumps(answers["estimate"]), capture_output=True
    )
    assert run.stdout.decode().strip() == answers["estimate"].name, run.stderr


def test_report_writes_what_solve_would_have(cli, stored, tmp_path):
    first, second = tmp_path / "first.csv", tmp_path / "second.csv"
    capopt.save(capopt.load_result(stored), first, roll_out=("06:00", "07:00"))
    run = cli("report", stored, "-o", second, "--roll-out", "06:00", "07:00")
    assert (run.code, first.read_bytes()) == (0, second.read_bytes())
    assert "06:00:00" in second.read_text() and "22 min" in run.out
    assert "never written over" in cli("report", stored, "-o", stored).err


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"cycle_s": 1200}, "edited, or is for another instance: they"),
        ({"cycle_s": 5000}, "not the one that was proven"),
        ({"cycle_s": "soon"}, "damaged: cycle_s: it cannot be soon"),
        ({"trains": [{"id": "a"}]}, "damaged: trains: class is missing"),
        ({"format": 2}, "Upgrade capopt"),
        ({"question": None}, "not a result"),
        ({"status": "error", "error": "no such point"}, "no answer: no such point"),
    ],
)
def test_a_changed_result_is_refused_with_the_cause(cli, stored, change, cause):
    stored.write_text(json.dumps(json.loads(stored.read_text()) | change))
    run = cli("report", stored)
    assert (run.code, run.err.startswith(str(stored)), cause in run.err) == (2, True, True), run.err


@pytest.mark.parametrize("name", ["simulate", "invest-punctuality"])
def test_an_edited_timetable_is_not_shown_under_the_figures_of_another(answers, name, write):
    stored = capopt.to_dict(answers[name])
    stored.get("best", stored)["trains"][0]["times"][-1]["arrive_s"] -= 60
    with pytest.raises(capopt.InputError, match="was edited"):
        capopt.load_result(write("edited.json", json.dumps(stored)))


def test_an_older_result_asks_for_its_own_instance(cli):
    old = HERE / "written/solve.json"
    assert "does not hold its instance" in cli("report", old).err
    assert cli("report", old, INSTANCES / "rules/two-speeds.yaml").code == 2
    assert "not a result" in cli("report", LINE, old).err


def test_tables_come_as_data_frames(answers):
    calls = capopt.to_frame(answers["solve"])
    assert len(calls) == 3 * 3 and calls.equals(capopt.to_frame(answers["solve"].timetable))
    slow = calls[calls["class"] == "slow"].set_index("point")
    assert slow.arrive_s["B"] - slow.depart_s["A"] == 600
    study = answers["invest"]
    frontier = capopt.to_frame(study)
    assert list(frontier.cycle_s) == [entry.cycle_s for entry in study.frontier]
    assert {"cost", "practical_per_hour"} <= set(frontier) and "trains" not in frontier
    assert list(capopt.to_frame(study, "singles").name) == ["loop-B", "resignal"]
    sections = capopt.to_frame(answers["compress"])
    assert list(sections.trains) == [each.trains for each in answers["compress"].sections]
    assert "punctuality" in capopt.to_frame(answers["invest-punctuality"])
    assert list(capopt.to_frame(answers["simulate"]).name) == ["fast", "slow"]
    assert list(capopt.to_frame(answers["gaps"]).depart_s) == [0, 120, 240]
    with pytest.raises(capopt.InputError, match='Did you mean "frontier"'):
        capopt.to_frame(study, "frontiers")


def test_without_pandas_the_extra_is_named(answers, monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match=r"capopt\[pandas\]"):
        capopt.to_frame(answers["solve"])
