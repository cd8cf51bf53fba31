"""Formulas that are clauses already, taken as they are written. Millions of them can be packed into one array."""

from array import array
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from ncdp_translations.formula import FALSE, TRUE, Formula, atom, conjunction, disjunction
from ncdp_translations.graph import pause_collector

Numbered = list[list[int]]
"""Clauses as in DIMACS: a literal is its variable's number, negated if the literal is."""


def numbered_clauses(formula: Formula, numbers: Mapping[str, int]) -> Numbered | None:
    """The formula's clauses as numbers, or None if it is not a conjunction of disjunctions of literals."""
    literals = {atom(name): number for name, number in numbers.items()}
    literals |= {~positive: -number for positive, number in literals.items()}
    clauses = () if formula is TRUE else formula.args if formula.op == "and" else (formula,)
    try:
        return [
            [literals[part] for part in (() if clause is FALSE else clause.args if clause.op == "or" else (clause,))]
            for clause in clauses
        ]
    except KeyError:
        return None


def in_order(names: Iterable[str]) -> dict[str, int]:
    return {name: number for number, name in enumerate(names, 1)}


def formula_of(clauses: Sequence[Sequence[int]], names: Mapping[int, str] | None = None) -> Formula:
    """The formula of numbered clauses. Without `names`, each atom is named by its number."""
    atoms = {n: atom(str(n) if names is None else names[n]) for n in {abs(x) for clause in clauses for x in clause}}
    literals = atoms | {-number: ~positive for number, positive in atoms.items()}
    return conjunction([disjunction(map(literals.__getitem__, clause)) for clause in clauses])


def numbered_names(variables: int) -> tuple[str, ...]:
    return tuple(map(str, range(1, variables + 1)))


@dataclass(frozen=True)
class PackedClauses:
    """Clauses in one array.

    `literals` are the numbers of a DIMACS file, with a 0 after each clause. Variable 7 is the atom "7".
    """

    variables: int
    literals: "array[int]"

    def __iter__(self) -> Iterator[list[int]]:
        clause: list[int] = []
        for literal in self.literals:
            if literal:
                clause.append(literal)
            else:
                yield clause
                clause = []

    def names(self) -> tuple[str, ...]:
        return numbered_names(self.variables)

    @pause_collector()
    def formula(self) -> Formula:
        return formula_of(list(self))

    def hold_under(self, model: Mapping[str, bool]) -> bool:
        """Whether all clauses are true. The model must name each variable."""
        true = {int(name) if value else -int(name) for name, value in model.items()}
        return not any(map(true.isdisjoint, self))
