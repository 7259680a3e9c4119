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
from capopt.studies.simulate.command import RUNNING


def goal_options(objectives: str) -> tuple[Option, ...]:
    return (
        choice("objective", "--objective", objectives, "What to rank by.", "cycle"),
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
    best, objective = stored["best"], stored["options"].get("objective")
    row = {"status": stored["status"]} | {k: best.get(k) for k in ("cycle_s", "value", "cost")}
    if objective == "waiting":
        row |= {"measure": "least waiting", "value": best["waiting_s"]}
    elif objective == "punctuality":
        row |= {"value": best["punctuality"], "value_ci": best["punctuality_ci"]}
        row["measure"] = "most punctuality"
    return row


QUESTION = Question(
    "invest",
    "Rank the file's projects by what they gain for their cost.",
    (
        Option("budget", "--budget", "COST", "The most that may be spent.", check=_budget),
        *goal_options("cycle|trains|waiting|punctuality"),
        switch("sensitivity", "--sensitivity", "Test the best set on other mixes and headways."),
        *RUNNING,
        *SEARCH,
    ),
    rolls_out=True,
    summary=_summary,
)
