"""Running the examples of a page.

In a `console` block, each `$` line runs as in a shell and must print the lines below it, where `...` stands for any
text and timings are ignored. A block that opens with ```LANGUAGE title=NAME is saved as the file NAME.
"""

import doctest
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

from support import ROOT, run

BLOCK = re.compile(r"^```(\w+)(?: title=(\S+))?\n(.*?)^```", re.MULTILINE | re.DOTALL)
QUOTED = re.compile(r"""'[^']*'|"[^"$`\\]*\"""")
NEEDS_A_SHELL = re.compile(r"[|&;<>$`*?#~{}\\]")


def without_timings(text):
    return re.sub(r"\d+\.\d+(e-\d+)?", "T", text)


def printed_by(command):
    """Both output streams of a command. A plain call of ncdp runs in this process, and shares its workers."""
    if command.startswith("ncdp ") and not NEEDS_A_SHELL.search(QUOTED.sub("", command)):
        return run(*shlex.split(command)[1:], joins_streams=True).stdout
    shell = command.replace("./run ", "ncdp ")
    return subprocess.run(shell, shell=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True).stdout


def run_examples(text, tmp_path, monkeypatch, as_then=lambda output: output):
    """`as_then` changes what a command prints, before that is compared."""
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
                output = as_then(printed_by(command))
                wanted, got = without_timings(expected), without_timings(output)
                assert doctest.OutputChecker().check_output(wanted, got, flags), f"{command}\n{output}"
