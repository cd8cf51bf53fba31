"""The engines `external:PROGRAM`: giving a prover its files, running it, and making an answer of what it prints."""

import contextlib
import os
import re
import select
import signal
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import partial
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

import psutil

from ncdp.basics.errors import Cause, InputError, NoAnswerError, ProgramError
from ncdp.basics.trials import Reply
from ncdp.catalog.external import (
    MODEL,
    PROBLEMS,
    PROOF,
    command_words,
    contract_in,
    fill_placeholders,
    pin_command,
    settle_trial,
)
from ncdp.catalog.procedure import find_stated_logic
from ncdp.formats import writers
from ncdp.formats.icnf import write_icnf
from ncdp.formats.prover_files import dimacs
from ncdp.proofs.checker import NoProofError, WrongProofError
from ncdp.proofs.solver_proofs import check_solver_proof, other_format
from ncdp.tasks.messages import Answer, Task, Transcript
from ncdp.tasks.provers import Decide, Settings, Trace, Warn, give_up
from ncdp_translations.formula import atom, complement, substitute
from ncdp_translations.semantics import Model

_STATUS = re.compile(
    r"^(?:s[ \t]+)?((?:un)?sat(?:isfiable)?|unknown|indeterminate|timeout)[ \t\r]*$|SZS status[ \t]+(\w+)"
    r"|^SPASS beiseite: (Proof found|Completion found|Ran out)",
    re.IGNORECASE | re.MULTILINE,
)
REFUTED = {"unsat", "unsatisfiable", "theorem", "tautology", "contradictoryaxioms", "proof found"}
SATISFIED = {"sat", "satisfiable", "countersatisfiable", "countertheorem", "completion found"}
ERRORS = {"error", "oserror", "inputerror", "syntaxerror", "semanticerror", "typeerror", "usageerror"}
_VALUES = re.compile(r"^v[ \t](.*)", re.MULTILINE)
_FAILED = re.compile(r"^f((?:[ \t]+-?[0-9]+)+)[ \t\r]*$", re.MULTILINE)
_LITERAL = re.compile(r"-?[0-9]{1,18}")
_COUNT = re.compile(
    r"^(?:s[ \t]+p?mc|c[ \t]+s[ \t]+(?:exact|approx)(?:[ \t]+(?!log10)[a-z-]+){2})[ \t]+"
    r"([0-9]+(?:\.[0-9]*)?(?:[eE][-+]?[0-9]{1,6})?)[ \t\r]*$",
    re.MULTILINE,
)
_POLL_SECONDS = 0.02
_BY_STATUS = {10: "sat", 20: "unsat", 0: "nothing"}
_BARE_VALUES = re.compile(r"^(?=[ \t]*-?[0-9])", re.MULTILINE)
_DEFINITION = re.compile(r"\(define-fun\s+x([0-9]+)\s+\(\s*\)\s+Bool\s+(true|false)\s*\)")
ReadModel = Callable[[str], Model | None]


def statuses_in(output: str, errors: str, settings: Settings) -> set[str]:
    """The user's patterns come first."""
    statuses = {match[match.lastindex or 0].lower() for match in _STATUS.finditer(output)}
    return _matched(output + errors, settings) or statuses


def _matched(printed: str, settings: Settings) -> set[str]:
    patterns = {word: settings[f"{word}_pattern"] for word in ("sat", "unsat")}
    return {word for word, text in patterns.items() if text and re.search(text, printed, re.MULTILINE)}


def unclear_status(output: str, errors: str, settings: Settings) -> str | None:
    """In SZS, `Unsatisfiable` says that the conjecture is never true, and a theorem is also `Satisfiable`.

    But a refutation prover may say them of its own clauses, which hold the negated conjecture.
    """
    statuses = [match[2] for match in _STATUS.finditer(output) if match[2]]
    is_unclear = statuses and all(status.lower() in ("satisfiable", "unsatisfiable") for status in statuses)
    return statuses[0] if is_unclear and not _matched(output + errors, settings) else None


def values_in(output: str) -> tuple[int, ...] | None:
    """The literals of the `v` lines. Further models may follow the first."""
    return _literals(_VALUES.findall(output))


