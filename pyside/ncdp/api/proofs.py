"""Checking a proof file against an input."""

import codecs
import os
from collections.abc import Iterator
from dataclasses import dataclass
from io import BufferedReader, TextIOWrapper
from itertools import count
from pathlib import Path
from typing import BinaryIO

from ncdp.api.inputs import AnyInput, load_problem, one_value
from ncdp.api.reading import call_within, given_limits
from ncdp.basics.errors import InputError, issue_warnings
from ncdp.basics.limits import Limits
from ncdp.formats.gate import pass_gate
from ncdp.formats.problem import Use
from ncdp.formats.prover_files import own_numbers
from ncdp.formats.source import Syntax
from ncdp.formats.unpacking import decompress, read_within_limit
from ncdp.logics import DEFAULT_LOGIC, find_logic
from ncdp.logics.logic import Logic
from ncdp.proofs import checker
from ncdp.proofs.solver_proofs import check_solver_proof
from ncdp.storage.files import is_special
from ncdp.storage.records import HasSparseJson
from ncdp_translations.clausal.verbatim import numbered_clauses
from ncdp_translations.formula import Formula
from ncdp_translations.graph import pause_collector

_SPARE_BYTES = 2**23
_BYTES_FOR_A_LINE = 100
_BYTES_FOR_A_CHARACTER = 12
"""In JSON, as two escapes."""


@dataclass(frozen=True)
class ProofCheck(HasSparseJson):
    """The outcome of checking a proof. A good one has its `verdict`, "valid" or "unsat", and its `logic`.

    A solver's proof also has its `format`, "DRAT" or "LRAT". A wrong one has the first bad `line`, and a `reason`.
    """

    good: bool
    verdict: str | None = None
    line: int | None = None
    reason: str | None = None
    logic: str | None = None
    format: str | None = None

    def __bool__(self) -> bool:
        return self.good


def check(
    proof: str | os.PathLike[str],
    input: AnyInput,
    *,
    logic: str | None = None,
    timeout: float | None = None,
    memory: float | None = None,
    notation: str | None = None,
    lenient: bool = False,
    strict: bool = False,
) -> ProofCheck:
    """Check a proof file against the input. With a `logic`, a proof that holds only in another one is wrong.

    Raises `InputError` for a file that is no proof, and `NoAnswerError` if a given limit is reached.
    """
    limits, wanted = given_limits(timeout, memory), find_logic(logic)
    problem = load_problem(one_value(input, Syntax(notation=notation, is_lenient=lenient)), limits)
    is_shared_with_worker = not is_special(Path(proof))
    limits = limits if is_shared_with_worker else Limits()
    found = call_within(limits, "checking the proof", _check_file, proof, problem.formula, wanted)
    use: Use = "sat" if found.verdict == "unsat" else "valid"
    issue_warnings(pass_gate(problem, use, strict, decide=find_logic(found.logic).decide_quickly).warnings)
    return found


@pause_collector()
def _check_file(proof: str | os.PathLike[str], formula: Formula, logic: Logic) -> ProofCheck:
    try:
        with Path(proof).open("rb") as stream:
            if _is_solver_proof(stream, formula):
                return _check_refutation(decompress(read_within_limit(stream, str(proof)), str(proof)), formula, logic)
            claim = checker.check(_bounded_lines(stream, formula), formula, logic.name)
        return ProofCheck(True, claim.verdict, logic=claim.logic)
    except checker.WrongProofError as error:
        return ProofCheck(False, line=error.line, reason=str(error))
    except checker.NoProofError as error:
        raise InputError(f"{proof}:1: {error}") from None
    except OSError as error:
        raise InputError(f"{proof}: cannot be read: {error.strerror}") from None


def _is_solver_proof(stream: BufferedReader, formula: Formula) -> bool:
    """Whether the proof is DRAT or LRAT. ncdp's own begins with a JSON object, and only clauses can have another."""
    start = stream.peek(1).removeprefix(codecs.BOM_UTF8)
    return not start.lstrip().startswith(b"{") and all(map(str.isdigit, formula.atoms))


def _check_refutation(data: bytes, formula: Formula, logic: Logic) -> ProofCheck:
    if (clauses := numbered_clauses(formula, own_numbers(formula))) is None:
        raise checker.NoProofError("this is no ncdp-proof file, and DRAT and LRAT are for plain clauses in DIMACS")
    format = check_solver_proof(data.removeprefix(codecs.BOM_UTF8), clauses)
    if not logic.is_boolean:
        raise checker.WrongProofError(1, f"this proof is {DEFAULT_LOGIC}, not {logic}")
    return ProofCheck(True, "unsat", logic=logic.name, format=format)


def _bounded_lines(stream: BinaryIO, formula: Formula) -> Iterator[bytes]:
    """A line lists earlier lines, or names an atom of the input, so it has no reason to be much longer than those."""
    room = _SPARE_BYTES + _BYTES_FOR_A_CHARACTER * max(map(len, formula.atoms), default=0)
    lines = TextIOWrapper(stream, "latin-1")  # so that any line end is one, and every byte stays as it is
    for number in count(1):
        room += _BYTES_FOR_A_LINE
        line = lines.readline(room + 1).encode("latin-1")
        if len(line) > room and number > 1:
            raise checker.WrongProofError(number, f"the line is longer than the limit of {room:,} bytes")
        if not line:
            return
        yield line
