"""Running an external prover without a shell, in the worker's process group, and reading what it prints."""

import contextlib
import os
import re
import select
import signal
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import takewhile
from pathlib import Path

import psutil

from ncdp.catalog.external import MODEL, PLACEHOLDERS, command_words
from ncdp.catalog.settings import Settings
from ncdp.engines.interface import Decide, Trace, Warn, crash, for_its_logic, giving_up
from ncdp.errors import InputError
from ncdp.formats import writers
from ncdp.formats.prover_files import dimacs
from ncdp.messages import Answer, Task, Transcript
from ncdp_translations.formula import atom, complement, substitute
from ncdp_translations.semantics import Model

_STATUS = re.compile(
    r"^(?:s[ \t]+)?((?:un)?sat(?:isfiable)?|unknown|indeterminate|timeout)[ \t\r]*$|SZS status[ \t]+(\w+)"
    r"|^SPASS beiseite: (Proof found|Completion found|Ran out)",
    re.IGNORECASE | re.MULTILINE,
)
_REFUTED = {"unsat", "unsatisfiable", "theorem", "tautology", "contradictoryaxioms", "proof found"}
_SATISFIED = {"sat", "satisfiable", "countersatisfiable", "countertheorem", "completion found"}
_ERRORS = {"error", "oserror", "inputerror", "syntaxerror", "semanticerror", "typeerror", "usageerror"}
_BY_STATUS = {10: "sat", 20: "unsat", 0: "nothing"}
_BARE_VALUES = re.compile(r"^(?=[ \t]*-?[0-9])", re.MULTILINE)
_POLL_SECONDS = 0.02
_VALUES = re.compile(r"^v[ \t](.*)", re.MULTILINE)
_DEFINITION = re.compile(r"\(define-fun\s+x([0-9]+)\s+\(\s*\)\s+Bool\s+(true|false)\s*\)")
ReadModel = Callable[[str], Model | None]


def start(settings: Settings, warn: Warn) -> Decide:
    if settings["logic"] == "intuitionistic" and "{tptp}" not in settings["command"]:
        raise InputError("an intuitionistic prover gets its problem as {tptp}: the other formats are classical")
    return partial(_decide, command_words(settings["command"]), settings)


def _decide(words: list[str], settings: Settings, task: Task, trace: Trace) -> Answer:
    """Each format gets the same question: can the formula be false?"""
    placeholder = next(name for name in PLACEHOLDERS if any(name in word for word in words))
    is_intuitionistic = settings["logic"] == "intuitionistic"
    text, read_model = _problem(replace(task, formula=for_its_logic(task)) if is_intuitionistic else task, placeholder)
    transcript = Transcript(text + "\n", PLACEHOLDERS[placeholder])
    path, model_path = (Path(tempfile.gettempdir()) / name for name in (f"problem{transcript.suffix}", "model"))
    path.write_text(text + "\n", encoding="utf-8")
    if has_model_file := any(MODEL in word for word in words):
        model_path.unlink(missing_ok=True)
    if task.options.is_judged:
        trace.attach(transcript)  # it may never end
    status, output, errors = _run([w.replace(placeholder, str(path)).replace(MODEL, str(model_path)) for w in words])
    written = model_path.read_text(errors="replace") if has_model_file and model_path.exists() else ""
    if task.options.is_judged:
        trace.attach(transcript._replace(output=output + errors + written))
    for line in output.splitlines() if trace else ():
        trace.add("output", line)
    if status < 0:
        raise crash(f"{words[0]} was killed by signal {-status}")
    if placeholder == "{tptp}" and (unclear := _unclear_status(output + written, errors, settings)):
        raise giving_up(
            f"{words[0]} said SZS status {unclear}, which may be meant of the conjecture or of its negation: "
            "say which with --sat-pattern and --unsat-pattern"
        )
    said = _said(output, errors, settings) or _said(written, "", settings) or {_BY_STATUS.get(status, "error")}
    if said & _REFUTED and said & _SATISFIED:
        raise crash(f"{words[0]} gave both verdicts")
    if said & _REFUTED:
        return Answer(True)
    if said & _SATISFIED:
        return Answer(False, read_model(f"{output}\n{_BARE_VALUES.sub('v ', written)}"))
    if said & _ERRORS:
        last_line = (errors.strip() or output.strip()).rpartition("\n")[2][:200]
        ending = f"{words[0]} ended with status {status} and no verdict"
        raise crash(f"{ending}: {last_line}" if last_line else ending)
    raise giving_up(f"{words[0]} said {min(said)}")


def _said(output: str, errors: str, settings: Settings) -> set[str]:
    """The user's patterns come first."""
    statuses = {match[match.lastindex or 0].lower() for match in _STATUS.finditer(output)}
    return _matched(output + errors, settings) or statuses


def _matched(printed: str, settings: Settings) -> set[str]:
    patterns = {word: settings[f"{word}_pattern"] for word in ("sat", "unsat")}
    return {word for word, text in patterns.items() if text and re.search(text, printed, re.MULTILINE)}


def _unclear_status(output: str, errors: str, settings: Settings) -> str | None:
    """In SZS, `Unsatisfiable` says that the conjecture is never true, and a theorem is also `Satisfiable`.

    But a refutation prover may say them of its own clauses, which hold the negated conjecture.
    """
    statuses = [match[2] for match in _STATUS.finditer(output) if match[2]]
    is_unclear = statuses and all(status.lower() in ("satisfiable", "unsatisfiable") for status in statuses)
    return statuses[0] if is_unclear and not _matched(output + errors, settings) else None


def _problem(task: Task, placeholder: str) -> tuple[str, ReadModel]:
    formula = task.formula
    if placeholder == "{dimacs}":
        text, numbers = dimacs(complement(formula), task.declared)

        def from_values(output: str) -> Model | None:
            lines = _VALUES.findall(output)
            true = set(takewhile(lambda word: word != "0", " ".join(lines).split()))  # further models may follow
            return {name: str(n) in true for name, n in numbers.items()} if lines else None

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


def _run(words: list[str]) -> tuple[int, str, str]:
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
