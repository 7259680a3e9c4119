import nbformat
import pytest

from tests.manual.pages import DOCS, NOTEBOOKS, PAGES, name_of, pictures_of
from tests.manual.reader import executed, follow


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_a_reader_can_follow_the_page_and_gets_its_pictures(page, tmp_path):
    follow(page, tmp_path, time_limit_s=1.5)
    assert [each.name for each in pictures_of(page) if not (tmp_path / each.name).exists()] == []


def test_every_picture_is_shown_and_small():
    pictures = set((DOCS / "pictures").iterdir())
    assert pictures == {picture for page in PAGES for picture in pictures_of(page)}
    assert max(picture.stat().st_size for picture in pictures) < 150_000


@pytest.mark.parametrize("notebook", NOTEBOOKS, ids=name_of)
def test_the_notebook_runs_and_prints_what_is_stored_in_it(notebook, tmp_path):
    stored = nbformat.read(notebook, as_version=4)
    for was, now in zip(stored.cells, executed(notebook, tmp_path).cells, strict=True):
        if "varies" in was.metadata.get("tags", ()):
            assert was.outputs
            assert now.outputs
        else:
            assert now.get("outputs") == was.get("outputs")


@pytest.mark.parametrize(
    "blocks",
    [
        "```sh\ncapopt solve instances/none.yaml\n```",
        "```sh\ncapopt --version  # exits with 1\n```",
        "```sh\ncapopt --version\n```\n\n```text\ncapopt ... never printed\n```",
        "```sh\n# Needs a cluster.\ncapopt batch instances --sheduler tcp://HOST\n```",
        "```python\nprint(1, 2)\n```\n\n```text\n2\n1\n```",
        "```yaml\nheadwey: 3\n```",
    ],
)
def test_a_page_that_is_wrong_fails(blocks, write, tmp_path):
    with pytest.raises(AssertionError):
        follow(write("page.md", blocks), tmp_path)
