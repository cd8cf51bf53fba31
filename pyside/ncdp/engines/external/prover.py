"""Giving an external prover its files, and making an answer of what it prints and writes."""

import re
import tempfile
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ncdp.catalog.external import MODEL, PROBLEMS, PROOF, command_words, contract_in, filled, pinned, settled
from ncdp.catalog.procedure import Settings
from ncdp.engines.external import outputs
from ncdp.engines.external.outputs import ERRORS, REFUTED, SATISFIED, run
from ncdp.engines.interface import Decide, Trace, Warn, for_its_logic, giving_up
from ncdp.errors import Cause, InputError, NoAnswerError, ProgramError
from ncdp.formats import writers
from ncdp.formats.icnf import write_icnf
from ncdp.formats.prover_files import dimacs
from ncdp.messages import Answer, Task, Transcript
from ncdp.proofs.checker import NoProofError, WrongProofError
from ncdp.proofs.solver_proofs import check_solver_proof, other_format
from ncdp_translations.formula import atom, complement, substitute
from ncdp_translations.semantics import Model

_BY_STATUS = {10: "sat", 20: "unsat", 0: "nothing"}
_BARE_VALUES = re.compile(r"^(?=[ \t]*-?[0-9])", re.MULTILINE)
_DEFINITION = re.compile(r"\(define-fun\s+x([0-9]+)\s+\(\s*\)\s+Bool\s+(true|false)\s*\)")
ReadModel = Callable[[str], Model | None]


class _Run(NamedTuple):
    """`written` is its model file."""

    program: str
    status: int
    output: str
    errors: str
    written: str

    def crash(self, what: str) -> ProgramError:
        last_words = self.errors if self.status < 0 else self.errors.strip() or self.output
        return ProgramError(Cause.CRASH, _with_last_lines(f"{self.program} {what}", last_words, 1))

    def silence(self, lacking: str, said: set[str]) -> NoAnswerError:
        """For a run without the result that was wanted."""
        if said & ERRORS:
            return self.crash(f"ended with status {self.status} and no {lacking}")
        what = f"gave no {lacking}" if said & (REFUTED | SATISFIED) else f"said {min(said)}"
        remark = "; its standard error ends" if self.errors.strip() else ""
        return giving_up(_with_last_lines(f"{self.program} {what}{remark}", self.errors, 3))


def _with_last_lines(message: str, printed: str, count: int) -> str:
    lines = [line.strip()[:200] for line in printed.splitlines() if line.strip()][-count:]
    return f"{message}: {' / '.join(lines)}" if lines else message


def start(settings: Settings, warn: Warn) -> Decide:
    if settings["logic"] == "intuitionistic" and "{tptp}" not in settings["command"]:
        raise InputError("an intuitionistic prover gets its problem as {tptp}: the other formats are classical")
    return partial(_decide, settings)


def _decide(settings: Settings, task: Task, trace: Trace) -> Answer:
    """Each format gets the same question: can the formula be false?"""
    command, contract = pinned(settings["command"], task.trial), contract_in(settings)
    if contract and not task.options.is_judged:
        raise InputError("a counter or a solver that takes {icnf} gives no single verdict: use fuzz or shrink")
    placeholder = next(name for name in PROBLEMS if name in command)
    is_intuitionistic = settings["logic"] == "intuitionistic"
    text, read_model = _problem(replace(task, formula=for_its_logic(task)) if is_intuitionistic else task, placeholder)
    transcript = Transcript(text + "\n", PROBLEMS[placeholder], trial=settled(settings["command"], task.trial))
    if task.options.is_judged:
        trace.attach(transcript)  # it may never end
    run = _ran(command, placeholder, text)
    if task.options.is_judged:
        trace.attach(transcript := transcript._replace(output=run.output + run.errors + run.written))
    for line in run.output.splitlines() if trace else ():
        trace.add("output", line)
    if run.status < 0:
        raise run.crash(f"was killed by signal {-run.status}")
    said = _said(run, placeholder, settings)
    if contract:
        trace.attach(transcript._replace(returned=_returned(contract.kind, run, said, task)))
        return Answer(True)
    if said & REFUTED and said & SATISFIED:
        raise ProgramError(Cause.CRASH, f"{run.program} gave both verdicts")
    lists_all_models = "\ns SOLUTIONS" in run.output  # then the status is that of the last search, which finds none
    by_status = _BY_STATUS.get(run.status) if placeholder == "{dimacs}" and not lists_all_models else None
    if (by_status == "sat" and said & REFUTED) or (by_status == "unsat" and said & SATISFIED):
        raise ProgramError(Cause.CRASH, f"{run.program} printed one verdict, and its status {run.status} is the other")
    if said & REFUTED and PROOF in command:
        return Answer(True, follow_up=partial(_certified, run.program, text), caveat="its proof was not checked")
    if said & REFUTED:
        return Answer(True)
    if said & SATISFIED:
        return Answer(False, read_model(f"{run.output}\n{_BARE_VALUES.sub('v ', run.written)}"))
    raise run.silence("verdict", said)


