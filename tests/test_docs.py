"""The examples in the README and the docs run as shown, and their links lead somewhere."""

import re

import pytest

import ncdp
from examples import BLOCK, run_examples
from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
QUICK_PAGES = ("README", "commands", "formats", "python")


@pytest.mark.parametrize(
    "page",
    [pytest.param(page, marks=[pytest.mark.sweep] * (page.stem not in QUICK_PAGES)) for page in PAGES],
    ids=lambda page: page.name,
)
def test_examples(page, tmp_path, monkeypatch):
    run_examples(page.read_text(), tmp_path, monkeypatch)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text()), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_a_file_and_a_heading(page):
    for file, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]+))?\)", BLOCK.sub("", page.read_text())):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"


def test_every_public_name_is_documented():
    text = (ROOT / "docs/python.md").read_text()
    assert [name for name in ncdp.__all__ if not re.search(rf"`{name}\b", text)] == []
