"""The MIP of a question, as a file for any solver."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Literal

from capopt.formats.atomic import check_writable, write_atomically
from capopt.questions.public import takes_path
from capopt.railway.errors import InputError
from capopt.railway.instance import Instance
from capopt.results.result import Options
from capopt.solvers.budget import budgeted
from capopt.solvers.mip.adapter import model_text
from capopt.solvers.mip.export import most_trains_model, shortest_cycle_model
from capopt.studies.maximize.study import require_growth
from capopt.studies.problem import posed, require_trains

_GREEDY_WORK_S = 20


@takes_path
def export_model(
    instance: Instance,
    path: str | os.PathLike[str],
    *,
    question: Literal["solve", "maximize"] = "solve",
    order: Sequence[str] = (),
    cycle_s: int | None = None,
    build: Sequence[str] = (),
    grow: Sequence[str] = (),
    keep_s: int | None = None,
) -> None:
    """Write the model in LP or MPS form, as the extension says. The options are the question's."""
    target = Path(path)
    suffix = target.suffix.lower()
    if suffix not in (".lp", ".mps"):
        raise InputError("a model is written as .lp or .mps.", str(target))
    check_writable(target, [instance.source] if instance.source else [])
    options = Options(tuple(order), cycle_s, build=tuple(build), grow=tuple(grow), keep_s=keep_s)
    problem = posed(instance, options)
    with budgeted(_GREEDY_WORK_S, deterministic=True) as budget:
        if question == "maximize" and not order and cycle_s is None:
            require_growth(problem)
            model = most_trains_model(problem, budget)
        elif question == "solve" and not grow:
            require_trains(problem)
            model = shortest_cycle_model(problem, order, cycle_s, budget)
        else:
            raise InputError(
                "the question is solve, with order or cycle_s, or maximize, with grow."
            )
    write_atomically(target, model_text(model, suffix))
