from capopt.questions.options import SEARCH, Option, Question, search_summary
from capopt.studies.invest.command import goal_options

_STEP_HELP = (
    "Between positions; minutes on a line without km.  [default: a fortieth of the line or so]"
)

QUESTION = Question(
    "site",
    "Choose where on the line new loops go.",
    (
        Option("loops", "--loops", "N", "How many new loops to place.", int, ...),
        Option("step_km", "--step", "KM", _STEP_HELP, float),
        *goal_options("cycle|trains|waiting"),
        *SEARCH,
    ),
    rolls_out=True,
    summary=search_summary,
)
