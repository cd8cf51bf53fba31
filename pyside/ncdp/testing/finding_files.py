"""What a finding gives the user: a command that shows it, and files for a bug report and for a test suite."""

import os
import re
import shlex
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ncdp.basics.errors import InputError
from ncdp.catalog import external
from ncdp.catalog.engine import Engine, decides_itself, given_settings, procedure_of, spec_of, with_settings
from ncdp.catalog.external import pin_command
from ncdp.catalog.functions import TARGET
from ncdp.catalog.naming import proves_only, split_specs
from ncdp.formats.problem import details, trial_of
from ncdp.formats.reading import is_lone_word, read_text
from ncdp.formats.source import Syntax
from ncdp.solving.comparison import referee_for
from ncdp.storage import files
from ncdp.tasks.options import Options, changed_options, flags_for
from ncdp.testing.findings import Finding, problem_of
from ncdp.testing.scripts import write_script
from ncdp.testing.subjects import contract_of
from ncdp_translations.notation import with_sharing

_LONGEST_ARGUMENT = 400
_TEST = '''"""{kind}: this fails until the fault is mended."""

import pathlib
import sys

import ncdp


def pytest_generate_tests():
    sys.modules.pop(__name__, None)  # another campaign has a file of this name


def test_finding_{number}(monkeypatch):
    monkeypatch.chdir(pathlib.Path(__file__).parent / {start!r})
    formula = {formula!r}
    {check}
'''
_RUNS_IF_UNSTEADY = 20


def _spec(engine: Engine, finding: Finding) -> str | None:
    """The text that names the engine. An external prover's command has the finding's seed and choices."""
    if engine.name == external.EXTERNAL.name:
        command = pin_command(given_settings(engine)["command"], trial_of(problem_of(finding)))
        return spec_of(with_settings(engine, command=external.anchor_command(command)))
    return spec_of(engine)


def _specs(engines: Sequence[Engine], finding: Finding) -> str | None:
    specs = [_spec(engine, finding) for engine in engines]
    return None if None in specs else ",".join(filter(None, specs))


def _text(finding: Finding, engine: Engine) -> str:
    """The finding's input as text. A target's is its argument, whatever it is asked."""
    is_argument = engine.name == TARGET.name and finding.file is None and not finding.premises
    return with_sharing(finding.formula) if is_argument else finding.text


def _needs_leniency(text: str, options: Options) -> bool:
    """Whether the reading gate could take the text for something else than ncdp wrote."""
    syntax = Syntax(language=options.logic.language)
    try:
        return not options.strict and (bool(details(read_text(text, syntax)).doubts) or is_lone_word(text, syntax))
    except InputError:  # a sequence of calls
        return False


def _over(finding: Finding) -> dict[str, list[str]]:
    """The keyword `over`, where the input's text does not say it."""
    return {"over": list(finding.over)} if finding.over and finding.file is None else {}


def _options_for(engines: Sequence[Engine], options: Options) -> Options:
    """The campaign's options that have an effect on these engines."""
    procedures = list(map(procedure_of, engines))
    return replace(
        options,
        same_search=len(engines) > 1,
        check_steps=options.check_steps and any(procedure.checks_steps for procedure in procedures),
        certify=options.certify and any(procedure.certifies for procedure in procedures),
    )


