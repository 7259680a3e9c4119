"""A program written against the first release keeps working."""

import json
import subprocess
import sys

import pytest

from tests.promises import release

RELEASED = json.loads((release.HERE / "released.json").read_text())

# Where the default is now to leave the choice to the question, which makes the same one.
DECIDED_LATER = {"objective": "cycle", "solver": "auto"}


def assert_still_callable(before, now, where):
    by_name = {each[0]: each for each in now}
    for place, (name, kind, default) in enumerate(before):
        assert name in by_name, f"{where} lost {name}"
        _, kind_now, default_now = by_name[name]
        if kind != "KEYWORD_ONLY":
            assert (now[place][0], kind_now) == (name, kind), f"{where} moved {name}"
        assert kind_now != "POSITIONAL_ONLY" or kind == kind_now, f"{where}: {name}"
        later = default_now == "None" and default == repr(DECIDED_LATER.get(name))
        # No value and no values mean the same.
        none = {default, default_now} <= {"None", "()"}
        assert default in ("required", default_now) or later or none, f"{where}: {name}"
    new = [each for each in now if each[0] not in {name for name, *_ in before}]
    assert not [name for name, kind, default in new if default == "required" and "VAR" not in kind]


def test_every_name_takes_the_arguments_that_it_took():
    now = release.functions()
    for name, before in RELEASED["functions"].items():
        assert_still_callable(before, now[name], name)


@pytest.mark.parametrize(
    "now",
    [
        [],
        [["a", "KEYWORD_ONLY", "1"]],
        [["a", "POSITIONAL_OR_KEYWORD", "2"]],
        [["a", "POSITIONAL_OR_KEYWORD", "1"], ["b", "KEYWORD_ONLY", "required"]],
    ],
)
def test_a_changed_signature_is_noticed(now):
    with pytest.raises(AssertionError):
        assert_still_callable([["a", "POSITIONAL_OR_KEYWORD", "1"]], now, "f")


def test_every_command_takes_the_flags_that_it_took():
    now = release.flags()
    for command, flags in RELEASED["flags"].items():
        for flag, (values, repeats, is_switch, required, default) in flags.items():
            has = now[command][flag]
            assert (has[0], has[2]) == (values, is_switch), (command, flag)
            assert has[1] >= repeats and has[3] <= required, (command, flag)
            later = has[4] is None and default == DECIDED_LATER.get(flag[2:])
            assert has[4] == default or later, (command, flag)
        assert not [flag for flag, has in now[command].items() if has[3] and flag not in flags]


@pytest.mark.parametrize("path", RELEASED["attributes"])
def test_every_returned_object_has_the_attributes_that_it_had(made, path):
    root, *steps = path.split(".")
    values = [made[root]]
    for step in steps:
        values = [each for value in values for each in release.inside(getattr(value, step))]
    before, now = RELEASED["attributes"][path], release.members(values[0])
    assert list(getattr(values[0], "_fields", ())) == before["order"], "it unpacks differently"
    for name, parameters in before["members"].items():
        assert name in now
        if parameters is not None:
            assert_still_callable(parameters, now[name], f"{path}.{name}")


def test_the_documented_imports_and_entry_points_work_in_a_new_process():
    code = (
        "import capopt; capopt.formulas.whole_trains; import capopt.formulas, capopt.__main__;"
        "from capopt import formulas; from capopt.formulas import *; from capopt import *;"
        "from capopt.cli.app import main; assert all(map(callable, (batch, estimate, site, main)));"
        "main(['--version'])"
    )
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (run.returncode, run.stdout.split()[0]) == (0, "capopt"), run.stderr
