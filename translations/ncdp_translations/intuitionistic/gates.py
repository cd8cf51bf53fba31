"""A name for each subformula, where negation is no sign: `~A` is `A => false`, and `A <=> B` is two implications."""

from typing import Final, Literal, NamedTuple

from ncdp_translations import formula as formulas
from ncdp_translations.formula import Formula, implies, subformulas

TRUE: Final = 1
FALSE: Final = 2
Kind = Literal["atom", "and", "or", "implies"]


class Gate(NamedTuple):
    kind: Kind
    operands: tuple[int, ...]
    formula: Formula
    """The first subformula that got this gate."""


class UnsignedGates:
    """Gates are numbered from 1, operands first. True is the empty conjunction, and false the empty disjunction.

    Unless they are `ordered`, conjunctions or disjunctions that differ only in the order of operands are one gate.
    """

    def __init__(self, formula: Formula, ordered: bool = False) -> None:
        self.gates: dict[int, Gate] = {}
        self._numbers: dict[object, int] = {}
        self._ordered = ordered
        self._add("and", (), formulas.TRUE)
        self._add("or", (), formulas.FALSE)
        found: dict[Formula, int] = {}
        for node in subformulas(formula):
            found[node] = self._gate_of(node, tuple(found[operand] for operand in node.args))
        self.root = found[formula]

    def _add(self, kind: Kind, operands: tuple[int, ...], formula: Formula) -> int:
        key = formula.name or (kind, operands if self._ordered or kind == "implies" else frozenset(operands))
        if key not in self._numbers:
            self._numbers[key] = len(self.gates) + 1
            self.gates[self._numbers[key]] = Gate(kind, operands, formula)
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
