from dataclasses import replace

from capopt.questions.options import FILE, SEARCH, Question, formula_summary, switch

QUESTION = Question(
    "estimate",
    "Apply the published methods to an instance or a method file.",
    (switch("compare", "--compare", "Add the greedy, optimal and worst timetables."), *SEARCH),
    source=replace(FILE, help="An instance, or a method file."),
    loads=False,
    summary=formula_summary,
)
