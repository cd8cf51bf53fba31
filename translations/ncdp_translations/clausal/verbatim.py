"""Formulas that are clauses already, taken as they are written: with their duplicates and tautologies."""

from collections.abc import Iterable, Mapping, Sequence

from ncdp_translations.formula import FALSE, TRUE, Formula, atom, conjunction, disjunction

Numbered = list[list[int]]
"""Clauses as in DIMACS: a literal is its variable's number, negated if the literal is."""


def numbered_clauses(formula: Formula, numbers: Mapping[str, int]) -> Numbered | None:
    """None if it is not a conjunction of disjunctions of literals."""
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
    """Without `names`, each atom is named by its number."""
    atoms = {n: atom(str(n) if names is None else names[n]) for n in {abs(x) for clause in clauses for x in clause}}
    literals = atoms | {-number: ~positive for number, positive in atoms.items()}
    return conjunction([disjunction(map(literals.__getitem__, clause)) for clause in clauses])
