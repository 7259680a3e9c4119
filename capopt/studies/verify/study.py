"""Does this instance make sense, and does this timetable keep the rules?"""

import os
from collections.abc import Iterator
from pathlib import Path

from capopt.formats.files.document import Document
from capopt.formats.results.reader import Claim, claims_in, read_claims
from capopt.formats.results.result_json import to_dict
from capopt.questions.public import takes_path
from capopt.railway.checker import Conflict, conflicts
from capopt.railway.errors import InputError
from capopt.railway.instance import Instance
from capopt.results.answer import Answer
from capopt.results.verification import Checked, Verification
from capopt.studies.advice import warn_about, warn_about_today
from capopt.studies.problem import posed


@takes_path
def verify(
    instance: Instance, result: Answer | str | os.PathLike[str] | None = None
) -> Verification:
    """Check every timetable of a result, or of a stored one, against the rules and its options.

    This shows that a timetable is valid. It does not prove again that it is the best.
    """
    if result is None:
        return Verification(instance, warnings=tuple(warn_about(instance)))
    if isinstance(result, Answer):
        file, claims = None, claims_in(Document(None, "", to_dict(result)))
    else:
        file, claims = str(result), read_claims(Path(result))
    return Verification(instance, tuple(_checked(instance, claim, file) for claim in claims))


def _checked(instance: Instance, claim: Claim, file: str | None) -> Checked:
    try:
        problem = posed(instance, claim.options)
    except InputError as error:
        raise InputError(f"its options do not suit the instance: {error}", file) from None
    found = list(_unmet(problem, claim))
    if claim.maximized or claim.simulated:
        counts = claim.timetable.counts
        problem = problem.with_counts({key: counts.get(key, 0) for key in problem.counts})
    found += conflicts(problem, claim.timetable)
    warn_about_today(problem)
    return Checked(claim.label, problem, claim.timetable, tuple(found))


def _unmet(problem: Instance, claim: Claim) -> Iterator[Conflict]:
    """What the question asked for, beyond the rules."""
    timetable, order = claim.timetable, claim.options.order
    asked_s = problem.period_s if claim.maximized else claim.options.cycle_s
    if asked_s is not None and timetable.cycle_s != asked_s:
        yield Conflict(
            0, (), (), None, f"the cycle is {timetable.cycle_s} s, where {asked_s} s is asked for"
        )
    if claim.maximized:
        counts = timetable.counts
        for each in problem.classes:
            count = counts.get(each.id, 0)
            if count < each.count or (each.max_count is not None and count > each.max_count):
                allowed = (
                    f"{each.count} to {'unlimited' if each.max_count is None else each.max_count}"
                )
                yield Conflict(
                    0,
                    (),
                    (),
                    None,
                    f'class "{each.id}" has {count} trains, where {allowed} are allowed',
                )
    if order and len(order) == len(timetable.trains):
        started = [train.class_id for train in sorted(timetable.trains, key=lambda t: t.start_s)]
        # The cycle may begin with any train. No id holds a line break.
        if "\n".join(["", *order, ""]) not in "\n".join(["", *started, *started, ""]):
            yield Conflict(
                0, (), (), None, "the trains do not start in the order that is asked for"
            )
