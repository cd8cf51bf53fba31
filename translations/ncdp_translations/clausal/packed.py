"""Millions of clauses in one array, for a solver to take as they are. As a formula they need forty times the memory."""

from array import array
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ncdp_translations.clausal.verbatim import formula_of
from ncdp_translations.formula import Formula
from ncdp_translations.graph import building


def numbered_names(variables: int) -> tuple[str, ...]:
    return tuple(map(str, range(1, variables + 1)))


@dataclass(frozen=True)
class PackedClauses:
    """`literals` are the numbers of a DIMACS file, with a 0 after each clause. Variable 7 is the atom named "7"."""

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

    @building()
    def formula(self) -> Formula:
        return formula_of(list(self))

    def hold_under(self, model: Mapping[str, bool]) -> bool:
        """The model must name each variable."""
        true = {int(name) if value else -int(name) for name, value in model.items()}
        return not any(map(true.isdisjoint, self))
