"""Checking DRAT and LRAT. Every step is checked, also one that the refutation does not need.

The formats are those of Wetzler, Heule and Hunt, "DRAT-trim: Efficient Checking and Trimming Using Expressive Clausal
Proofs", and of Cruz-Filipe, Heule, Hunt, Kaufmann and Schneider-Kamp, "Efficient Certified RAT Verification".
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from ncdp.proofs.checker import NoProofError, WrongProofError, propagate
from ncdp.proofs.propagation import Clause, Propagation
from ncdp.proofs.solver_formats import SolverStep, is_binary, steps_in

Clauses = Sequence[Sequence[int]]
_UNFINISHED = "the proof ends here, and has not refuted the clauses"


def check_solver_proof(data: bytes, clauses: Clauses) -> str:
    """Gives the name of its format. Raises `WrongProofError`, or `NoProofError` if not even one step can be read.

    No header tells the formats apart. So a proof is good if it is so in either, and else has the error of the likelier.
    """
    errors = []
    for has_hints in _readings(data, len(clauses)):
        try:
            (_check_lrat if has_hints else _check_drat)(steps_in(data, has_hints), clauses)
            return "LRAT" if has_hints else "DRAT"
        except WrongProofError as error:
            errors.append(error)
    raise errors[0] if errors else NoProofError("this is no ncdp-proof file, and neither DRAT nor LRAT")


def _readings(data: bytes, given: int) -> list[bool]:
    """Whether it has hints. A step of LRAT has a number beyond the `given` clauses, and as text it fills its line."""
    heads: dict[bool, list[SolverStep]] = {}
    for has_hints in (False, True):
        steps, head = steps_in(data, has_hints), []
        try:
            for _ in range(20):
                head += [step] if (step := next(steps, None)) else []
            heads[has_hints] = head
        except WrongProofError:
            heads |= {has_hints: head} if head else {}
    hinted, plain = heads.get(True, []), heads.get(False, [])
    is_numbered = bool(hinted) and all(step.is_deletion or step.name > given for step in hinted)
    has_own_lines = not is_binary(data) and len({step.line for step in plain}) == len(plain) > 0
    return sorted(heads, reverse=is_numbered and not has_own_lines)


def _check_drat(steps: Iterable[SolverStep], clauses: Clauses) -> None:
    """As in DRAT-trim, a literal that propagation has fixed stays so when its clause is deleted."""
    propagation, line = Propagation([]), 1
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
            raise WrongProofError(line, f"{_named(literals)} does not follow by unit propagation, nor by RAT")
        if propagation.empty:
            return
    if not propagation.empty:
        raise WrongProofError(line, _UNFINISHED)


def _named(literals: Sequence[int]) -> str:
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
            raise WrongProofError(line, f"{_named(numbers)} does not follow from its hints")
        if not numbers:
            return
        known[name] = frozenset(numbers)
    if frozenset() not in known.values():
        raise WrongProofError(line, _UNFINISHED)


def _follows(literals: list[int], hints: list[int], known: dict[int, frozenset[int]]) -> bool:
    """For RAT, a negative hint names a clause with the complement of the first literal, and that one's hints follow."""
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
