from pathlib import Path

from capopt.questions.options import Option, Question

QUESTION = Question(
    "verify",
    "Check an instance, or list a timetable's conflicts.",
    (Option("result", "", "[RESULT.json]", "A result, edited or not.", Path),),
)
