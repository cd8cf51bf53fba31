"""A script for a bug report, which shows a finding without ncdp: in Python, in Prolog or for the shell.

It says what is wrong in its first lines. Where it can tell, it ends with a status other than 0 until the fault is
mended.
"""

import os
import shlex
from pathlib import Path
from typing import NamedTuple

from ncdp.catalog import external
from ncdp.catalog.engine import Engine, decides_itself, values_of
from ncdp.catalog.listings import files_of, layers_of
from ncdp.engines.external.output import REFUTED, SATISFIED, answers_in, statuses_in
from ncdp.formats.problem import trial_of
from ncdp.formats.prover_syntax import read_syntax, read_syntax_file
from ncdp.tasks.options import Options
from ncdp.testing.findings import Finding, problem_of
from ncdp.testing.python_scripts import write_python_script
from ncdp.views.text import assignment, kripke_lines
from ncdp_translations.names import harmless, in_quotes
from ncdp_translations.semantics import Kripke, rename_worlds

_PROLOG = """:- encoding(utf8).
:- initialization(show, main).

show :-
    source_file(show, Script),
    absolute_file_name({path}, Listing, [relative_to(Script)]),
    load_files(subject:Listing, []),
    term_string(Formula, {text}, [module(subject)]),
    catch(( thread_create(( sleep({seconds}), thread_signal(main, throw(time_limit_exceeded)) ), _),
            ( subject:{entry}(Formula) -> Outcome = succeeds ; Outcome = fails ) ),
          Error, Outcome = raises(Error)),
    print(Outcome), nl,
    (   memberchk(Outcome, [{right}]) -> true ; halt(1) ).
"""
"""It has a timer of its own: after `call_with_time_limit`, SWI-Prolog 9.0 now and then hangs as it halts."""
_SHELL = """cd "$(dirname "$0")" || exit 2
output=$({command} 2>&1)
status=$?
printf '%s\\n' "$output"
"""
_VERDICTS = ("wrong_verdict", "incomplete")


class Script(NamedTuple):
    suffix: str
    text: str


def write_script(folder: Path, finding: Finding, engine: Engine, options: Options) -> Script | None:
    """The script that stands in this folder. There is none for a bundled engine, or one that gets translations."""
    values = values_of(engine)
    if finding.other or not decides_itself(engine, options):
        return None
    if engine.name == external.EXTERNAL.name:
        text = _write_for_shell(finding, engine, options)
        return Script(".sh", f"#!/bin/sh\n{_describe(finding, engine, options, '#')}\n{text}")
    if engine.name == "otten":
        is_one_file = len(layers_of(values["listing"])) == len(files_of(values["listing"])) == 1
        text = _write_for_prolog(folder, finding, engine, options) if is_one_file and finding.given else ""
        return Script(".pl", f"{_describe(finding, engine, options, '%')}\n{text}") if text else None
    text = write_python_script(folder, finding, engine, options)
    return Script(".py", f"{_describe(finding, engine, options, '#')}\n{text}") if text else None


def list_evidence(finding: Finding, names: dict[str, str]) -> list[str]:
    """The finding's checked model, with these names for its atoms."""
    noun = "countermodel" if finding.question == "valid" else "model"
    if finding.kripke:
        worlds: Kripke = rename_worlds(finding.kripke, names)
        return [f"{noun}:", *(f"  {line}" for line in kripke_lines(worlds))]
    values = {names.get(name, name): value for name, value in (finding.evidence or {}).items()}
    return [f"{'assignment' if finding.kind == 'wrong_result' else noun}: {assignment(values)}"] if values else []


def _describe(finding: Finding, engine: Engine, options: Options, comment: str) -> str:
    file, names = values_of(engine).get("syntax"), {}
    if file:
        names = read_syntax(read_syntax_file(file), options.logic.language).name_atoms(finding.formula)
    elif finding.given:
        names = {
            name: f"{'v' if engine.name == 'otten' else 'p'}{n}" for n, name in enumerate(finding.formula.atoms, 1)
        }
    has_same_names = finding.file is None or finding.format == "dimacs"
    lines = [f"{finding.kind.replace('_', ' ').capitalize()}: {finding.detail}"]
    lines += [] if options.logic.is_boolean else [f"logic: {options.logic}"]
    lines += list_evidence(finding, names) if has_same_names else []
    return "".join(f"{comment} {harmless(line)}\n" for line in lines)


def _write_for_prolog(folder: Path, finding: Finding, engine: Engine, options: Options) -> str:
    (listing,), values = files_of(values_of(engine)["listing"]), values_of(engine)
    is_valid = finding.evidence is None and finding.kripke is None
    right = ("succeeds" if is_valid else "fails") if finding.kind in _VERDICTS else "succeeds, fails"
    return _PROLOG.format(
        path=in_quotes(os.path.relpath(listing, folder), "'"),
        text=in_quotes((finding.given or ("",))[0], '"'),
        seconds=f"{options.timeout:g}",
        entry=values["entry"],
        right=f"{right}, raises(gave_up)",
    )


def _write_for_shell(finding: Finding, engine: Engine, options: Options) -> str:
    values, given = values_of(engine), (finding.given or ("",))[0]
    pinned = external.anchor_command(external.pin_command(values["command"], trial_of(problem_of(finding))))
    contents = dict.fromkeys(external.PROBLEMS, f"finding_{finding.number}{finding.suffix or ''}")
    contents |= {name: f"written.{name.strip('{}')}" for name in (external.MODEL, external.PROOF)}
    words = [external.fill_placeholders(word, {**contents, external.FORMULA: given}) for word in shlex.split(pinned)]
    command = shlex.join(["timeout", f"{options.timeout:g}", *words] if finding.kind == "hang" else words)
    script = _SHELL.format(command=f"printf '%s\\n' {shlex.quote(given)} | {command}" if values["by_line"] else command)
    if finding.kind in ("hang", "crash"):
        return script + 'echo "status $status"\ncase $status in 0 | 10 | 20) ;; *) exit 1 ;; esac\n'
    read = answers_in if external.reads_formulas(values) else statuses_in
    lines = (line for line in (finding.output or "").splitlines() if read(line, "", values) & (REFUTED | SATISFIED))
    if finding.kind in _VERDICTS and finding.calls is None and (wrong := next(lines, None)):
        return script + f"! printf '%s\\n' \"$output\" | grep -qxF -- {shlex.quote(wrong)}\n"
    return script
