from typing import Any

from capopt.questions.options import (
    GROW,
    KEEP,
    SEARCH,
    Option,
    Question,
    Stored,
    choice,
    duration,
    switch,
)
from capopt.railway.durations import parse_number

_OBJECTIVE_HELP = "Rank by the shortest cycle, what maximize fits, or the least waiting."
GOAL = (
    choice("objective", "--objective", "cycle|trains|waiting", _OBJECTIVE_HELP, "cycle"),
    duration("cycle_s", "--cycle", "The trains must fit exactly this cycle."),
    KEEP,
    GROW,
)


def _budget(budget: object) -> str:
    if (cost := parse_number(str(budget))) < 0:
        raise ValueError(f"the budget is {budget}. Give 0 or more.")
    return f"{cost.normalize():f}"


def _summary(stored: Stored) -> dict[str, Any]:
    """The best entry's bounds hold for its own projects alone, so they are left out."""
    best = {key: stored["best"][key] for key in ("cycle_s", "value", "cost")}
    return {"status": stored["status"], **best}


QUESTION = Question(
    "invest",
    "Rank the file's projects by what they gain for their cost.",
    (
        Option("budget", "--budget", "COST", "The most that may be spent.", check=_budget),
        *GOAL,
        switch("sensitivity", "--sensitivity", "Test the best set on other mixes and headways."),
        *SEARCH,
    ),
    rolls_out=True,
    summary=_summary,
)
