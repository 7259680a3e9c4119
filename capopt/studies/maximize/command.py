from capopt.questions.options import BUILD, GROW, KEEP, SEARCH, SOLVER, Question, search_summary

QUESTION = Question(
    "maximize",
    "Fit the most trains, by value, into the period.",
    (GROW, KEEP, BUILD, SOLVER, *SEARCH),
    seeks_cycle=False,
    rolls_out=True,
    has_model=True,
    summary=search_summary,
)
