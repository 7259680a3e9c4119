"""The pages of the manual, and the blocks on each."""

import re
from typing import NamedTuple

import nbformat
from markdown_it import MarkdownIt

from tests.paths import ROOT

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
NOTEBOOKS = sorted(DOCS.glob("studies/*.ipynb"))


class Block(NamedTuple):
    language: str
    text: str
    place: str
    quoted: str
    """The output that the page shows straight after it."""


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def text_of(page):
    if page.suffix == ".ipynb":
        return "\n\n".join(cell.source for cell in nbformat.read(page, as_version=4).cells)
    return page.read_text(encoding="utf-8")


def blocks_of(page):
    tokens = MarkdownIt().parse(text_of(page))
    for token, after in zip(tokens, [*tokens[1:], None], strict=True):
        if token.type == "fence":
            quoted = after.content if after and after.info == "text" else ""
            yield Block(token.info, token.content, f"{page.name}:{token.map[0] + 1}", quoted)


def pictures_of(page):
    links = re.findall(r"!\[[^]]*]\(([^)]+)\)", text_of(page))
    return [(page.parent / link).resolve() for link in links]


def missing_from(printed, quoted):
    """The first quoted line that was not printed in its turn. Spacing and wrapping are free."""
    rest = " ".join(printed.split())
    for line in quoted.splitlines():
        for part in line.split("..."):
            _, found, after = rest.partition(" ".join(part.split()) or " ")
            if part.strip() and not found:
                return line
            rest = after if part.strip() else rest
    return None