def _literals(lines: list[str]) -> tuple[int, ...] | None:
    words = takewhile(lambda word: word != "0", " ".join(lines).split())
    return tuple(int(word) for word in words if _LITERAL.fullmatch(word)) if lines else None


def count_in(output: str) -> Fraction | None:
    """As the Model Counting Competition has it, or had it in 2020."""
    counts = _COUNT.findall(output)
    return Fraction(Decimal(counts[-1])) if counts else None


def replies_in(output: str) -> list[Reply]:
    """One for each `s` line, with the `v` lines of a model or the `f` lines of a core that follow it."""
    statuses = [status for status in _STATUS.finditer(output) if status[1]]
    replies = []
    for status, end in zip(statuses, [*(later.start() for later in statuses[1:]), None], strict=False):
        word, rest = status[1].lower(), output[status.end() : end]
        if word in REFUTED:
            replies.append(Reply(False, _literals(_FAILED.findall(rest))))
        else:
            replies.append(Reply(True, values_in(rest)) if word in SATISFIED else Reply(None))
    return replies


def run(words: list[str]) -> tuple[int, str, str]:
    """Exit status, output and errors. What the prover leaves running with the pipes open is ended."""
    pipe = subprocess.PIPE
    with subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=pipe, stderr=pipe) as process:
        received = {stream.fileno(): bytearray() for stream in (process.stdout, process.stderr) if stream}
        waiting = list(received)
        while waiting:
            ready = select.select(waiting, [], [], _POLL_SECONDS)[0]
            for descriptor in ready:
                if chunk := os.read(descriptor, 1 << 16):
                    received[descriptor] += chunk
                else:
                    waiting.remove(descriptor)
            if not ready and process.poll() is not None and not select.select(waiting, [], [], 0)[0]:
                _end_leftovers()
                break
    output, errors = (data.decode(errors="replace") for data in received.values())
    return process.returncode, output, errors


def _end_leftovers() -> None:
    for pid in psutil.pids():
        with contextlib.suppress(OSError):
            if pid not in (0, os.getpid()) and os.getpgid(pid) == os.getpgrp():
                os.kill(pid, signal.SIGKILL)


class _Run(NamedTuple):
    """One run of a prover. `written` is the content of its model file."""

    program: str
    status: int
    output: str
    errors: str
    written: str

    def crash(self, what: str) -> ProgramError:
        last_words = self.errors if self.status < 0 else self.errors.strip() or self.output
        return ProgramError(Cause.CRASH, _with_last_lines(f"{self.program} {what}", last_words, 1))

    def silence(self, lacking: str, said: set[str]) -> NoAnswerError:
        """The error for a run that lacks the result that was wanted."""
        if said & ERRORS:
            return self.crash(f"ended with status {self.status} and no {lacking}")
        what = f"gave no {lacking}" if said & (REFUTED | SATISFIED) else f"said {min(said)}"
        remark = "; its standard error ends" if self.errors.strip() else ""
        return give_up(_with_last_lines(f"{self.program} {what}{remark}", self.errors, 3))


def _with_last_lines(message: str, printed: str, count: int) -> str:
    lines = [line.strip()[:200] for line in printed.splitlines() if line.strip()][-count:]
    return f"{message}: {' / '.join(lines)}" if lines else message


def start(settings: Settings, warn: Warn) -> Decide:
    if "{tptp}" not in settings["command"]:
        logic = find_stated_logic(settings)
        logic.require_boolean("each format but TPTP", f"a prover for {logic} logic gets its problem as {{tptp}}")
    return partial(_decide, settings)


