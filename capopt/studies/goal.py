"""What `invest` and `site` are asked to improve."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, cast

from capopt.railway.durations import format_minutes
from capopt.railway.errors import InputError
from capopt.railway.instance import Instance
from capopt.results.gain import Objective
from capopt.results.result import Options
from capopt.studies.maximize.study import require_growth
from capopt.studies.problem import posed, require_trains


class Goal(NamedTuple):
    """`options` hold the cycle if the objective is `fit` or `waiting`."""

    objective: Objective
    options: Options


def asked(
    instance: Instance,
    objective: str,
    grow: Sequence[str],
    cycle_s: int | None,
    keep_s: int | None,
    also: Sequence[str] = (),
) -> tuple[Instance, Goal]:
    """The problem and its goal. Raises InputError if the options do not suit the instance.

    `also` are the objectives that the caller answers by itself.
    """
    objective = objective.strip().lower()
    *others, last = allowed = ["cycle", "trains", "waiting", *also]
    if objective not in allowed:
        choices = f"{', '.join(others)} or {last}"
        raise InputError(f'--objective: "{objective}" is not allowed. Choose {choices}.')
    options = Options(cycle_s=cycle_s, grow=tuple(dict.fromkeys(grow)), keep_s=keep_s)
    problem = posed(instance, options)
    if cycle_s not in (None, problem.period_s) and objective == "trains":
        message = (
            f"--objective trains fills the period of {format_minutes(problem.period_s)}, so the "
            "cycle can be no other. Leave out --cycle, or change the period in the file."
        )
        raise InputError(message, problem.source)
    if objective == "trains":
        require_growth(problem)
        return problem, Goal("trains", replace(options, cycle_s=None))
    if grow:
        raise InputError("--grow changes nothing in a fixed mix. Add --objective trains.")
    require_trains(problem)
    if objective == "waiting" or problem.uses_clock:
        options = replace(options, cycle_s=cycle_s or problem.period_s)
    if objective == "cycle" and options.cycle_s is not None:
        objective = "fit"
    return problem, Goal(cast(Objective, objective), options)
