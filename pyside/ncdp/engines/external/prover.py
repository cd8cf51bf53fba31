"""Running an external prover without a shell, in the worker's process group, and reading what it prints."""

import contextlib
import os
import re
import signal
import subprocess
import tempfile
import threading
from collections.abc import Callable
from functools import partial
from pathlib import Path

import psutil

from ncdp.engines.external import PLACEHOLDERS, command_words
from ncdp.engines.interface import Answer, Decide, Settings, Task, Trace, Warn, crash, giving_up
from ncdp.formats import writers
from ncdp_translations.clausal.definitional import tseitin
from ncdp_translations.formula import Formula, atom, complement, substitute
from ncdp_translations.semantics import Model

_STATUS = re.compile(
    r"^(?:s[ \t]+)?((?:un)?sat(?:isfiable)?|unknown|indeterminate|timeout)[ \t\r]*$|SZS status[ \t]+(\w+)",
    re.IGNORECASE | re.MULTILINE,
)
_REFUTED = {"unsat", "unsatisfiable", "theorem", "tautology", "contradictoryaxioms"}
_SATISFIED = {"sat", "satisfiable", "countersatisfiable", "countertheorem"}
_ERRORS = {"error", "oserror", "inputerror", "syntaxerror", "semanticerror", "typeerror", "usageerror"}
_VALUES = re.compile(r"^v[ \t](.*)", re.MULTILINE)
_DEFINITION = re.compile(r"\(define-fun\s+x([0-9]+)\s+\(\s*\)\s+Bool\s+(true|false)\s*\)")
ReadModel = Callable[[str], Model | None]


def start(settings: Settings, warn: Warn) -> Decide:
    return partial(_decide, command_words(settings["command"]))


def _decide(words: list[str], task: Task, trace: Trace) -> Answer:
    """Each format gets the same question: can the formula be false?"""
    placeholder = next(name for name in PLACEHOLDERS if any(name in word for word in words))
    text, read_model = _problem(task.formula, placeholder)
    path = Path(tempfile.gettempdir()) / f"problem{PLACEHOLDERS[placeholder]}"
    path.write_text(text + "\n", encoding="utf-8")
    status, output, errors = _run([word.replace(placeholder, str(path)) for word in words])
    for line in output.splitlines() if trace else ():
        trace.add("output", line)
    said = {(match[1] or match[2]).lower() for match in _STATUS.finditer(output)}
    said = said or {{10: "sat", 20: "unsat"}.get(status, "error")}
    if status < 0:
        raise crash(f"{words[0]} was killed by signal {-status}")
    if said & _REFUTED and said & _SATISFIED:
        raise crash(f"{words[0]} gave both verdicts")
    if said & _REFUTED:
        return Answer(True)
    if said & _SATISFIED:
        return Answer(False, read_model(output))
    if said & _ERRORS:
        last_line = (errors.strip() or output.strip()).rpartition("\n")[2][:200]
        ending = f"{words[0]} ended with status {status} and no verdict"
        raise crash(f"{ending}: {last_line}" if last_line else ending)
    raise giving_up(f"{words[0]} said {min(said)}")


def _problem(formula: Formula, placeholder: str) -> tuple[str, ReadModel]:
    if placeholder == "{dimacs}":
        clauses = tseitin(complement(formula))

        def from_values(output: str) -> Model | None:
            lines = _VALUES.findall(output)
            true = set(" ".join(lines).split())
            return {name: str(n) in true for name, n in writers.dimacs_numbers(clauses).items()} if lines else None

        return writers.write_dimacs(clauses), from_values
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
    """Exit status, output and errors. What the prover leaves running is ended, since it may hold the pipes open."""
    pipe = subprocess.PIPE
    with subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=pipe, stderr=pipe) as process:
        texts = ["", ""]

        def collect(index: int) -> None:
            stream = (process.stdout, process.stderr)[index]
            texts[index] = stream.read().decode(errors="replace") if stream else ""

        readers = [threading.Thread(target=collect, args=(index,)) for index in (0, 1)]
        for reader in readers:
            reader.start()
        process.wait()
        for pid in psutil.pids():
            with contextlib.suppress(OSError):
                if pid not in (0, os.getpid()) and os.getpgid(pid) == os.getpgrp():
                    os.kill(pid, signal.SIGKILL)
        for reader in readers:
            reader.join()
    return process.returncode, texts[0], texts[1]
