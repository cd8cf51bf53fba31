"""The gates of a modal formula, and their clauses. To the clauses, a box is like an atom. `<>A` is `~[]~A`."""

from collections.abc import Iterator, Sequence
from typing import Final

from ncdp.logics.modal.frames import Conditions
from ncdp.proofs.propagation import Clause
from ncdp_translations.formula import FALSE, Formula, apply_sign, atom, complement
from ncdp_translations.gates import AND, IFF, TRUE, Gate, Gates
from ncdp_translations.language import BOX, DIAMOND, Definitions, expand_each

NECESSITY: Final = "box"
SEEN: Final = "seen"
REFLEXIVE: Final = "reflexive"
"""The `rule` of the clause by which a box implies its operand."""


class ModalGates(Gates):
    """The gates of one formula, whose own literal is the `root`. `operands` has that of each box.

    A euclidean frame that is not transitive is a first world, and a cluster of worlds that all see each other. There
    the gate `seen` is true in the cluster, and each box has two `settlers`: it holds at all successors, or at none.
    """

    def __init__(self, formula: Formula, conditions: Conditions, definitions: Definitions) -> None:
        super().__init__()
        self.conditions, self.operands = conditions, dict[int, int]()
        has_cluster = "euclidean" in conditions and "transitive" not in conditions
        self.seen = self._add((SEEN,), Gate(SEEN)) if has_cluster else 0
        expanded = expand_each(formula, definitions) if definitions else {}
        self.formula = expanded.get(formula, formula)
        literals = self.literals(self.formula)
        self.root = literals[self.formula]
        self._formulas = {literal: node for node, literal in reversed(literals.items())}
        self._formulas |= {literals[plain]: node for node, plain in reversed(expanded.items())}
        self.settlers = {box: (self.box(box), self.box(-box)) for box in list(self.operands) if has_cluster}

    def box(self, operand: int) -> int:
        number = self._numbers.get(key := (NECESSITY, operand)) or self._add(key, Gate(NECESSITY, (operand,)))
        self.operands[number] = operand
        return number

    def add_own_connective(self, sign: str, operands: list[int]) -> int:
        if sign == DIAMOND:
            return -self.box(-operands[0])
        return self.box(operands[0]) if sign == BOX else super().add_own_connective(sign, operands)

    def as_sequent(self, clause: Sequence[int]) -> tuple[list[Formula], list[Formula]]:
        """A clause as its two sides, with as few negations as can be."""
        sides = [(self.formula_of(-literal), self.formula_of(literal)) for literal in sorted(clause, key=abs)]
        is_left = [right.op == "not" or right is FALSE for _, right in sides]
        pairs = list(zip(sides, is_left, strict=True))
        return [left for (left, _), on_left in pairs if on_left], [
            right for (_, right), on_left in pairs if not on_left
        ]

    def formula_of(self, literal: int) -> Formula:
        if literal in self._formulas:
            return self._formulas[literal]
        if literal < 0 or -literal in self._formulas:
            return complement(self.formula_of(-literal))
        if literal in self.operands:
            return apply_sign(BOX, (self.formula_of(self.operands[literal]),))
        return atom(SEEN) if literal == self.seen else complement(FALSE)

    def find_needed_literals(self) -> set[int]:
        """The literals that the search may have to make true. Only these need clauses."""
        if not self.conditions.isdisjoint(("symmetric", "euclidean")):
            return {sign * number for number in self.gates for sign in (1, -1)}
        needed, has_lob = {-self.root}, "well-founded" in self.conditions
        for number, (kind, operands, _) in reversed(self.gates.items()):
            needed.update([number] if has_lob and kind == NECESSITY and -number in needed else [])
            for sign in (1, -1):
                if sign * number in needed:
                    needed.update(operands if sign > 0 or kind == IFF else ())
                    needed.update([-operand for operand in operands] if sign < 0 or kind == IFF else ())
        return needed

    def list_clauses(self) -> Iterator[Clause]:
        """The clauses that hold at each world, with their hints for the checker."""
        needed, is_reflexive = self.find_needed_literals(), "reflexive" in self.conditions
        yield Clause([TRUE], TRUE)
        for number, (kind, operands, _) in self.gates.items():
            if kind == AND and number in needed:
                yield from (Clause([-number, operand], [number, operand]) for operand in operands)
            if kind == AND and -number in needed and operands:
                yield Clause([number, *(-operand for operand in operands)], number)
            if kind == IFF and (number in needed or -number in needed):
                for a, b in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
                    yield Clause([*dict.fromkeys((a * b * number, a * operands[0], b * operands[1]))], number)
            if kind == NECESSITY and number in needed and (is_reflexive or self.seen):
                yield Clause([-number, *operands, *([-self.seen] if self.seen else [])], number, rule=REFLEXIVE)
