"""Runs the manual's shell commands. Those of capopt run in this process, which is far quicker."""

import os
import re
import shlex
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import typer

from capopt.cli.app import app, main
from tests.paths import ROOT

EXCUSED = ("# Needs a cluster", "# Needs outside data")
LEFT_TO_CI = re.compile(r"python3? -m venv|source |pip |pytest|pre-commit |bash \.ci/run|mkdocs ")
_LOOP = re.compile(r"for (\w+) in ([^;]+); do\n(.*?)\ndone", re.DOTALL)
COMMANDS = typer.main.get_command(app).commands


def commands_of(text):
    """Each command of a block, with the exit code that the block says it has."""
    text = _LOOP.sub(_unrolled, text.replace("\\\n", " "))
    for line in text.splitlines():
        code = re.search(r"# exits with (\d+)", line)
        for command in re.sub(r"(^|\s)#.*", "", line).split(" && "):
            if command.strip():
                yield command.strip().removeprefix(".venv/bin/"), int(code[1]) if code else 0


def _unrolled(loop):
    return "\n".join(loop[3].replace(f"${loop[1]}", word) for word in loop[2].split())


def is_benchmark(command):
    """Those take minutes. `.ci/run` runs the gate's, and the others measure a quiet machine."""
    measures = command.startswith("python -m tests.") and ".generate " not in command
    return measures or "instances/benchmarks/" in command


def check_flags(command):
    """For a command that is not run: it exists, and so do its flags."""
    program, *words = shlex.split(command)
    if program == "capopt":
        known = {flag for option in COMMANDS[words[0]].params for flag in option.opts}
    elif program == "python":
        known = set(re.findall(r'"(--?[\w-]+)"', Path(find_spec(words[1]).origin).read_text()))
        known |= {"-m", "--help"}
    else:
        assert program == "dask", command
        return
    assert {word for word in words if re.match(r"--?[a-z]", word)} <= known, command


def run(command, time_limit_s=None):
    """The exit code. `time_limit_s` replaces the time limit of a search, which gets one core."""
    program, *words = shlex.split(command)
    if program != "capopt":
        assert program in ("cp", "python"), f"{command}: is the block marked?"
        done = subprocess.run(
            [sys.executable if program == "python" else program, *words],
            env={**os.environ, "PYTHONPATH": str(ROOT)},
            capture_output=True,
            text=True,
            check=False,
        )
        sys.stdout.write(done.stdout + done.stderr)
        return done.returncode
    options = COMMANDS[words[0]].params if words[0] in COMMANDS else ()
    searches = any("--time-limit" in option.opts for option in options)
    if time_limit_s and searches:
        words += ["--time-limit", str(time_limit_s)]
    if searches and "--workers" not in words:
        words += ["--workers", "1"]
    try:
        main(words)
    except SystemExit as stop:
        return stop.code
    return 0
