"""The commented instance that a new user starts from."""

from importlib.resources import files


def example() -> str:
    """The text of a small instance in YAML, with a comment on each key."""
    return files("capopt.formats.instance").joinpath("example.yaml").read_text(encoding="utf-8")
