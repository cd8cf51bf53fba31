"""Reading and checking the proofs of SAT solvers: DRAT and LRAT. Every step is checked, even one that is not needed.

The formats are those of Wetzler, Heule and Hunt, "DRAT-trim: Efficient Checking and Trimming Using Expressive Clausal
Proofs", and of Cruz-Filipe, Heule, Hunt, Kaufmann and Schneider-Kamp, "Efficient Certified RAT Verification".
"""

import contextlib
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile
from typing import NamedTuple

from ncdp.proofs.checker import NoProofError, WrongProofError, propagate
from ncdp.proofs.propagation import Clause, UnitPropagation

_WORD = re.compile(rb"(?P<comment>(?<!\S)(?:c|o proof DRUP\b)[^\r\n]*)|(?P<end>\r\n?|\n)|\S+")
_OTHER_FORMATS = {"FRAT": rb"o[^\0]*\0|(?:c[^\r\n]*|\s)*+o\s+[0-9]", "VeriPB": rb"\s*pseudo-Boolean proof"}
_NUMBER = re.compile(rb"0|-?[1-9][0-9]{0,17}")
_LONGEST_NUMBER_BITS = 63
Clauses = Sequence[Sequence[int]]
_ADDITIONS_SEEN = 20
_UNFINISHED = "the proof ends here, and has not refuted the clauses"


class SolverStep(NamedTuple):
    """One step of a solver's proof. In a binary proof, its `line` is its number.

    An addition has its clause as `numbers`; in LRAT also a `name` and `hints`. A deletion has a clause, or names.
    """

    line: int
    is_deletion: bool
    numbers: list[int]
    name: int = 0
    hints: list[int] = []  # noqa: RUF012 - it is never changed


def is_binary(data: bytes) -> bool:
    """Every binary step ends with a zero byte."""
    return data[:1] in (b"a", b"d") and b"\0" in data


def is_blank(data: bytes) -> bool:
    """Whether a proof has no step. Clauses that units refute need none."""
    return all(word.lastgroup for word in _WORD.finditer(data))


def other_format(data: bytes) -> str | None:
    return next((name for name, start in _OTHER_FORMATS.items() if re.match(start, data)), None)


def read_steps(data: bytes, has_hints: bool) -> Iterator[SolverStep]:
    """The steps of a proof. Raises `WrongProofError` where it cannot be read."""
    return (_binary_steps if is_binary(data) else _text_steps)(data, has_hints)


def _text_steps(data: bytes, has_hints: bool) -> Iterator[SolverStep]:
    line, is_deletion, lists = 1, False, [list[int]()]
    for word in _WORD.finditer(data):
        if word.lastgroup:
            line += word.lastgroup == "end"
        elif word[0] == b"d" and not is_deletion and list(map(len, lists)) == [has_hints]:
            is_deletion = True
        elif not _NUMBER.fullmatch(word[0]):
            raise WrongProofError(line, f"expected a number, found {word[0][:20].decode(errors='replace')!r}")
        elif number := int(word[0]):
            lists[-1].append(number)
        elif has_hints and not is_deletion and len(lists) == 1:
            lists.append([])
        else:
            yield _step(line, is_deletion, lists, has_hints)
            is_deletion, lists = False, [[]]
    if is_deletion or lists != [[]]:
        raise WrongProofError(line, "the last step has no closing 0")


def _binary_steps(data: bytes, has_hints: bool) -> Iterator[SolverStep]:
    """The steps of a binary proof. A number n is written as 2n or -2n + 1, in groups of seven bits."""
    rest = iter(data)

    def numbers(line: int) -> list[int]:
        found, value, shift = list[int](), 0, 0
        for byte in rest:
            value, shift = value | (byte & 127) << shift, shift + 7
            if shift > _LONGEST_NUMBER_BITS or (value, byte) == (1, 1):
                raise WrongProofError(line, "this is no number of a binary proof")
            if byte < 128 and not value:
                return found
            if byte < 128:
                found.append(-(value >> 1) if value & 1 else value >> 1)
                value = shift = 0
        raise WrongProofError(line, "the last step has no closing 0")

    for line, letter in enumerate(rest, 1):
        if letter not in b"ad":
            raise WrongProofError(line, "a binary step begins with 'a' or 'd'")
        if letter == ord("d"):
            yield SolverStep(line, True, numbers(line))
        else:
            yield _step(line, False, [numbers(line) for _ in range(1 + has_hints)], has_hints)


def _step(line: int, is_deletion: bool, lists: list[list[int]], has_hints: bool) -> SolverStep:
    if not has_hints:
        return SolverStep(line, is_deletion, lists[0])
    if not lists[0] or lists[0][0] < 0:
        raise WrongProofError(line, "a step of LRAT begins with its positive number")
    return SolverStep(line, is_deletion, lists[0][1:], lists[0][0], lists[-1])


def check_solver_proof(data: bytes, clauses: Clauses) -> str:
    """Check a proof, and give its format. Raises `WrongProofError`, or `NoProofError` if it is neither DRAT nor LRAT.

    The format is settled before the check, so that wrong hints cannot pass for further clauses.
    """
    if other := other_format(data):
        raise NoProofError(f"this is a proof in {other}, which is not read: have the solver write DRAT or LRAT")
    has_hints = _has_hints(data, len(clauses))
    try:
        (_check_lrat if has_hints else _check_drat)(read_steps(data, has_hints), clauses)
    except WrongProofError as error:
        if any(map(_has_witness, _readable_steps(data, has_hints, error.line))):
            name = "LPR" if has_hints else "PR"
            raise NoProofError(f"this is a proof in {name}, which is not read: its steps have witnesses") from None
        raise
    return "LRAT" if has_hints else "DRAT"


