"""What the results of all questions have in common."""

from typing import TYPE_CHECKING

RESULT_FORMAT = 1


class Answer:
    """The base of every result type; `question` is the command that it answers.

    `warnings` are those that were logged while it was found. The package root gives it a display
    for notebooks.
    """

    question: str
    warnings: tuple[str, ...] = ()

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            """The keys that an answer's JSON takes from its instance are attributes too."""
            if name in ("name", "period_s", "train_count") and vars(self).get("instance"):
                return getattr(self.instance, name)
            raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
