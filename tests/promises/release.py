"""What a program written against a release can see, found through the public API alone.

`released.json` and `written/` are the record of the first release. Never edit them. To record a
later one beside them, run `python tests/promises/release.py FOLDER` with that release installed.
"""

import inspect
import json
import shutil
import sys
from collections import deque
from collections.abc import Mapping
from contextlib import chdir
from importlib import import_module
from pathlib import Path

import typer.main

import capopt

HERE = Path(__file__).parent
MODULES = ("capopt", "capopt.formulas")


def answers(folder):
    """One object of each kind that the API returns, made from a copy of the inputs."""
    shutil.copytree(HERE / "inputs", folder, dirs_exist_ok=True)
    with chdir(folder):
        line, loop = capopt.load("line.yaml"), capopt.load("loop.yaml")
        seen, settled, one = [], [], {"workers": 1}
        made = {"load": line, "solve": capopt.solve(line, on_progress=seen.append, **one)}
        capopt.save(made["solve"], "edited.json")
        edited = json.loads(Path("edited.json").read_text())
        Path("edited.json").write_text(json.dumps(edited | {"cycle_s": edited["cycle_s"] - 30}))
        Path("baseline.csv").write_text("instance,status,cycle_s,bound_s\nloop.yaml,optimal,9,9\n")
        made |= {
            "built": capopt.solve(line, build=["loop-B"], order=["slow", "fast"], **one),
            "infeasible": capopt.solve(loop, cycle_s=600, **one),
            "maximize": capopt.maximize(line, grow=["fast"], **one),
            "invest": capopt.invest(line, budget=31, sensitivity=True, **one),
            "invest-trains": capopt.invest(line, objective="trains", **one),
            "site": capopt.site(line, loops=1, step_km=12, **one),
            "verify": capopt.verify(line, "edited.json"),
            "estimate": capopt.estimate(loop, compare=True, **one),
            "sections": capopt.estimate("sections.yaml"),
            "method": capopt.estimate("method.yaml"),
            "compress": capopt.compress(line),
            "import": capopt.import_timetable("table.csv", "A", "C", out="imported.yaml"),
            "list": capopt.list_timetable("table.csv"),
            "batch": capopt.batch(
                "loop.yaml", "out", baseline="baseline.csv", on_progress=settled.append, **one
            ),
            "progress": seen[0],
            "batch-progress": settled[0],
            "error": capopt.InputError("message", "file", 1),
        }
    return made


def parameters(function):
    return [
        [
            each.name,
            each.kind.name,
            "required" if each.default is each.empty else repr(each.default),
        ]
        for each in inspect.signature(function).parameters.values()
    ]


def functions():
    """Each public name, with its parameters. The constructors of results are private."""
    found = {}
    for module in map(import_module, MODULES):
        for name in module.__all__:
            value = getattr(module, name)
            private = inspect.isclass(value) and module is capopt and name != "InputError"
            private |= inspect.ismodule(value)
            found[f"{module.__name__}.{name}"] = [] if private else parameters(value)
    return found


def flags():
    """For each command, every flag or place with what it takes and its default."""
    from capopt.cli.app import app

    found = {}
    group = typer.main.get_command(app)
    for name, command in {"": group, **group.commands}.items():
        found[name], places = {}, iter(range(9))
        for each in command.params:
            takes = [each.nargs, each.multiple, getattr(each, "is_flag", False), each.required]
            spelt = each.opts if each.opts[0].startswith("-") else [str(next(places))]
            found[name] |= dict.fromkeys(spelt, (*takes, each.default))
    return found


def members(value):
    """Each public attribute, with its parameters if it is a method."""
    inherited = set(dir(tuple)) | set(dir(ValueError)) - set(getattr(value, "_fields", ()))
    own = getattr(value, "_fields", None) or getattr(value, "__dataclass_fields__", ())
    names = [n for n in dir(value) if not n.startswith("_") and (n in own or n not in inherited)]
    return {n: parameters(m) if inspect.ismethod(m := getattr(value, n)) else None for n in names}


def inside(value):
    """The objects of capopt's own types in a value, which may be a collection of them."""
    if type(value).__module__.startswith("capopt"):
        return [value]
    if isinstance(value, Mapping | list | tuple):
        items = value.values() if isinstance(value, Mapping) else value
        return [each for item in items for each in inside(item)]
    return []


def attributes(made):
    """Each type that can be reached from the answers, under the shortest path to it."""
    found, seen, queue = {}, set(), deque(made.items())
    visited = {}
    while queue:
        path, value = queue.popleft()
        if visited.setdefault(id(value), (path, value))[0] != path:
            continue
        if type(value) not in seen:
            seen.add(type(value))
            found[path] = {"members": members(value), "order": getattr(value, "_fields", [])}
        for name in members(value):
            queue += [(f"{path}.{name}", each) for each in inside(getattr(value, name))[:2]]
    return found


def record(folder):
    made = answers(folder / "written")
    facts = {"functions": functions(), "flags": flags(), "attributes": attributes(made)}
    sections = [
        f' "{title}": {{\n'
        + ",\n".join(f'  "{k}": {json.dumps(v)}' for k, v in rows.items())
        + "\n }"
        for title, rows in facts.items()
    ]
    (folder / "released.json").write_text("{\n" + ",\n".join(sections) + "\n}\n")
    for name, answer in made.items():
        if hasattr(answer, "question"):
            capopt.save(answer, folder / "written" / f"{name}.json")
    for suffix in ("csv", "xlsx"):
        capopt.save(made["solve"], folder / "written" / f"timetable.{suffix}")
    with chdir(folder / "written"):
        capopt.import_timetable("table.csv", "A", "C", out="imported.json")
        Path("example.yaml").write_text(capopt.example())
        for each in (HERE / "inputs").iterdir():
            Path(each.name).unlink()


if __name__ == "__main__":
    record(Path(sys.argv[1]).resolve())
