from capopt.questions.options import SEARCH, Option, Question, search_summary
from capopt.studies.invest.command import GOAL

_STEP_HELP = (
    "Between positions; minutes on a line without km.  [default: a fortieth of the line or so]"
)

QUESTION = Question(
    "site",
    "Choose where on the line new loops go.",
    (
        Option("loops", "--loops", "N", "How many new loops to place.", int, ...),
        Option("step_km", "--step", "KM", _STEP_HELP, float),
        *GOAL,
        *SEARCH,
    ),
    rolls_out=True,
    summary=search_summary,
)
