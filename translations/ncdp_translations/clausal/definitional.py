"""Clauses that name every subformula: Tseitin's translation, and Plaisted and Greenbaum's by polarity."""

from collections.abc import Sequence

from ncdp_translations.clausal.clauses import Clause, Clauses, already_clauses, cases, without_redundancy
from ncdp_translations.clausal.distribution import distribute
from ncdp_translations.formula import FALSE, TRUE, Formula, atom, conjunction, iff, is_literal, make, subformulas
from ncdp_translations.names import helper_prefix
from ncdp_translations.nnf import BOTH, NEGATIVE, POSITIVE, polarities, require_tree

_MAX_TAUGHT_NODES = 200_000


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


def tseitin_as_taught(formula: Formula, declared: Sequence[str] = ()) -> tuple[Clauses, list[Formula]]:
    """The lecture's own clauses, and what each of their helper atoms Q1, Q2 and so on stands for.

    Unlike `tseitin`, this names each occurrence of a subformula anew, even in a CNF, and takes every connective as
    binary, grouped to the left. The clause for the whole formula comes first, and then the definitions from the top.
    """
    require_tree(formula, _MAX_TAUGHT_NODES, "with a name for each occurrence, the formula")
    prefix = helper_prefix("Q", (*formula.atoms, *declared))
    meanings: list[Formula] = []

    def name(meaning: Formula) -> Formula:
        meanings.append(meaning)
        return atom(f"{prefix}{len(meanings)}")

    # Each node is visited before its operands, and again after each of them that completes a pair.
    done: list[Formula] = []
    stack = [(formula, 0)]
    while stack:
        node, finished = stack.pop()
        if is_literal(node) or not node.args:
            done.append(node)
            continue
        if finished >= (arity := min(len(node.args), 2)):
            done[-arity:] = [name(make(node.op, tuple(done[-arity:])))]
        if finished < len(node.args):
            stack += [(node, finished + 1), (node.args[finished], 0)]
    helpers = [f"{prefix}{number}" for number in range(1, len(meanings) + 1)]
    names = (*formula.atoms, *helpers)
    equivalences = [iff(atom(helper), meaning) for helper, meaning in zip(helpers, meanings, strict=True)]
    clauses = distribute(conjunction([done[0], *reversed(equivalences)]), names)
    return Clauses(names, clauses, len(helpers)), meanings
