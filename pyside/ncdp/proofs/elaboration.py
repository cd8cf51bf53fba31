"""From the clauses that CaDiCaL learns to lemmas with hints, so that the checker need not look for them."""

from collections.abc import Iterable, Iterator, Sequence

from ncdp.proofs.propagation import Clause, Propagation, Step, refutation
from ncdp.proofs.writer import Writer
from ncdp_translations.gates import AND, IFF, TRUE


def _definitions(writer: Writer, goal: Sequence[int]) -> Iterator[Clause]:
    yield Clause([TRUE], TRUE)
    for number in sorted({number for literal in goal for number in writer.below(literal)} - {TRUE}):
        kind, operands, _ = writer.gates[number]
        if kind == AND:
            yield from (Clause([-number, operand], [number, operand]) for operand in operands)
            yield Clause([number, *(-operand for operand in operands)], number)
        elif kind == IFF:
            for a, b in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
                yield Clause(list(dict.fromkeys((a * b * number, a * operands[0], b * operands[1]))), number)


def derive_by_solver(writer: Writer, goal: Sequence[int]) -> int | None:
    """A lemma for the clause, or None if it is not valid."""
    steps = refutation([*(clause.literals for clause in _definitions(writer, goal)), *([-literal] for literal in goal)])
    if steps is None:
        return None
    writer.solver_steps += 1
    return elaborated(writer, goal, steps)


def elaborated(writer: Writer, goal: Sequence[int], steps: Iterable[Step], given: Iterable[list[int]] = ()) -> int:
    """A lemma for the goal, from a refutation of its negation. Only what that rests on is written."""
    propagation = Propagation(_definitions(writer, goal), goal)
    propagation.follow([*steps, (False, [])], given)
    line = 0
    for clause in propagation.needed_for(propagation.empty):
        line = clause.hint = writer.lemma([*clause.literals, *goal], [premise.hint for premise in clause.premises])
    return line or writer.lemma(goal, [])
