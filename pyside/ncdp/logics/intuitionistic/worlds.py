"""The tree of possible Kripke worlds for a formula, and what each world requires. See docs/intuitionistic.md.

A *key* is an implication or an equivalence. A *claim* says of one subformula at one world that it is forced (P), that
it is not (N), or that it is not and this is the last such world (L).
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ncdp_translations.formula import FALSE, Formula, Op, iff, implies, require_usual_connectives, subformulas

P, L, N = range(3)
Claim = tuple[int, int]
"""A subformula's number, and P, L or N. A claim rests only on claims that sort before it, or on later worlds."""
Cut = Literal["over", "under", "none"]
"""What stands for a world that has not been grown: a weaker claim, a stronger one, or that world after all."""


class Subformulas:
    """The subformulas by number, operands first, with `~` and xor written out.

    Those that differ only in the order of the operands of `&`, `|` and `<=>` have one number. The operands of an
    equivalence are its two implications.
    """

    def __init__(self, formula: Formula) -> None:
        self.formulas: list[Formula] = []
        self.ops: list[Op] = []
        self.operands: list[tuple[int, ...]] = []
        self._numbers: dict[object, int] = {}
        require_usual_connectives(formula)
        number = {FALSE: self._add(FALSE, ())}
        for node in subformulas(formula):
            args = tuple(number[operand] for operand in node.args)
            if node.op in ("iff", "xor"):
                left, right = node.args
                parts = self._add(implies(left, right), args), self._add(implies(right, left), args[::-1])
                args = (self._add(iff(left, right), parts),)
            if node.op in ("not", "xor"):
                number[node] = self._add(implies(self.formulas[args[0]], FALSE), (args[0], number[FALSE]))
            else:
                number[node] = args[0] if node.op == "iff" else self._add(node, args)
        self.whole = number[formula]

    def _add(self, formula: Formula, operands: tuple[int, ...]) -> int:
        key = (formula.op, formula.name, operands if formula.op == "implies" else frozenset(operands))
        if key not in self._numbers:
            self._numbers[key] = len(self.ops)
            self.formulas.append(formula)
            self.ops.append(formula.op)
            self.operands.append(operands)
        return self._numbers[key]

    def conjuncts(self, node: int) -> set[int]:
        """The subformula with, recursively, the operands of `&` and `<=>`."""
        found, stack = {node}, [node]
        while stack:
            if self.ops[top := stack.pop()] in ("and", "iff"):
                stack += set(self.operands[top]) - found
                found.update(self.operands[top])
        return found

    def find_known(self, true: Iterable[int]) -> bytearray:
        """A flag for each subformula, which says whether it plainly follows from these."""
        known = bytearray(len(self.ops))
        for node in true:
            known[node] = True
        if known[0]:
            return bytearray([True]) * len(known)
        for node, (op, operands) in enumerate(zip(self.ops, self.operands, strict=True)):
            if op == "implies":
                known[node] |= known[operands[1]]
            elif op not in ("atom", "false"):
                known[node] |= (any if op == "or" else all)(map(known.__getitem__, operands))
        return known


class Condition(NamedTuple):
    """A claim holds when all or any of these claims at its world do. One with a `key` asks for that key's world."""

    op: Op
    claims: tuple[Claim, ...] = ()
    key: int | None = None


@dataclass(eq=False)
class PossibleWorld:
    """A last world that refutes `goal`. It forces what is `here`, and the worlds beyond it force what is `beyond`."""

    table: Subformulas = field(repr=False)
    goal: int
    parent: "PossibleWorld | None" = field(default=None, repr=False)
    children: dict[int, "PossibleWorld"] = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        table, goal = self.table, self.goal
        self.here: set[int] = set(self.parent.here) if self.parent else set()
        self.beyond: set[int] = (self.parent.beyond if self.parent else set()) | table.conjuncts(goal)
        while table.ops[goal] == "implies":
            premise, goal = table.operands[goal]
            self.here |= table.conjuncts(premise)
            self.beyond |= table.conjuncts(goal)
        self.beyond |= self.here
        self._known_here, self._known_beyond = table.find_known(self.here), table.find_known(self.beyond)

    def grow(self, key: int) -> None:
        self.children[key] = PossibleWorld(self.table, key, self)

    def condition(self, claim: Claim, cut: Cut) -> Condition:
        """What a claim requires. For a claim P on an implication, this is the part that concerns this world alone."""
        node, mode = claim
        op, operands = self.table.ops[node], self.table.operands[node]
        if not operands:
            return Condition(op)
        if op == "or":
            return _each("or", P, operands) if mode == P else _each("and", N, operands)
        if mode == P:
            if op == "implies":
                return Condition("or", ((operands[0], N), (operands[1], P)))
            return _each("and", P, operands)
        if op == "implies" and mode == L:
            return Condition("and", ((operands[0], P), (operands[1], L)))
        if op == "and" or mode == L:
            return _each("or", mode, operands)
        return self._require_refutation(node, cut)

    def _require_refutation(self, key: int, cut: Cut) -> Condition:
        op, operands = self.table.ops[key], self.table.operands[key]
        if self._known_beyond[key]:
            return _each("and", L, (key,))
        if op == "implies" and self._known_here[operands[0]]:
            return Condition("and", ((operands[0], P), (operands[1], N)))
        if cut == "none" and key not in self.children:
            self.grow(key)
        if key in self.children:
            return Condition("and", (), key)
        if cut == "under":
            return _each("and", L, (key,))
        conclusions = operands[1:] if op == "implies" else self.table.operands[operands[0]]
        return _each("or", N, conclusions)._replace(key=key)


def _each(op: Op, mode: int, nodes: tuple[int, ...]) -> Condition:
    return Condition(op, tuple([(node, mode) for node in nodes]))
