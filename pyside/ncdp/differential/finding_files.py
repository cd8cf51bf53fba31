"""What a finding gives the user: a command that shows it, and files for a bug report and for a test suite."""

import os
import re
import shlex
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ncdp.catalog import external
from ncdp.catalog.engine import Engine, given_to, procedure_of, spec_of, takes_logic, values_of, with_settings
from ncdp.catalog.functions import SEPARATOR, TARGET
from ncdp.catalog.naming import split_specs
from ncdp.catalog.placeholders import pinned
from ncdp.differential import scripts
from ncdp.differential.findings import Finding, file_suffix, problem_of
from ncdp.differential.subjects import contract_of
from ncdp.errors import InputError
from ncdp.formats.file_names import is_lone_word
from ncdp.formats.problem import details, trial_of
from ncdp.formats.reading import read_text
from ncdp.formats.source import PLAIN
from ncdp.options import Options, changed_options, flags_for
from ncdp.solving.comparison import referee_for
from ncdp.storage import files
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
    """An external prover has the finding's seed and choices."""
    if engine.name == external.EXTERNAL.name:
        command = pinned(given_to(engine)["command"], trial_of(problem_of(finding)))
        return spec_of(with_settings(engine, command=external.anchored(command)))
    return spec_of(engine)


def _specs(engines: Sequence[Engine], finding: Finding) -> str | None:
    specs = [_spec(engine, finding) for engine in engines]
    return None if None in specs else ",".join(filter(None, specs))


def _text(finding: Finding, engine: Engine) -> str:
    """A target's formula is its argument, whatever it is asked."""
    return with_sharing(finding.formula) if engine.name == TARGET.name and finding.file is None else finding.text


def _needs_leniency(text: str, options: Options) -> bool:
    """Whether the reading gate could take the text for something else than ncdp wrote."""
    try:
        return not options.strict and (bool(details(read_text(text)).doubts) or is_lone_word(text, PLAIN))
    except InputError:  # a sequence of calls
        return False


def _over(finding: Finding) -> dict[str, list[str]]:
    """As a keyword, where the text does not say it."""
    return {"over": list(finding.over)} if finding.over and finding.file is None else {}


def _options_for(engines: Sequence[Engine], options: Options) -> Options:
    """Those of the campaign's that have an effect on these engines."""
    procedures = list(map(procedure_of, engines))
    return replace(
        options,
        same_search=len(engines) > 1,
        check_steps=options.check_steps and any(procedure.checks_steps for procedure in procedures),
        certify=options.certify and any(procedure.certifies for procedure in procedures),
    )


def replay_command(
    number: int, finding: Finding, engines: Sequence[Engine], options: Options, folder: Path | None
) -> str:
    """The failing engine beside a referee. For a function that is in no file, this is a line of Python."""
    engine, options = engines[-1], _options_for(engines, options)
    spec, text = _specs(engines, finding), _text(finding, engine)
    referee = referee_for(finding.formula, options.logic)
    is_lenient = _needs_leniency(text, options)
    if spec is None:
        lenient = ", lenient=True" if is_lenient else ""
        name = getattr(given_to(engine).get("_code"), "name", "engine")
        if options.same_search:
            names = (repr(known) if (known := spec_of(one)) else one.label for one in engines)
            return f"ncdp.compare({text!r}, [{', '.join(names)}], same_search=True{lenient})"
        if engine.name == TARGET.name:
            over = "".join(f", over={names!r}" for names in _over(finding).values())
            return f"ncdp.shrink({text!r}, target={name}{over}, time=0{lenient})"
        return f"ncdp.compare({text!r}, [{name}, {referee!r}]{lenient})"
    if folder and (len(text) > _LONGEST_ARGUMENT or "\n" in text):
        text = str(folder.absolute() / f"finding_{number}.txt")
    is_intuitionistic = options.logic != "classical" and takes_logic(engine, replace(options, is_judged=True))
    if engine.name == TARGET.name:
        words = ["shrink", text, "--target", spec, "--time", "0"]
        words += [word for names in _over(finding).values() for word in ("--over", ",".join(names))]
    elif is_intuitionistic or contract_of(engine, options):
        words = ["shrink", text, "--engines", spec, "--time", "0"]
    else:
        words = [
            "compare",
            text,
            "--engines",
            spec if options.same_search else ",".join(dict.fromkeys((spec, referee))),
        ]
    return shlex.join(["ncdp", *words, *flags_for(options), *(["--lenient"] if is_lenient else [])])


def save(folder: Path, number: int, finding: Finding, engines: Sequence[Engine], options: Options) -> None:
    """`campaign.json` has all that these files hold."""
    engine, options = engines[-1], _options_for(engines, options)
    contents = {f"finding_{number}.txt": _text(finding, engine) + "\n"}
    if finding.file is not None:
        contents[f"finding_{number}{file_suffix(finding)}"] = finding.file
    if finding.output is not None:
        contents[f"finding_{number}.out"] = finding.output
    if finding.calls is not None and engine.name == TARGET.name:
        contents[f"finding_{number}.py"] = _script(folder, finding, engine)
    if spec := _specs(engines, finding):
        contents[f"test_finding_{number}.py"] = _test(folder, number, finding, engine, spec, options)
    files.write_files({folder / name: content for name, content in contents.items()})
    if finding.output is None:
        (folder / f"finding_{number}.out").unlink(missing_ok=True)


def _script(folder: Path, finding: Finding, engine: Engine) -> str:
    head = TARGET.head(values_of(engine)) if TARGET.head else None
    place, _, name = (head or "").rpartition(SEPARATOR)
    keywords = ", ".join(f"{key}={value!r}" for key, value in engine.settings.items())
    file = Path(place) if Path(place).is_file() else None
    return scripts.script(finding, file, f"{name}({keywords})", os.path.relpath(file or ".", folder))


def _test(folder: Path, number: int, finding: Finding, engine: Engine, spec: str, options: Options) -> str:
    """Files of the user's project are named from the folder that fuzz ran in, so that it works in any checkout."""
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
        number=number,
        start=os.path.relpath(start, folder.resolve()),
        formula=_text(finding, engine),
        check=f"for _ in range({_RUNS_IF_UNSTEADY}):\n        {check}" if finding.sometimes else check,
    )


def _project_of(folder: Path) -> Path:
    """The repository that holds a campaign's folder; else the current folder if that does; else the one above."""
    repository = next((each for each in folder.parents if (each / ".git").exists()), None)
    return repository or (Path.cwd() if folder.is_relative_to(Path.cwd()) else folder.parent)
