from dataclasses import replace
from pathlib import Path
from typing import Any

import capopt
from capopt.questions.options import FILE, Option, Question


def _load(path: Path, **given: Any) -> Any:
    return capopt.load_result(path, **given)


QUESTION = Question(
    "report",
    "Show or convert a stored result, without solving again.",
    (Option("instance", "", "[FILE]", "Its instance, if the result does not hold that.", Path),),
    source=replace(FILE, metavar="RESULT.json", help="What -o or --json wrote."),
    function=_load,
    loads=False,
    rolls_out=True,
)
