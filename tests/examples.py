"""Running the examples of a page.

In a `console` block, each `$` line runs in a shell and must print the lines below it, where `...` stands for any
text and timings are ignored. A block that opens with ```LANGUAGE title=NAME is saved as the file NAME.
"""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

from support import ROOT

BLOCK = re.compile(r"^```(\w+)(?: title=(\S+))?\n(.*?)^```", re.MULTILINE | re.DOTALL)


def without_timings(text):
    return re.sub(r"\d+\.\d+(e-\d+)?", "T", text)


def run_examples(text, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    for folder in ("prolog", "pyside"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    names = {}
    for language, title, body in BLOCK.findall(text):
        if title:
            Path(title).write_text(body)
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(body, names, "page", None, 0)
            assert not doctest.DocTestRunner(optionflags=flags).run(test, clear_globs=False).failed
            names = test.globs
        elif language == "console":
            for command, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", body, re.MULTILINE):
                shell = command.replace("./run ", "ncdp ")
                output = subprocess.run(shell, shell=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
                wanted, got = without_timings(expected), without_timings(output.stdout)
                assert doctest.OutputChecker().check_output(wanted, got, flags), f"{command}\n{output.stdout}"
