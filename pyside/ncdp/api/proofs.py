"""Checking a proof file against an input."""

import codecs
import contextlib
from collections.abc import Iterator
from dataclasses import dataclass
from io import BufferedReader, TextIOWrapper
from itertools import chain, count
from pathlib import Path
from typing import BinaryIO

from ncdp.api.inputs import AnyInput, load_problem, one_value
from ncdp.api.reading import call_within, given_limits
from ncdp.api.request import File
from ncdp.basics.errors import InputError, issue_warnings
from ncdp.basics.limits import Limits
from ncdp.formats.gate import pass_gate, place_of
from ncdp.formats.problem import Use
from ncdp.formats.prover_files import own_numbers
from ncdp.formats.source import Syntax
from ncdp.formats.unpacking import decompress, read_within_limit
from ncdp.logics import DEFAULT_LOGIC, find_logic, find_name
from ncdp.logics.logic import Logic
from ncdp.proofs import checker
from ncdp.proofs.solver_proofs import check_solver_proof
from ncdp.storage.files import is_special
from ncdp.storage.records import HasSparseJson
from ncdp_translations.clausal.verbatim import numbered_clauses
from ncdp_translations.formula import TRUE, Formula
from ncdp_translations.graph import pause_collector
from ncdp_translations.names import harmless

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
    proof: File,
    input: AnyInput,
    *,
    logic: File | None = None,
    timeout: float | None = None,
    memory: float | None = None,
    notation: str | None = None,
    lenient: bool = False,
    strict: bool = False,
) -> ProofCheck:
    """Check a proof file against the input. With a `logic`, a proof that holds only in another one is wrong.

    Raises `InputError` for a file that is no proof, and `NoAnswerError` if a given limit is reached.
    """
    is_pipe = is_special(Path(proof))
    wanted = _choose_logic(
        None if is_pipe else _peek_claim(proof), find_logic(logic), proof, is_given=logic is not None
    )
    limits, syntax = (
        given_limits(timeout, memory),
        Syntax(notation=notation, is_lenient=lenient, language=wanted.language),
    )
    problem = load_problem(one_value(input, syntax), limits)
    wanted.require_formula(problem.formula, place_of(problem))
    arguments = proof, problem.formula, wanted, logic is not None
    found, used = call_within(Limits() if is_pipe else limits, "checking the proof", _check_file, *arguments)
    use: Use = "sat" if found.verdict == "unsat" else "valid"
    issue_warnings(pass_gate(problem, use, strict, decide=used.decide_quickly, deny=used.deny).warnings)
    return found


def _peek_claim(proof: File) -> checker.ProvedClaim | None:
    """What the file's header claims. It says in which logic's signs the input is."""
    with contextlib.suppress(OSError, checker.NoProofError), Path(proof).open("rb") as stream:
        return checker.read_claim(next(_bounded_lines(stream, TRUE), b""))
    return None


def _choose_logic(claim: checker.ProvedClaim | None, wanted: Logic, proof: File, is_given: bool) -> Logic:
    """The logic by whose rules a proof is checked: the wanted one, or else the proof's own if that is enough."""
    if claim is None or not wanted.is_boolean:
        return wanted
    if (name := find_name(claim.logic)) and ((own := find_logic(name)).has_usual_laws or not is_given):
        return own
    if not is_given:
        raise InputError(f"{proof}: this is a proof in {harmless(claim.logic)}: give that file as --logic")
    return wanted


def _start_checking(claim: checker.ProvedClaim, logic: Logic) -> checker.Proof | None:
    """An empty proof with the logic's rules. The header is trusted with nothing, but says if they cannot fit."""
    name = find_name(claim.logic)
    if not (logic.accepts_proofs_of(find_logic(name)) if name else logic.language.own or logic.values):
        raise checker.WrongProofError(1, f"this proof is {harmless(claim.logic)}, not {logic}")
    return logic.start_checking()


@pause_collector()
def _check_file(proof: File, formula: Formula, wanted: Logic, is_given: bool) -> tuple[ProofCheck, Logic]:
    """The outcome, and the logic by whose rules it was found."""
    try:
        with Path(proof).open("rb") as stream:
            if _is_solver_proof(stream, formula):
                data = decompress(read_within_limit(stream, str(proof)), str(proof))
                return _check_refutation(data, formula, wanted), wanted
            lines = _bounded_lines(stream, formula)
            claim = checker.read_claim(header := next(lines, b""))
            logic = _choose_logic(claim, wanted, proof, is_given)
            logic.require_formula(formula, "the input")
            checker.check(chain([header], lines), formula, _start_checking(claim, logic))
        return ProofCheck(True, claim.verdict, logic=logic.name), logic
    except checker.WrongProofError as error:
        return ProofCheck(False, line=error.line, reason=str(error)), wanted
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
