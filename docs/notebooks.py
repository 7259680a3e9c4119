"""A hook for MkDocs that shows each notebook as a page, with the output that is stored in it.

As Markdown, a notebook has its links checked and its text searched like any other page.
"""

import re

import nbformat
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page


class NotebookFile(File):
    """A notebook that MkDocs takes for a page."""

    def is_documentation_page(self) -> bool:
        return True


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Each notebook becomes a page."""
    for file in [file for file in files if file.src_uri.endswith(".ipynb")]:
        files.remove(file)
        files.append(NotebookFile(file.src_uri, file.src_dir, file.dest_dir, False))
    return files


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    """The cells of a notebook, in order."""
    if not isinstance(page.file, NotebookFile):
        return markdown
    parts = []
    for cell in nbformat.reads(markdown, as_version=4).cells:
        parts.append(f"```python\n{cell.source}\n```" if cell.cell_type == "code" else cell.source)
        parts += map(_shown, cell.get("outputs", ()))
    return "\n\n".join(parts)


def _shown(output: nbformat.NotebookNode) -> str:
    data = output.get("data") or {"text/plain": output.text}
    if "text/html" in data:
        # The theme styles only tables that have no class.
        return re.sub(r"<table[^>]*>", "<table>", data["text/html"])
    return f"```text\n{data['text/plain'].rstrip()}\n```"
