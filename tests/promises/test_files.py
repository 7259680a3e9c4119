"""The files that the first release wrote still open, whole."""

import json
import shutil

import pytest

import capopt
from tests.promises.release import HERE

WRITTEN, LINE, LOOP = HERE / "written", HERE / "inputs/line.yaml", HERE / "inputs/loop.yaml"
RESULTS = {
    **dict.fromkeys(("solve", "built", "maximize", "invest", "invest-trains", "site"), LINE),
    **dict.fromkeys(("verify", "compress"), LINE),
    **dict.fromkeys(("infeasible", "estimate", "out/results/loop.yaml.solve"), LOOP),
    **dict.fromkeys(("sections", "method", "list", "batch")),
    "import": WRITTEN / "imported.yaml",
}


def differences(old, new, values, where=""):
    """The keys of `old` that `new` lacks, and with `values` those that hold something else."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old:
            if key not in new:
                yield f"{where}/{key}"
            else:
                yield from differences(old[key], new[key], values, f"{where}/{key}")
    elif isinstance(old, list) and isinstance(new, list) and (len(old) == len(new) or not values):
        for pair in zip(old, new, strict=False):
            yield from differences(*pair, values, where)
    elif values and old != new:
        yield f"{where}: {old} became {new}"


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_comes_back_with_every_value_and_can_be_shown(name, cli):
    path, instance = WRITTEN / f"{name}.json", RESULTS[name]
    old = json.loads(path.read_text())
    old.pop("batch", None)
    again = capopt.to_dict(capopt.load_result(path, instance))
    assert not list(differences(old, again, values=True))
    run = cli("report", path, *filter(None, [instance]))
    assert run.code == (name in ("verify", "infeasible", "batch")) and run.out


@pytest.mark.parametrize("name", [name for name in RESULTS if "/" not in name])
def test_the_same_question_still_writes_every_key(name, made):
    old = json.loads((WRITTEN / f"{name}.json").read_text())
    assert not list(differences(old, capopt.to_dict(made[name]), values=False))


@pytest.mark.parametrize("name", ["solve", "built", "maximize", "invest", "invest-trains", "site"])
def test_its_timetables_verify(name, cli):
    assert cli("verify", LINE, WRITTEN / f"{name}.json").code == 0


def test_an_instance_that_it_wrote_loads():
    as_yaml, as_json = (capopt.load(WRITTEN / f"imported.{kind}") for kind in ("yaml", "json"))
    assert (as_yaml.line, as_yaml.classes) == (as_json.line, as_json.classes)
    assert [(e.run_s, e.departs_s) for e in as_yaml.classes] == [((600, 840), (25200, 27000))]
    assert capopt.load(WRITTEN / "example.yaml").counts == {
        "express": 2,
        "regional": 1,
        "freight": 1,
    }


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_a_timetable_that_it_wrote_imports(kind):
    imported = capopt.import_timetable(WRITTEN / f"timetable.{kind}", "A", "C")
    assert imported.instance.counts == {"fast": 2, "slow": 1}


def test_its_summary_is_a_baseline_and_its_folder_can_be_run_again(tmp_path):
    out = shutil.copytree(WRITTEN / "out", tmp_path / "out")
    batch = capopt.batch(LOOP, out, baseline=WRITTEN / "out/summary.csv", workers=1)
    assert [(each.verdict, each.baseline.cycle_s) for each in batch.findings] == [("same", 1800)]
