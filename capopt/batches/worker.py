"""A worker process: tasks come in on standard input, and outcomes go out on standard output."""

import logging
import os
import pickle
import shutil
import signal
import sys
import threading
import time
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from queue import SimpleQueue
from typing import BinaryIO, NoReturn

from capopt.batches.task import Reply, Request, Task
from capopt.formats.results.result_json import to_json
from capopt.questions import module_of, question_named
from capopt.questions.options import formula_summary
from capopt.questions.public import as_written
from capopt.questions.warnings import attach_warnings, logged_warnings
from capopt.railway.errors import InputError
from capopt.results.answer import Answer
from capopt.solvers.choice import solver_named
from capopt.studies.asking import ask, read_source


def answer(task: Task) -> Reply:
    """Works on a copy in the current folder, under the name that messages should give it."""
    path, began = Path(task.instance), time.monotonic()
    result_json = error = ""
    try:
        with logged_warnings() as logged:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(task.content)
            found = ask_file(path, task.request, began)
        attach_warnings(found, logged)
        result_json = to_json(found)
    except InputError as refusal:
        error = as_written(refusal)
    except MemoryError:
        error = "Memory ran out. Use fewer --jobs, or a smaller instance."
    except Exception as fault:
        error = f"capopt failed on this instance: {type(fault).__name__}: {fault}"
    finally:
        with suppress(OSError):
            path.unlink()
    return Reply(result_json, error, time.monotonic() - began, tuple(logged))


def ask_file(path: Path, request: Request, began: float) -> Answer:
    question = question_named(request.question)
    given = request.options | {"workers": request.workers}
    taken = {each.argument for each in question.options} & given.keys()
    source, arguments = read_source(question, path, {name: given[name] for name in taken})
    return ask(question, source, began, **arguments)


def _warm_up(request: Request) -> None:
    """Load the solvers now, so that a worker's first instance has its whole time limit too."""
    # If this fails, the instance that needs the module reports why.
    with suppress(Exception):
        module_of(request.question, "study")
        kind = solver_named(request.options.get("solver", "auto")).kind
        if question_named(request.question).summary is not formula_summary and kind != "greedy":
            import_module(f"capopt.solvers.{'mip' if kind == 'mip' else 'cpsat'}.shortest")


def _leave(scratch: str) -> NoReturn:
    """The batch is gone, so nobody would read the answer of a search that is under way."""
    shutil.rmtree(scratch, ignore_errors=True)
    if hasattr(os, "killpg") and os.getpgrp() == os.getpid():
        os.killpg(0, signal.SIGKILL)
    os._exit(0)


def _listen(source: BinaryIO, tasks: "SimpleQueue[Task]", scratch: str) -> None:
    try:
        while True:
            tasks.put(pickle.load(source))
    finally:
        _leave(scratch)


def main(scratch: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    source, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # Whatever a solver prints must stay out of the replies, and out of the batch's --json.
    os.dup2(2, 1)
    os.chdir(scratch)
    logging.getLogger("capopt").addHandler(logging.NullHandler())  # The batch shows the warnings.
    tasks: SimpleQueue[Task] = SimpleQueue()
    threading.Thread(target=_listen, args=(source, tasks, scratch), daemon=True).start()

    def reply(message: Reply | str) -> None:
        try:
            pickle.dump(message, replies)
            replies.flush()
        except OSError:
            _leave(scratch)

    while True:
        task = tasks.get()
        _warm_up(task.request)
        try:
            # A search takes over this handler, and then ends with its best answer so far.
            signal.signal(signal.SIGINT, signal.default_int_handler)
            reply("started")
            outcome = answer(task)
        except KeyboardInterrupt:
            outcome = Reply(error="The worker was interrupted.")
        finally:
            signal.signal(signal.SIGINT, signal.SIG_IGN)
        reply(outcome)


if __name__ == "__main__":
    main(sys.argv[1])
