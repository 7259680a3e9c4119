"""Follows a page from top to bottom, as its reader would."""

import io
import json
import shutil
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory

import jsonschema
import nbformat
import yaml
from nbclient import NotebookClient

import capopt
from tests.manual import shell
from tests.manual.pages import blocks_of, missing_from
from tests.paths import INSTANCES, ROOT

NOTHING_IN_TIME = 3


def follow(page, folder, time_limit_s=None):
    """`time_limit_s` cuts short the commands whose output the page does not quote."""
    shutil.copytree(INSTANCES, folder / "instances")
    names = {}
    with chdir(folder):
        for block in blocks_of(page):
            with redirect_stdout(io.StringIO()) as printed, redirect_stderr(printed):
                if block.language == "sh":
                    _run_commands(block, printed, None if block.quoted else time_limit_s)
                elif block.language == "python":
                    exec(compile(block.text, block.place, "exec"), names)
                else:
                    _READERS[block.language](block.text)
            missing = missing_from(printed.getvalue(), block.quoted)
            if block.language in ("sh", "python") and not block.text.startswith(shell.EXCUSED):
                assert not missing, f"{block.place}: no {missing!r} in\n{printed.getvalue()}"


def executed(notebook, folder):
    """The notebook, with the output that a fresh kernel gives."""
    shutil.copytree(INSTANCES, folder / "instances")
    beside = folder / notebook.parent.relative_to(ROOT)
    beside.mkdir(parents=True)
    fresh = nbformat.read(notebook, as_version=4)
    client = NotebookClient(fresh, record_timing=False, coalesce_streams=True)
    # The kernel talks through files and opens no port. Their path must be short.
    with TemporaryDirectory() as sockets:
        client.config.KernelManager.update(transport="ipc", ip=f"{sockets}/kernel")
        return client.execute(cwd=beside)


def _run_commands(block, printed, time_limit_s):
    for command, code in shell.commands_of(block.text):
        if shell.LEFT_TO_CI.match(command):
            continue
        if block.text.startswith(shell.EXCUSED) or shell.is_benchmark(command):
            shell.check_flags(command)
        else:
            got = shell.run(command, time_limit_s)
            # On a busy machine, a search that is cut short may find nothing.
            allowed = (code, NOTHING_IN_TIME) if time_limit_s else (code,)
            assert got in allowed, f"{block.place}: {command} gave {got}\n{printed.getvalue()}"


def _read_yaml(text):
    keys = yaml.safe_load(text)
    schema = capopt.json_schema()
    if "jobs" in keys:
        steps = [step.get("run", "") for job in keys["jobs"].values() for step in job["steps"]]
        for command in steps:
            if command.startswith("capopt"):
                shell.check_flags(command)
    elif "method" in keys:
        capopt.estimate(_written("block.yaml", text))
    elif "points" in keys and "trains" in keys:
        capopt.load(_written("block.yaml", text))
    else:
        parts = [schema, *schema["$defs"].values()]
        parts = [part for part in parts if set(keys) <= set(part.get("properties", ()))]
        assert parts, f"no part of an instance has the keys {list(keys)}"
        jsonschema.validate(keys, {**parts[0], "required": [], "$defs": schema["$defs"]})


def _written(name, text):
    Path(name).write_text(text, encoding="utf-8")
    return name


_READERS = {
    "yaml": _read_yaml,
    "json": json.loads,
    "csv": lambda text: capopt.list_timetable(_written("block.csv", text)),
    # Output, which is checked with the block before it; or a formula.
    "text": lambda _: None,
}
