"""Sets of clauses, and the one table that says which clauses a connective stands for."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ncdp_translations.formula import (
    ARITIES,
    FALSE,
    TRUE,
    Formula,
    UnknownConnectiveError,
    atom,
    conjunction,
    disjunction,
    is_literal,
    tree_size,
)
from ncdp_translations.nnf import members

Clause = tuple[int, ...]
Signed = tuple[Formula, bool]
_MAX_REPEATED = 50_000_000


@dataclass(frozen=True)
class Clauses:
    """Literal i is the atom `names[i - 1]`, and -i its negation. The last `helpers` names are not the input's."""

    names: tuple[str, ...]
    clauses: Sequence[Clause]
    helpers: int = 0

    def literal(self, number: int) -> Formula:
        return atom(self.names[number - 1]) if number > 0 else ~atom(self.names[-number - 1])

    def assignment(self, literals: Iterable[int]) -> dict[str, bool]:
        """The assignment that makes these literals true."""
        return {self.names[abs(literal) - 1]: literal > 0 for literal in literals}

    def formula(self) -> Formula:
        literals = self._literals()
        return conjunction(disjunction(map(literals.__getitem__, clause)) for clause in self.clauses)

    def over(self, inputs: Sequence[str]) -> "Clauses":
        """The same clauses, where these atoms are the input's, used or not. All others are helpers, and come last."""
        known, is_input = set(self.names), set(inputs)
        helpers = [name for name in self.names if name not in is_input]
        used = [name for name in self.names if name in is_input]
        names = (*used, *(name for name in inputs if name not in known), *helpers)
        if names[: len(self.names)] == self.names:
            return Clauses(names, self.clauses, len(helpers))
        number = {name: index for index, name in enumerate(names, 1)}
        new = [0, *map(number.__getitem__, self.names), *(-number[name] for name in reversed(self.names))]
        return Clauses(names, [tuple(map(new.__getitem__, clause)) for clause in self.clauses], len(helpers))

    def mentioning_all(self) -> "Clauses":
        """The clauses with a tautology for each name that none has, so that their formula has as many models."""
        used = {abs(literal) for clause in self.clauses for literal in clause}
        tautologies = [(number, -number) for number in range(1, len(self.names) + 1) if number not in used]
        return Clauses(self.names, [*self.clauses, *tautologies], self.helpers)

    def negation(self) -> Formula:
        """The negation, as a disjunction of conjunctions."""
        literals = self._literals()
        return disjunction(conjunction(literals[-number] for number in clause) for clause in self.clauses)

    def _literals(self) -> dict[int, Formula]:
        return {
            number: self.literal(number) for number in {n for clause in self.clauses for m in clause for n in (m, -m)}
        }


def cases(node: Formula, positive: bool) -> list[Sequence[Signed]]:
    """The node, or its negation, as a conjunction of disjunctions of its signed operands. It is no atom.

    An equivalence is expanded by polarity, which gives no clause that is a tautology by its form alone.
    """
    op, args = node.op, node.args
    if op == "not":
        return [[(args[0], not positive)]]
    if op in ("iff", "xor"):
        left, right = args
        if positive == (op == "iff"):
            return [[(left, False), (right, True)], [(right, False), (left, True)]]
        return [[(left, False), (right, False)], [(left, True), (right, True)]]
    if op not in ARITIES:
        raise UnknownConnectiveError(op)
    signed = [(operand, positive) for operand in args]
    if op == "implies":
        signed[0] = (args[0], not positive)
    return [[part] for part in signed] if positive == (op in ("and", "true")) else [signed]


def already_clauses(formula: Formula) -> Clauses | None:
    """The clauses as they were written, if the formula is a conjunction of disjunctions of literals."""
    parts = members(formula, duplicates=False) if formula.op == "and" else [formula]
    for part in parts:
        if not all(map(is_literal, _disjuncts(part, False))) and formula is not TRUE:
            return None
    repeats = tree_size(formula) <= _MAX_REPEATED
    if repeats and formula.op == "and":
        parts = members(formula)
    names = formula.atoms
    number = {atom(name): index for index, name in enumerate(names, 1)}
    clauses = [
        tuple([-number[literal.args[0]] if literal.args else number[literal] for literal in _disjuncts(part, repeats)])
        for part in parts
        if part is not TRUE
    ]
    return Clauses(names, clauses)


def _disjuncts(part: Formula, duplicates: bool) -> list[Formula]:
    return members(part, duplicates=duplicates) if part.op == "or" else [] if part is FALSE else [part]


def without_redundancy(clause: Iterable[int]) -> Clause | None:
    """Each literal once, or None for a tautology."""
    literals = dict.fromkeys(clause)
    return None if any(-literal in literals for literal in literals) else tuple(literals)
