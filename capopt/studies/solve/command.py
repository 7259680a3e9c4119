from capopt.questions import options
from capopt.questions.options import Option, Question, duration, switch

_ORDER_HELP = "Start these classes in this order; sets the counts."

QUESTION = Question(
    "solve",
    "Find the shortest repeating cycle, and prove it.",
    (
        Option("order", "--order", "A,B,...", _ORDER_HELP, ids=options.class_ids),
        switch("worst", "--worst", "Find the order that needs the longest cycle."),
        duration("cycle_s", "--cycle", "Does the mix fit exactly this cycle?"),
        options.KEEP,
        options.BUILD,
        options.SOLVER,
        *options.SEARCH,
    ),
    rolls_out=True,
    has_model=True,
    summary=options.search_summary,
)
