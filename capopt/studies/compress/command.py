from capopt.questions.options import Question, formula_summary

QUESTION = Question(
    "compress",
    "Measure how full the line is today, by UIC 406 compression.",
    summary=formula_summary,
)
