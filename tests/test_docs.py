"""The examples in the README and the docs run as shown.

In a `console` block, each `$` line runs in a shell and must print the lines below it, where `...` stands for any
text and timings are ignored. A block that opens with ```LANGUAGE title=NAME is saved as the file NAME.
"""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import ncdp
from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SLOW_GUIDES = ("write-a-calculus", "variants", "test-a-prover")
BLOCK = re.compile(r"^```(\w+)(?: title=(\S+))?\n(.*?)^```", re.MULTILINE | re.DOTALL)


def without_timings(text):
    return re.sub(r"\d+\.\d+(e-\d+)?", "T", text)


@pytest.mark.parametrize(
    "page",
    [pytest.param(page, marks=[pytest.mark.sweep] * (page.stem in SLOW_GUIDES)) for page in PAGES],
    ids=lambda page: page.name,
)
def test_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    for folder in ("prolog", "pyside"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    names = {}
    for language, title, body in BLOCK.findall(page.read_text()):
        if title:
            Path(title).write_text(body)
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(body, names, page.name, None, 0)
            assert not doctest.DocTestRunner(optionflags=flags).run(test, clear_globs=False).failed
            names = test.globs
        elif language == "console":
            for command, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", body, re.MULTILINE):
                shell = command.replace("./run ", "ncdp ")
                output = subprocess.run(shell, shell=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
                wanted, got = without_timings(expected), without_timings(output.stdout)
                assert doctest.OutputChecker().check_output(wanted, got, flags), f"{command}\n{output.stdout}"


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
