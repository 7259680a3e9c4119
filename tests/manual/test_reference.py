import re

import yaml

import capopt
from tests.manual.pages import DOCS, NOTEBOOKS, PAGES, name_of, text_of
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
