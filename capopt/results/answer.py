"""What the results of all questions have in common."""

RESULT_FORMAT = 1


class Answer:
    """The base of every result type; `question` is the command that it answers.

    The package root gives it a display for notebooks.
    """

    question: str
