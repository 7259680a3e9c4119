"""Text in a CSV cell, kept from running as a formula when a spreadsheet opens the file."""

import re

# Apostrophes that the user typed get one more, so that `restore` can tell the two apart.
_FORMULA = re.compile(r"'*[=+\-@\t]")


def protect(text: str) -> str:
    """For text only: a negative number must be written as it is."""
    return f"'{text}" if _FORMULA.match(text) else text


def restore(text: str) -> str:
    """The inverse of `protect`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
