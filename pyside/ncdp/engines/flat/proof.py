"""From the lemmas of the search to a derivation, and from that to the lines of a proof."""

from collections.abc import Iterator, Sequence
from typing import Any

from ncdp.engines.flat.clauses import flat_clauses
from ncdp.engines.flat.search import Lemma
from ncdp.proofs.propagation import Clause, Propagation, refutation
from ncdp.proofs.writer import UncertifiedError
from ncdp_translations.intuitionistic.gates import TRUE, UnsignedGates

INTRO = "intro"


def derivation(names: UnsignedGates, lemmas: Sequence[Lemma]) -> list[Clause]:
    """The derived sequents that the root rests on. An `INTRO` has its implication as its hint."""
    clauses = list(flat_clauses(names))
    known = [list(clause.literals) for clause in clauses]
    propagation = Propagation(clauses)
    for assumptions, implication in lemmas:
        premise, conclusion = names.gates[implication].operands
        inner = _entailed(propagation, known, [*(-gate for gate in assumptions), -premise, conclusion])
        literals = [*(literal for literal in inner.literals if literal not in (-premise, conclusion)), implication]
        known.append(list(literals))
        propagation.derived.append(Clause(literals, implication, [inner], rule=INTRO))
        propagation.add(propagation.derived[-1])
    return propagation.needed_for(_entailed(propagation, known, [names.root]))


def _entailed(propagation: Propagation, known: list[list[int]], literals: list[int]) -> Clause:
    """A derived clause of some of these literals. Where propagation is not enough, CaDiCaL finds the steps between."""
    if any(-literal in literals for literal in literals):
        propagation.derived.append(Clause([literal for literal in set(literals) if -literal in literals]))
        return propagation.derived[-1]
    clause = propagation.learn(literals)
    if clause is None:
        steps = refutation([*known, *([-literal] for literal in literals)])
        if steps is None:
            raise UncertifiedError("a learned clause does not follow from the earlier ones", is_unsound=True)
        propagation.follow((is_deleted, [*step, *literals]) for is_deleted, step in steps if step)
        clause = propagation.learn(literals)
    unit = next((propagation.units[literal] for literal in literals if literal in propagation.units), None)
    if not (found := clause if clause and clause.premises else unit):
        raise UncertifiedError("a learned clause does not follow by unit propagation")
    return found


def proof_lines(names: UnsignedGates, derived: Sequence[Clause]) -> Iterator[list[Any]]:
    """Those after the header, which stands where gate 1 would."""
    for gate, (kind, operands, formula) in names.gates.items():
        if kind == "atom":
            yield [kind, formula.name]
        elif kind == "implies":
            yield [kind, *operands]
        elif gate != TRUE:
            yield [kind, list(operands)]
    lines = {clause: line for line, clause in enumerate(derived, len(names.gates) + 1)}
    for clause in derived:
        hints = [lines.get(premise, premise.hint) for premise in clause.premises]
        yield [INTRO, clause.hint, *hints] if clause.rule == INTRO else ["lemma", clause.literals, hints]
    yield ["qed", lines[derived[-1]]]