def replay_command(finding: Finding, engines: Sequence[Engine], options: Options, folder: Path | None) -> str:
    """The failing engine beside a referee. For a function that is in no file, this is a line of Python."""
    engine, options = engines[-1], _options_for(engines, options)
    spec, text = _specs(engines, finding), _text(finding, engine)
    referee = referee_for(finding.formula, options.logic)
    is_lenient = _needs_leniency(text, options)
    if spec is None:
        lenient = ", lenient=True" if is_lenient else ""
        lenient += "" if options.logic.is_boolean else f", logic={options.logic.name!r}"
        name = getattr(given_settings(engine).get("_code"), "name", "engine")
        if options.same_search:
            names = (repr(known) if (known := spec_of(one)) else one.label for one in engines)
            return f"ncdp.compare({text!r}, [{', '.join(names)}], same_search=True{lenient})"
        if engine.name == TARGET.name:
            over = "".join(f", over={names!r}" for names in _over(finding).values())
            return f"ncdp.shrink({text!r}, target={name}{over}, time=0{lenient})"
        return f"ncdp.compare({text!r}, [{name}, {referee!r}]{lenient})"
    if folder and (len(text) > _LONGEST_ARGUMENT or "\n" in text):
        text = str(folder.absolute() / f"finding_{finding.number}.txt")
    has_own_logic = not options.logic.is_boolean and decides_itself(engine, replace(options, is_judged=True))
    if engine.name == TARGET.name:
        words = ["shrink", text, "--target", spec, "--time", "0"]
        words += [word for names in _over(finding).values() for word in ("--over", ",".join(names))]
    elif has_own_logic or contract_of(engine, options) or proves_only(engine):
        words = ["shrink", text, "--engines", spec, "--time", "0"]
    else:
        words = [
            "compare",
            text,
            "--engines",
            spec if options.same_search else ",".join(dict.fromkeys((spec, referee))),
        ]
    return shlex.join(["ncdp", *words, *flags_for(options), *(["--lenient"] if is_lenient else [])])


def save_finding(folder: Path, finding: Finding, engines: Sequence[Engine], options: Options) -> None:
    """Write a finding's files. `campaign.json` has all that they hold."""
    engine, options, number = engines[-1], _options_for(engines, options), finding.number
    contents = {f"finding_{number}.txt": _text(finding, engine) + "\n"}
    if finding.file is not None:
        contents[f"finding_{number}{finding.suffix or ''}"] = finding.file
    if finding.output is not None:
        contents[f"finding_{number}.out"] = finding.output
    if script := write_script(folder, finding, engine, replace(options, is_judged=True)):
        contents[f"finding_{number}{script.suffix}"] = script.text
    if spec := _specs(engines, finding):
        contents[f"test_finding_{number}.py"] = _write_test(folder, finding, engine, spec, options)
    files.write_files({folder / name: content for name, content in contents.items()})
    if finding.output is None:
        (folder / f"finding_{number}.out").unlink(missing_ok=True)


def _write_test(folder: Path, finding: Finding, engine: Engine, spec: str, options: Options) -> str:
    """A pytest file for the finding.

    It names the project's files from the folder that fuzz ran in, so it works in any checkout.
    """
    root = _project_of(folder.resolve())
    start = Path.cwd() if Path.cwd().is_relative_to(root) else root
    relative = re.sub(rf"(?<![\w./-]){re.escape(str(root))}/", lambda _: f"{os.path.relpath(root, start)}/", spec)
    subject = (
        f"target={relative!r}"
        if engine.name == TARGET.name
        else repr(split_specs(relative) if options.same_search else [relative])
    )
    kept = {"timeout": options.timeout} | changed_options(options) | _over(finding)
    kept |= {"lenient": True} if _needs_leniency(_text(finding, engine), options) else {}
    check = f"assert ncdp.shrink(formula, {subject}, time=0, **{kept!r}) is None"
    return _TEST.format(
        kind=finding.kind,
        number=finding.number,
        start=os.path.relpath(start, folder.resolve()),
        formula=_text(finding, engine),
        check=f"for _ in range({_RUNS_IF_UNSTEADY}):\n        {check}" if finding.sometimes else check,
    )


def _project_of(folder: Path) -> Path:
    """The repository that holds a campaign's folder; else the current folder if that does; else the one above."""
    repository = next((each for each in folder.parents if (each / ".git").exists()), None)
    return repository or (Path.cwd() if folder.is_relative_to(Path.cwd()) else folder.parent)
