import re

import yaml

import capopt
from tests.manual.pages import DOCS, NOTEBOOKS, PAGES, name_of, text_of
from tests.manual.shell import COMMANDS
from tests.paths import ROOT


def test_the_api_reference_has_each_public_name_once():
    listed = re.findall(r"^::: capopt\.(\w+)$", text_of(DOCS / "api.md"), re.MULTILINE)
    assert sorted(listed) == sorted(capopt.__all__)


def test_the_site_lists_every_page():
    nav = str(yaml.safe_load(text_of(ROOT / ".mkdocs.yml"))["nav"])
    pages = [name_of(page).removeprefix("docs/") for page in [*PAGES[1:], *NOTEBOOKS]]
    assert [page for page in pages if f"'{page}'" not in nav] == []


def test_the_readmes_links_lead_to_files():
    links = re.findall(r"]\(([^)#]+)", text_of(ROOT / "README.md"))
    assert links
    assert [link for link in links if not (ROOT / link).exists()] == []


def test_the_manual_names_every_flag_and_no_other():
    options = [option.opts for each in COMMANDS.values() for option in each.params]
    options = [flags for flags in options if flags[0].startswith("-")]
    for_users = [page for page in PAGES if page.stem not in ("contributing", "performance")]
    text = "\n".join(map(text_of, for_users))
    named = set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", text))
    assert [flags for flags in options if named.isdisjoint(flags)] == []
    of_other_programs = {"--help", "--host", "--with"}
    assert set(re.findall(r"`(--[a-z-]+)", text)).difference(*options) <= of_other_programs


def test_every_instance_that_the_manual_names_is_there():
    text = "\n".join(map(text_of, [*PAGES, *NOTEBOOKS]))
    paths = re.findall(r"\b(?:instances|tests)/[\w./-]*[\w/]", text)
    assert paths
    assert [path for path in paths if not (ROOT / path).exists()] == []
