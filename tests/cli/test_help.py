"""Help that a newcomer can use."""

import re

import click

from ncdp.cli import commands
from support import run


def sections(*words):
    """Each heading of a help text, with the first word of each of its rows."""
    found = re.findall(r"^([A-Z].*):\n((?:  .*\n)+)", run(*words, "--help").stdout, re.MULTILINE)
    return {heading: re.findall(r"^  (?:-\w, )?(\S+)", rows, re.MULTILINE) for heading, rows in found}


def test_commands_are_grouped_by_use():
    listed = sections()
    assert listed["Test a prover"] == ["fuzz", "shrink"]
    assert sorted(name for names in listed.values() for name in names if name[0] != "-") == sorted(
        commands.list_commands(None)
    )


def test_the_usual_options_come_first_and_an_engines_own_under_its_name():
    listed = sections("prove")
    assert (next(iter(listed)), len(listed["Options"]) < 10) == ("Options", True)
    assert listed["For the engine otten"] == ["--listing", "--entry", "--takes", "--builder"]
    options = [param for param in commands.get_command(None, "prove").params if isinstance(param, click.Option)]
    assert {flag for flags in listed.values() for flag in flags} == {"--help", *(each.opts[-1] for each in options)}
