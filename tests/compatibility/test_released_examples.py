"""The examples in the docs of the last release still run, after the upgrade steps that the changelog gives."""

import re
from pathlib import Path

import pytest

from examples import run_examples

PAGES = sorted((Path(__file__).parent / "db1a610" / "examples").glob("*.md"))
UPGRADES = {
    "formats": [('ncdp prove "p → q ⇒ q → p"', 'ncdp prove "p → q ⇒ q → p" --lenient')],
}
"""For a page: each text that is replaced, and what replaces it."""
ADDITIONS = (
    r', "cpu_seconds": [\d.e-]+|, cpu seconds [\d.]+|  cpu seconds',
    r"(?<=\d\.\d{4}) +(?:\d+\.\d{4}|-)(?=  )",
    r"^\S+ ran .*\.\n",
    r"^(identity|weakening|contraction|cut): .*\n",
    r"^(Each case got an|\S+ of the cases got no) answer\.\n|^finding_\d+\.sh\n",
)
"""What commands print beyond the release's output: CPU times, programs, admissible rules, answers and scripts."""


def without_additions(output):
    return re.sub("|".join(ADDITIONS), "", output, flags=re.MULTILINE)


@pytest.mark.sweep
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_examples(page, tmp_path, monkeypatch):
    text = page.read_text()
    for old, new in UPGRADES.get(page.stem, ()):
        assert old in text
        text = text.replace(old, new)
    run_examples(text, tmp_path, monkeypatch, without_additions)
