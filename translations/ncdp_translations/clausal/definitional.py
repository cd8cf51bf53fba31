"""Clauses that name every subformula: Tseitin's translation, and Plaisted and Greenbaum's by polarity."""

from ncdp_translations.clausal.clauses import Clause, Clauses, already_clauses, cases, without_redundancy
from ncdp_translations.formula import FALSE, TRUE, Formula, subformulas
from ncdp_translations.names import helper_prefix
from ncdp_translations.nnf import BOTH, NEGATIVE, POSITIVE, polarities


def tseitin(formula: Formula) -> Clauses:
    """Each model of the formula extends to exactly one model of the clauses, and there are no others."""
    return already_clauses(formula) or definitions(formula, by_polarity=False)[0]


def plaisted_greenbaum(formula: Formula, keep_tautologies: bool = False) -> Clauses:
    """Each model of the formula extends to a model of the clauses, and there are no others."""
    return already_clauses(formula) or definitions(formula, by_polarity=True, keep_tautologies=keep_tautologies)[0]


def definitions(
    formula: Formula, *, by_polarity: bool, keep_tautologies: bool = False
) -> tuple[Clauses, dict[Formula, int]]:
    """The clauses, and the literal for each subformula. All but constants and literals get a name Q.

    `Q => F` is needed where F occurs positively, and `F => Q` where it occurs negatively.
    """
    order = subformulas(formula)
    polarity = polarities(order) if by_polarity else {}
    names = [node.name for node in order if node.name]
    inputs, prefix = len(names), helper_prefix("d", names)
    literal = {node: number for number, node in enumerate((node for node in order if node.name), 1)}
    clauses: list[Clause] = []

    def add(clause: list[int], case: list[tuple[Formula, bool]]) -> None:
        for operand, sign in case:
            if operand is (TRUE if sign else FALSE):
                return
            if operand in literal:
                clause.append(literal[operand] if sign else -literal[operand])
        kept = tuple(dict.fromkeys(clause)) if keep_tautologies else without_redundancy(clause)
        if kept is not None:
            clauses.append(kept)

    for node in order:
        if node.op == "not" and node.args[0].name:
            literal[node] = -literal[node.args[0]]
        elif node.args:
            names.append(f"{prefix}{len(names) - inputs + 1}")
            name = literal[node] = len(names)
            for needed, positive in ((POSITIVE, True), (NEGATIVE, False)):
                for case in cases(node, positive) if polarity.get(node, BOTH) & needed else ():
                    add([-name if positive else name], list(case))
    add([], [(formula, True)])
    return Clauses(tuple(names), clauses, len(names) - inputs), literal
