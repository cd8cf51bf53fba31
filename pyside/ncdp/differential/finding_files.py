"""What a finding gives the user: a command that shows it, and files for a bug report and for a test suite."""

import shlex
from dataclasses import replace
from pathlib import Path

from ncdp.catalog import external
from ncdp.catalog.engine import Engine, given_to, spec_of, takes_logic, with_settings
from ncdp.catalog.functions import TARGET
from ncdp.differential.findings import Finding, file_suffix
from ncdp.options import Options, changed_options, flags_for
from ncdp.solving.comparison import referee_for
from ncdp.storage import files
from ncdp_translations.notation import with_sharing

_LONGEST_ARGUMENT = 400
_TEST = '''"""{kind}: this fails until the fault is mended."""

import sys

import ncdp


def pytest_generate_tests():
    sys.modules.pop(__name__, None)  # another campaign has a file of this name


def test_finding_{number}():
    formula = {formula!r}
    assert ncdp.shrink(formula, {subject}, time=0, **{options!r}) is None
'''


def _spec(engine: Engine) -> str | None:
    command = given_to(engine).get("command") if engine.name == external.EXTERNAL.name else None
    return spec_of(with_settings(engine, command=external.anchored(command)) if command else engine)


def _text(finding: Finding, engine: Engine) -> str:
    """A target's formula is its argument, whatever it is asked."""
    return with_sharing(finding.formula) if engine.name == TARGET.name else finding.text


def replay_command(number: int, finding: Finding, engine: Engine, options: Options, folder: Path | None) -> str:
    """The failing engine beside a referee. For a function that is in no file, this is a line of Python."""
    spec, text = _spec(engine), _text(finding, engine)
    referee = referee_for(finding.formula, options.logic)
    if spec is None:
        name = getattr(given_to(engine).get("_code"), "name", "engine")
        if engine.name == TARGET.name:
            return f"ncdp.shrink({text!r}, target={name}, time=0)"
        return f"ncdp.compare({text!r}, [{name}, {referee!r}])"
    if folder and (len(text) > _LONGEST_ARGUMENT or "\n" in text):
        text = str(folder.absolute() / f"finding_{number}.txt")
    if engine.name == TARGET.name:
        words = ["shrink", text, "--target", spec, "--time", "0"]
    elif options.logic != "classical" and takes_logic(engine, replace(options, is_judged=True)):
        words = ["shrink", text, "--engines", spec, "--time", "0"]
    else:
        words = ["compare", text, "--engines", ",".join(dict.fromkeys((spec, referee)))]
    return shlex.join(["ncdp", *words, *flags_for(options)])


def save(folder: Path, number: int, finding: Finding, engine: Engine, options: Options) -> None:
    """`campaign.json` has all that these files hold."""
    text = _text(finding, engine)
    contents = {f"finding_{number}.txt": text + "\n"}
    if finding.file is not None:
        contents[f"finding_{number}{file_suffix(finding)}"] = finding.file
    if finding.output is not None:
        contents[f"finding_{number}.out"] = finding.output
    if spec := _spec(engine):
        subject = f"target={spec!r}" if engine.name == TARGET.name else repr([spec])
        kept = {"timeout": options.timeout} | changed_options(options)
        test = _TEST.format(kind=finding.kind, number=number, formula=text, subject=subject, options=kept)
        contents[f"test_finding_{number}.py"] = test
    files.write_files({folder / name: content for name, content in contents.items()})