def _decide(settings: Settings, task: Task, trace: Trace) -> Answer:
    """Run the prover on the task. Each format gets the same question: can the formula be false?"""
    command, contract = pin_command(settings["command"], task.trial), contract_in(settings)
    if contract and not task.options.is_judged:
        raise InputError("a counter or a solver that takes {icnf} gives no single verdict: use fuzz or shrink")
    placeholder = next(name for name in PROBLEMS if name in command)
    formula = task.formula_for(find_stated_logic(settings)) if settings["logic"] else task.formula
    text, read_model = _write_problem(replace(task, formula=formula), placeholder)
    transcript = Transcript(text + "\n", PROBLEMS[placeholder], trial=settle_trial(settings["command"], task.trial))
    if task.options.is_judged:
        trace.attach(transcript)  # it may never end
    run = _run_prover(command, placeholder, text)
    if task.options.is_judged:
        trace.attach(transcript := transcript._replace(output=run.output + run.errors + run.written))
    for line in run.output.splitlines() if trace else ():
        trace.add("output", line)
    if run.status < 0:
        raise run.crash(f"was killed by signal {-run.status}")
    said = _read_statuses(run, placeholder, settings)
    if contract:
        trace.attach(transcript._replace(returned=_read_returned_value(contract.kind, run, said, task)))
        return Answer(True)
    if said & REFUTED and said & SATISFIED:
        raise ProgramError(Cause.CRASH, f"{run.program} gave both verdicts")
    lists_all_models = "\ns SOLUTIONS" in run.output  # then the status is that of the last search, which finds none
    by_status = _BY_STATUS.get(run.status) if placeholder == "{dimacs}" and not lists_all_models else None
    if (by_status == "sat" and said & REFUTED) or (by_status == "unsat" and said & SATISFIED):
        raise ProgramError(Cause.CRASH, f"{run.program} printed one verdict, and its status {run.status} is the other")
    if said & REFUTED and PROOF in command:
        return Answer(True, follow_up=partial(_check_proof, run.program, text), caveat="its proof was not checked")
    if said & REFUTED:
        return Answer(True)
    if said & SATISFIED:
        return Answer(False, read_model(f"{run.output}\n{_BARE_VALUES.sub('v ', run.written)}"))
    raise run.silence("verdict", said)


def _path(name: str) -> Path:
    return Path(tempfile.gettempdir()) / name


def _run_prover(command: str, placeholder: str, text: str) -> _Run:
    paths = {placeholder: _path(f"problem{PROBLEMS[placeholder]}")}
    paths |= {name: _path(name.strip("{}")) for name in (MODEL, PROOF) if name in command}
    for path in paths.values():
        path.unlink(missing_ok=True)
    paths[placeholder].write_text(text + "\n", encoding="utf-8")
    words = [
        fill_placeholders(word, {name: str(path) for name, path in paths.items()}) for word in command_words(command)
    ]
    try:
        printed = run(words)
    except OSError as error:
        raise InputError(f"the external program '{words[0]}' cannot be run: {error.strerror}") from None
    has_model = MODEL in paths and paths[MODEL].exists()
    return _Run(words[0], *printed, paths[MODEL].read_text(errors="replace") if has_model else "")


def _read_statuses(run: _Run, placeholder: str, settings: Settings) -> set[str]:
    if placeholder == "{tptp}" and (unclear := unclear_status(run.output + run.written, run.errors, settings)):
        raise give_up(
            f"{run.program} said SZS status {unclear}, which may be meant of the conjecture or of its negation: "
            "say which with --sat-pattern and --unsat-pattern"
        )
    printed = statuses_in(run.output, run.errors, settings) or statuses_in(run.written, "", settings)
    return printed or {_BY_STATUS.get(run.status, "error")}


def _read_returned_value(kind: str, run: _Run, said: set[str], task: Task) -> object:
    """What the prover printed, as a target of this kind would return it."""
    if kind == "count":
        if (count := count_in(run.output)) is None and not said & REFUTED:
            raise run.silence("count", said)
        return count or 0
    replies, wanted = replies_in(run.output), sum(name == "solve" for name, _ in task.trial.calls or ())
    if len(replies) == wanted and run.status in _BY_STATUS:
        return replies
    if replies and run.status in _BY_STATUS:
        raise run.crash(f"printed {len(replies)} 's' lines for {wanted} calls of solve")
    raise run.silence("'s' line for each solve", said if run.status in _BY_STATUS else {"error"})


def _check_proof(program: str, text: str) -> Answer:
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


def _write_problem(task: Task, placeholder: str) -> tuple[str, ReadModel]:
    formula = task.formula
    if placeholder == "{icnf}":
        return write_icnf(task.trial.calls or ()), lambda output: None
    if placeholder == "{dimacs}":
        text, numbers = dimacs(complement(formula), task.declared, task.trial.over)

        def from_values(output: str) -> Model | None:
            values = values_in(output)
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
