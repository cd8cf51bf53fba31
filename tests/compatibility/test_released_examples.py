"""The examples in the docs of the last release still run, after the upgrade steps that the changelog gives."""

from pathlib import Path

import pytest

from examples import run_examples

PAGES = sorted((Path(__file__).parent / "db1a610" / "examples").glob("*.md"))
UPGRADES = {
    "formats": [('ncdp prove "p → q ⇒ q → p"', 'ncdp prove "p → q ⇒ q → p" --lenient')],
}
"""For a page: each text that is replaced, and what replaces it."""


@pytest.mark.sweep
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_examples(page, tmp_path, monkeypatch):
    text = page.read_text()
    for old, new in UPGRADES.get(page.stem, ()):
        assert old in text
        text = text.replace(old, new)
    run_examples(text, tmp_path, monkeypatch)
