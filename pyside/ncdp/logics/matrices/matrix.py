"""A finite matrix, and the value of a formula in it. Each countermodel is checked here, with no translation."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce

from ncdp_translations.formula import Formula, UnknownConnectiveError, subformulas
from ncdp_translations.language import SAME_VALUE, is_sequent, is_set_sign, sides_of, values_in_sign

Sign = frozenset[int]
"""A set of values, by their numbers."""


@dataclass(frozen=True)
class Matrix:
    """The names of the `values`, the numbers of those that are `designated`, and the table of each connective.

    A table lists the numbers of its values, with the last operand changing fastest. Some value is not designated.
    A sequent, `A = B` and a signed formula such as `{0,h} A` are claims. Each has a designated value if it holds.
    """

    values: tuple[str, ...]
    designated: Sign
    tables: Mapping[str, tuple[int, ...]]

    def __hash__(self) -> int:
        return hash((self.values, self.designated, frozenset(self.tables)))

    @cached_property
    def everything(self) -> Sign:
        return frozenset(range(len(self.values)))

    @cached_property
    def undesignated(self) -> Sign:
        return self.everything - self.designated

    def read_sign(self, op: str) -> Sign:
        return frozenset(map(self.values.index, values_in_sign(op)))

    def has_meaning(self, node: Formula) -> bool:
        return bool(node.name) or node.op in self.tables or node.op == SAME_VALUE or is_sequent(node)

    def value_of_claim(self, holds: bool) -> int:
        return min(self.designated if holds else self.undesignated)

    def apply(self, op: str, operands: Sequence[int]) -> int:
        """The value of a connective on these values. A chain of `&` or `|` is taken pair by pair."""
        if op == SAME_VALUE:
            return self.value_of_claim(operands[0] == operands[1])
        if is_set_sign(op):
            return self.value_of_claim(operands[0] in self.read_sign(op))
        if op not in self.tables:
            raise UnknownConnectiveError(op)
        if op in ("and", "or") and len(operands) > 2:
            return reduce(lambda left, right: self.apply(op, (left, right)), operands)
        return self.tables[op][reduce(lambda place, value: place * len(self.values) + value, operands, 0)]

    def evaluate(self, formula: Formula, valuation: Mapping[str, str]) -> dict[Formula, int]:
        """The value of each subformula."""
        value: dict[Formula, int] = {}
        for node in subformulas(formula):
            if node.name:
                value[node] = self.values.index(valuation[node.name])
            elif is_sequent(node):
                left, right = ([value[each] in self.designated for each in side] for side in sides_of(node))
                value[node] = self.value_of_claim(not all(left) or any(right))
            else:
                value[node] = self.apply(node.op, [value[operand] for operand in node.args])
        return value
