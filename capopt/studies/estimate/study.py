"""What do the published methods say?"""

import os
from pathlib import Path

from capopt.formats.methods.reader import MethodFile, read_instance_or_method
from capopt.questions.public import public
from capopt.railway.errors import InputError
from capopt.railway.instance import Instance
from capopt.railway.progress import OnProgress
from capopt.results.estimate import Estimate
from capopt.solvers.budget import budgeted
from capopt.studies.estimate.on_instance import estimate_instance
from capopt.studies.estimate.worked import work_through


@public
def estimate(
    source: Instance | str | os.PathLike[str],
    *,
    compare: bool = False,
    time_limit_s: float = 60,
    workers: int | None = None,
    seed: int = 0,
    deterministic: bool = False,
    on_progress: OnProgress | None = None,
) -> Estimate:
    """Apply every published method to an instance, or work through a method file.

    `source` is an instance, or the path of either kind of file. `compare` adds the solver's
    greedy, optimal and worst timetables, which share the time limit. Raises InputError.
    """
    with budgeted(time_limit_s, workers, seed, deterministic, on_progress) as budget:
        given = source if isinstance(source, Instance) else read_instance_or_method(Path(source))
        if isinstance(given, MethodFile):
            if compare:
                message = "a method file has no line to solve. Compare on an instance."
                raise InputError(message, given.document.file)
            return work_through(given)
        answer = estimate_instance(given)
    if not compare:
        return answer
    from capopt.studies.estimate.comparison import with_timetables

    return with_timetables(answer, given, budget)
