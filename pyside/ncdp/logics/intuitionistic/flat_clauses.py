"""The gates of a formula, and its flat clauses. A clause is a sequent: its negative literals imply a positive one.

On such clauses, classical and intuitionistic consequence agree. Only those that a gate's polarity needs are made:

    g = a & b      assumed: g |- a and g |- b      to prove: a, b |- g
    g = a | b      assumed: g |- a, b              to prove: a |- g and b |- g
    g = a => b     assumed: g, a |- b              to prove: b |- g

What is missing is that a => b follows if b follows from a. The search supplies that.
"""

from collections.abc import Iterator, Sequence
from typing import Final, Literal, NamedTuple

from ncdp.proofs.propagation import Clause
from ncdp_translations import formula as formulas
from ncdp_translations.formula import Formula, implies, make, require_usual_connectives, subformulas

TRUE: Final = 1
FALSE: Final = 2
Kind = Literal["atom", "and", "or", "implies"]


class UnsignedGate(NamedTuple):
    kind: Kind
    operands: tuple[int, ...]
    formula: Formula
    """The first subformula that got this gate."""


class UnsignedGates:
    """A gate for each subformula, numbered from 1 with operands first.

    True is the empty conjunction, and false the empty disjunction.

    Unless they are `ordered`, conjunctions or disjunctions that differ only in the order of operands are one gate.
    The formula is the `root`, and is to follow from the `axioms`.
    """

    def __init__(self, formula: Formula, axioms: Sequence[Formula] = (), ordered: bool = False) -> None:
        require_usual_connectives(formula)
        self.gates: dict[int, UnsignedGate] = {}
        self._numbers: dict[object, int] = {}
        self._ordered = ordered
        self._add("and", (), formulas.TRUE)
        self._add("or", (), formulas.FALSE)
        found: dict[Formula, int] = {}
        for node in subformulas(make("and", (formula, *axioms)))[:-1] if axioms else subformulas(formula):
            found[node] = self._gate_of(node, tuple(found[operand] for operand in node.args))
        self.root, self.axioms = found[formula], list(dict.fromkeys(found[axiom] for axiom in axioms))

    def _add(self, kind: Kind, operands: tuple[int, ...], formula: Formula) -> int:
        key = formula.name or (kind, operands if self._ordered or kind == "implies" else frozenset(operands))
        if key not in self._numbers:
            self._numbers[key] = len(self.gates) + 1
            self.gates[self._numbers[key]] = UnsignedGate(kind, operands, formula)
        return self._numbers[key]

    def _gate_of(self, node: Formula, operands: tuple[int, ...]) -> int:
        match node.op:
            case "true" | "false":
                return TRUE if node.op == "true" else FALSE
            case "not":
                return self._add("implies", (*operands, FALSE), node)
            case "iff" | "xor":
                left, right = node.args
                forth = self._add("implies", operands, implies(left, right))
                back = self._add("implies", operands[::-1], implies(right, left))
                both = self._add("and", (forth, back), left.iff(right))
                return both if node.op == "iff" else self._add("implies", (both, FALSE), node)
            case kind:
                return self._add(kind, operands, node)


def flat_clauses(names: UnsignedGates) -> Iterator[Clause]:
    """The flat clauses of the gates. Each has its hint for the checker, and a `rule` such as "and-left"."""
    assumed, to_prove = {FALSE, *names.axioms}, {TRUE, names.root}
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