def _readable_steps(data: bytes, has_hints: bool, last_line: float = math.inf) -> Iterator[SolverStep]:
    with contextlib.suppress(WrongProofError):
        yield from takewhile(lambda step: step.line <= last_line, read_steps(data, has_hints))


def _has_witness(step: SolverStep) -> bool:
    """Whether this is a step of PR, in which a witness follows the clause and begins with its first literal."""
    return not step.is_deletion and any(step.numbers[0] == literal for literal in step.numbers[1:])


def _has_hints(data: bytes, given: int) -> bool:
    """Whether the proof is LRAT.

    No header says so, but a step of text fills its line, and LRAT numbers it after the `given` clauses.
    """
    plain, hinted = (_first_steps(data, has_hints) for has_hints in (False, True))
    if not (plain or hinted or is_blank(data)):
        raise NoProofError("this is no ncdp-proof file, and neither DRAT nor LRAT")
    if not (plain and hinted):
        return bool(hinted)
    if not is_binary(data):
        on_first_line = [sum(step.line == plain[0].line for step in steps) for steps in (plain, hinted)]
        if on_first_line in ([1, 0], [2, 1]):
            return on_first_line == [2, 1]
    additions = [step for step in hinted if not step.is_deletion]
    has_known_hints = not is_binary(data) or all(abs(hint) < step.name for step in additions[:1] for hint in step.hints)
    return bool(additions) and has_known_hints and all(step.name > given for step in additions)


def _first_steps(data: bytes, has_hints: bool) -> list[SolverStep]:
    """The first few steps. In a binary proof, a deletion looks the same in both formats, so only additions count."""
    steps, additions = [], 0
    for step in _readable_steps(data, has_hints):
        steps.append(step)
        if (additions := additions + (not step.is_deletion)) == _ADDITIONS_SEEN:
            break
    return steps


def _check_drat(steps: Iterable[SolverStep], clauses: Clauses) -> None:
    """Check DRAT. As in DRAT-trim, a literal that propagation has fixed stays so when its clause is deleted."""
    propagation, line = UnitPropagation([]), 1
    copies: dict[frozenset[int], list[Clause]] = defaultdict(list)
    containing: dict[int, list[Clause]] = defaultdict(list)

    def add(literals: Sequence[int]) -> None:
        clause = Clause(list(dict.fromkeys(literals)))
        copies[frozenset(literals)].append(clause)
        for literal in clause.literals:
            containing[literal].append(clause)
        propagation.add(clause)

    def has_resolvents_implied(literals: list[int]) -> bool:
        pivot = literals[0]
        others = ([x for x in other.literals if x != -pivot] for other in containing[-pivot] if not other.is_deleted)
        return -pivot not in propagation.units and all(propagation.implies(literals + other) for other in others)

    for literals in clauses:
        add(literals)
    for line, is_deletion, literals, *_ in steps:
        if is_deletion:
            if found := copies.get(frozenset(literals)):
                found.pop().is_deleted = True
        elif propagation.implies(literals) or (literals and has_resolvents_implied(literals)):
            add(literals)
        else:
            raise WrongProofError(line, f"{_spell_clause(literals)} does not follow by unit propagation, nor by RAT")
        if propagation.empty:
            return
    if not propagation.empty:
        raise WrongProofError(line, _UNFINISHED)


def _spell_clause(literals: Sequence[int]) -> str:
    return "the clause" if literals else "the empty clause"


def _check_lrat(steps: Iterable[SolverStep], clauses: Clauses) -> None:
    known, line = {name: frozenset(clause) for name, clause in enumerate(clauses, 1)}, 1
    for line, is_deletion, numbers, name, hints in steps:
        if is_deletion:
            for number in numbers:
                known.pop(number, None)
            continue
        if name in known:
            raise WrongProofError(line, f"there is a clause {name} already")
        if missing := [abs(hint) for hint in hints if abs(hint) not in known]:
            raise WrongProofError(line, f"the hint {missing[0]} names no clause, or a deleted one")
        if not _follows(numbers, hints, known):
            raise WrongProofError(line, f"{_spell_clause(numbers)} does not follow from its hints")
        if not numbers:
            return
        known[name] = frozenset(numbers)
    if frozenset() not in known.values():
        raise WrongProofError(line, _UNFINISHED)


def _follows(literals: list[int], hints: list[int], known: dict[int, frozenset[int]]) -> bool:
    """Whether the hints show the clause.

    For RAT, a negative hint names a clause with the first literal's complement, and that one's hints follow.
    """
    groups: dict[int, list[frozenset[int]]] = {0: []}
    group = groups[0]
    for hint in hints:
        if hint < 0:
            group = groups.setdefault(-hint, [])
        else:
            group.append(known[hint])
    false = set(literals)
    if _conflict(false, groups[0]):
        return True
    return bool(literals) and all(
        _conflict(false | (other - {-literals[0]}), groups.get(name, []))
        for name, other in known.items()
        if -literals[0] in other
    )


def _conflict(false: set[int], hints: Iterable[frozenset[int]]) -> bool:
    return any(-literal in false for literal in false) or any(propagate(hint, false) for hint in hints)