def _path(name: str) -> Path:
    return Path(tempfile.gettempdir()) / name


def _ran(command: str, placeholder: str, text: str) -> _Run:
    paths = {placeholder: _path(f"problem{PROBLEMS[placeholder]}")}
    paths |= {name: _path(name.strip("{}")) for name in (MODEL, PROOF) if name in command}
    for path in paths.values():
        path.unlink(missing_ok=True)
    paths[placeholder].write_text(text + "\n", encoding="utf-8")
    words = [filled(word, {name: str(path) for name, path in paths.items()}) for word in command_words(command)]
    try:
        printed = run(words)
    except OSError as error:
        raise InputError(f"the external program '{words[0]}' cannot be run: {error.strerror}") from None
    has_model = MODEL in paths and paths[MODEL].exists()
    return _Run(words[0], *printed, paths[MODEL].read_text(errors="replace") if has_model else "")


def _said(run: _Run, placeholder: str, settings: Settings) -> set[str]:
    if placeholder == "{tptp}" and (unclear := outputs.unclear_status(run.output + run.written, run.errors, settings)):
        raise giving_up(
            f"{run.program} said SZS status {unclear}, which may be meant of the conjecture or of its negation: "
            "say which with --sat-pattern and --unsat-pattern"
        )
    printed = outputs.statuses_in(run.output, run.errors, settings) or outputs.statuses_in(run.written, "", settings)
    return printed or {_BY_STATUS.get(run.status, "error")}


def _returned(kind: str, run: _Run, said: set[str], task: Task) -> object:
    """As a target of this kind would give it."""
    if kind == "count":
        if (count := outputs.count_in(run.output)) is None and not said & REFUTED:
            raise run.silence("count", said)
        return count or 0
    replies, wanted = outputs.replies_in(run.output), sum(name == "solve" for name, _ in task.trial.calls or ())
    if len(replies) == wanted and run.status in _BY_STATUS:
        return replies
    if replies and run.status in _BY_STATUS:
        raise run.crash(f"printed {len(replies)} 's' lines for {wanted} calls of solve")
    raise run.silence("'s' line for each solve", said if run.status in _BY_STATUS else {"error"})


def _certified(program: str, text: str) -> Answer:
    path = _path(PROOF.strip("{}"))
    clauses = [list(map(int, line.split()[:-1])) for line in text.splitlines() if line[0] not in "cp"]
    if not path.is_file():
        raise ProgramError(Cause.BAD_PROOF, f"{program} wrote no proof")
    try:
        check_solver_proof(path.read_bytes(), clauses)
    except WrongProofError as error:
        raise ProgramError(Cause.BAD_PROOF, f"its proof is wrong at line {error.line}: {error}") from None
    except NoProofError as error:
        if other_format(path.read_bytes()):
            raise InputError(f"{program}: {error}") from None
        raise ProgramError(Cause.BAD_PROOF, "its proof is neither DRAT nor LRAT") from None
    return Answer(True, is_certified=True)


def _problem(task: Task, placeholder: str) -> tuple[str, ReadModel]:
    formula = task.formula
    if placeholder == "{icnf}":
        return write_icnf(task.trial.calls or ()), lambda output: None
    if placeholder == "{dimacs}":
        text, numbers = dimacs(complement(formula), task.declared, task.trial.over)

        def from_values(output: str) -> Model | None:
            values = outputs.values_in(output)
            true = set(values or ())
            if any(-literal in true for literal in true):
                raise ProgramError(Cause.BAD_MODEL, "its model has a literal and also the complement")
            return {name: n in true for name, n in numbers.items()} if values is not None else None

        return text, from_values
    atoms = formula.atoms
    plain = substitute(formula, {atom(name): atom(f"x{index}") for index, name in enumerate(atoms)})
    if placeholder == "{tptp}":
        return writers.write_tptp(plain, "conjecture"), lambda output: None

    def from_definitions(output: str) -> Model | None:
        values = dict(_DEFINITION.findall(output))
        return {name: values.get(str(index)) == "true" for index, name in enumerate(atoms)} if values else None

    script = writers.write_smtlib(complement(plain))
    return f"(set-option :produce-models true)\n{script}\n(get-model)", from_definitions
