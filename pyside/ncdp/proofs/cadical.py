"""Lemmas that CaDiCaL proves: its refutation, cut down to the steps that it needs, as lines of a proof.

python-sat offers only DRAT. But CaDiCaL takes its options from the environment too, and then writes binary LRAT to the
same file. Numbers stay in that encoding, as *codes*, since they are only ever looked up.
"""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from typing import NamedTuple

from ncdp.proofs.writer import UncertifiedError, Writer
from ncdp_translations.formula import Formula
from ncdp_translations.gates import AND, IFF, TRUE

Code = bytes
codes_in = re.compile(rb"[\x80-\xff]*[\x01-\x7f]").findall
_OPTION = "CADICAL_LRAT"
_Justified = tuple[list[int], str]
"""A clause with its hints, as they are written."""
_SPENT_AT_ONCE = 1_000


class Derived(NamedTuple):
    """A clause with its `literals` and `hints`, each a run of codes. It is the last to use the clauses `spent`."""

    name: Code
    literals: bytes
    hints: bytes
    spent: Iterable[Code]


class Refutation(NamedTuple):
    """CaDiCaL's proof.

    `given` has the places of the clauses that it uses. The last of its `steps`, if any, is empty.
    """

    given: dict[Code, int]
    steps: list[Derived]


def code_of(number: int) -> Code:
    rest, code = 2 * abs(number) + (number < 0), bytearray()
    while rest > 127:
        code.append(rest & 127 | 128)
        rest >>= 7
    return bytes((*code, rest))


def refutation_of(clauses: Sequence[Sequence[int]]) -> Refutation | None:
    """CaDiCaL's refutation of the clauses, or None if they have a model."""
    if (empty := next((place for place, clause in enumerate(clauses) if not clause), None)) is not None:
        return Refutation({b"": empty}, [])
    if (proof := _lrat(clauses)) is None:
        return None
    derived: dict[Code, tuple[bytes, bytes]] = {}
    records = iter(proof.split(b"\0"))
    last = None
    for record in (record for record in records if record[:1] == b"a"):
        name = codes_in(record, 1, 12)[0]
        derived[name] = record[1 + len(name) :], next(records)
        last = last or (None if derived[name][0] else name)
    needed, steps = {last}, []
    for name, (literals, hints) in reversed(derived.items()):
        if name in needed:
            spent = set(codes_in(hints)) - needed
            needed |= spent
            steps.append(Derived(name, literals, hints, tuple(spent)))
    names = (name for name in map(code_of, count(1)) if name not in derived)  # it numbers both kinds as they come
    given = {name: place for place, name in zip(range(len(clauses)), names, strict=False) if name in needed}
    if last is None or len(given) + len(steps) != len(needed):
        raise UncertifiedError("this build of CaDiCaL gives no refutation by unit propagation with hints")
    return Refutation(given, steps[::-1])


def _lrat(clauses: Sequence[Sequence[int]]) -> bytes | None:
    import pysolvers
    from pysat.solvers import Cadical300

    os.environ[_OPTION] = "1"
    try:
        solver = Cadical300(with_proof=True)
    finally:
        del os.environ[_OPTION]
    with solver:
        for clause in clauses:
            solver.add_clause(clause)
        if solver.solve():
            return None
        pysolvers.flushpr(solver.prfp)
        solver.prfile.seek(0)
        proof: bytes = solver.prfile.read()
    return proof


def _assumptions(writer: Writer, goal: Sequence[int]) -> Iterator[_Justified]:
    """What the goal's negation says. A set of clauses stays that."""
    for true in (-literal for literal in goal):
        for part in writer.gates[true].operands if writer.is_conjunction(true) else (true,):
            hints = [] if part == true else [f"[{true},{part}]"]
            if writer.is_conjunction(-part):
                yield [-operand for operand in writer.gates[-part].operands], ",".join([*hints, str(-part)])
            else:
                yield [part], ",".join(hints)


def _definitions(writer: Writer, numbers: list[int]) -> Iterator[_Justified]:
    """The clauses that define these gates and those below them, which are added to the list."""
    seen = set(numbers)
    for number in numbers:
        kind, operands, _ = writer.gates[number]
        numbers += [other for other in dict.fromkeys(map(abs, operands)) if other not in seen]
        seen.update(map(abs, operands))
        if kind == AND:
            yield from (([-number, operand], f"[{number},{operand}]") for operand in operands)
            yield [number, *(-operand for operand in operands)], str(number)
        elif kind == IFF:
            for a, b in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
                yield [a * b * number, a * operands[0], b * operands[1]], str(number)


def prove_by_solver(writer: Writer, goal: Sequence[int]) -> int | None:
    """A lemma for the clause, or None if it is not valid."""
    assumed = list(_assumptions(writer, goal))
    numbers = list(dict.fromkeys(abs(literal) for clause, _ in assumed for literal in clause))
    given = assumed + list(_definitions(writer, numbers))
    variables = {sign * number: sign * index for index, number in enumerate(sorted(numbers), 1) for sign in (1, -1)}
    refutation = refutation_of([list(map(variables.__getitem__, clause)) for clause, _ in given])
    if refutation is None:
        return None
    spelled = {code_of(variable): f",{literal}" for literal, variable in variables.items()}
    opening, line = '["lemma",[' + ",".join(map(str, goal or [-TRUE])), 0
    hint_for = {}
    for name, place in refutation.given.items():
        clause, hints = given[place]
        if place < len(assumed):
            line = writer.append(f"{opening}{''.join(f',{literal}' for literal in clause)}],[{hints}]]")
        hint_for[name] = str(line) if place < len(assumed) else hints
    unneeded: list[int] = []
    for name, literals, codes, spent in refutation.steps:
        if len(unneeded) >= _SPENT_AT_ONCE:
            writer.forget(unneeded)
            unneeded.clear()
        hints = ",".join(map(hint_for.__getitem__, codes_in(codes)))
        line = writer.append(f"{opening}{''.join(map(spelled.__getitem__, codes_in(literals)))}],[{hints}]]")
        hint_for[name] = str(line)
        unneeded += [int(hint_for.pop(other)) for other in spent if other not in refutation.given]
    return writer.remember(line, goal)


def derive_by_solver(writer: Writer, goal: Sequence[int]) -> int | None:
    """A lemma by CaDiCaL for one step of another engine, or None if that step is not valid."""
    lemma = prove_by_solver(writer, goal)
    writer.solver_steps += lemma is not None
    return lemma


def prove_formula(writer: Writer, formula: Formula) -> bool:
    """Write the whole proof of a formula, and say whether it is valid."""
    goal = writer.literals(formula)[formula]
    if (lemma := prove_by_solver(writer, [goal])) is None:
        return False
    writer.conclude(goal, [lemma])
    return True
