"""The flat clauses of a formula. Each is a sequent: its negative literals imply the disjunction of its positive ones.

On such clauses, classical and intuitionistic consequence agree. Only those that a gate's polarity needs are made:

    g = a & b      assumed: g |- a and g |- b      to prove: a, b |- g
    g = a | b      assumed: g |- a, b              to prove: a |- g and b |- g
    g = a => b     assumed: g, a |- b              to prove: b |- g

What is missing is that a => b follows if b follows from a. The search supplies that.
"""

from collections.abc import Iterator

from ncdp.proofs.propagation import Clause
from ncdp_translations.intuitionistic.gates import FALSE, TRUE, UnsignedGates


def flat_clauses(names: UnsignedGates) -> Iterator[Clause]:
    """Each has its hint for the checker, and as its `rule` the gate's kind and side, such as "and-left"."""
    assumed, to_prove = {FALSE}, {TRUE, names.root}
    for gate, (kind, operands, _) in reversed(names.gates.items()):
        for side, own, other in (("left", assumed, to_prove), ("right", to_prove, assumed)):
            if gate in own and kind != "atom":
                own.update(operands[1:] if kind == "implies" else operands)
                other.update(operands[:1] if kind == "implies" else ())
                yield from _clauses(gate, f"{kind}-{side}", operands)


def _clauses(gate: int, rule: str, operands: tuple[int, ...]) -> Iterator[Clause]:
    distinct = list(dict.fromkeys(operands))
    match rule:
        case "and-left":
            yield from (Clause([-gate, operand], [gate, operand], rule=rule) for operand in distinct)
        case "and-right":
            yield Clause([gate, *(-operand for operand in distinct)], gate, rule=rule)
        case "or-left":
            yield Clause([-gate, *distinct], gate, rule=rule)
        case "or-right":
            yield from (Clause([gate, -operand], [gate, -operand], rule=rule) for operand in distinct)
        case "implies-left" if len(distinct) == 2:
            yield Clause([-gate, -operands[0], operands[1]], gate, rule=rule)
        case "implies-right":
            yield Clause([gate, -operands[1]], gate, rule=rule)
