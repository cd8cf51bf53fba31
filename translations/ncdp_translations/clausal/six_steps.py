"""The lecture's six steps to CNF or DNF, each as a formula to show.

`distribution.cnf` reaches the same clauses without the tautologies that step 1 leads to below a negation.
"""

from collections.abc import Callable, Iterator

from ncdp_translations.clausal.clauses import Clauses
from ncdp_translations.clausal.distribution import cnf, distribute, predicted_size
from ncdp_translations.formula import FALSE, TRUE, Formula, atom, implies, make, rebuilt, subformulas, substitute
from ncdp_translations.graph import postorder
from ncdp_translations.names import helper_prefix
from ncdp_translations.nnf import DUAL

_MAX_SHOWN_CLAUSES = 10_000


def six_steps(formula: Formula, *, conjunctive: bool) -> Iterator[tuple[str, Formula | None]]:
    """Each step's name and result. Step 5's is None where it is too large to show."""
    current = _rewritten(formula, _without_equivalence)
    yield "step 1 eliminate equivalences", current
    current = _rewritten(current, lambda node: ~node.args[0] | node.args[1] if node.op == "implies" else node)
    yield "step 2 eliminate implications", current
    current = _negations_inward(current)
    yield "step 3 push negations inward", current
    current = _rewritten(current, lambda node: node.args[0].args[0] if _is_double_negation(node) else node)
    yield "step 4 eliminate multiple negations", current
    yield f"step 5 push {'dis' if conjunctive else 'con'}junctions inward", _distributed(current, conjunctive)
    yield "step 6 eliminate constants", cnf(formula).formula() if conjunctive else cnf(~formula).negation()


def _rewritten(formula: Formula, rule: Callable[[Formula], Formula]) -> Formula:
    new: dict[Formula, Formula] = {}
    for node in subformulas(formula):
        new[node] = rule(rebuilt(node, new)) if node.args else node
    return new[formula]


def _without_equivalence(node: Formula) -> Formula:
    if node.op not in ("iff", "xor"):
        return node
    both = implies(*node.args) & implies(*reversed(node.args))
    return both if node.op == "iff" else ~both


def _is_double_negation(node: Formula) -> bool:
    return node.op == "not" and node.args[0].op == "not"


def _negations_inward(formula: Formula) -> Formula:
    """Negations pile up on the leaves for step 4, but never more than two."""

    def below(item: tuple[Formula, int]) -> list[tuple[Formula, int]]:
        node, count = item
        return [(operand, (1, 2, 1)[count] if node.op == "not" else count) for operand in node.args]

    new: dict[tuple[Formula, int], Formula] = {}
    for item in postorder((formula, 0), below):
        (node, count), operands = item, tuple(map(new.__getitem__, below(item)))
        if node.op in DUAL:
            new[item] = make(DUAL[node.op] if count == 1 else node.op, operands)
        else:
            new[item] = operands[0] if operands else (node, ~node, ~~node)[count]
    return new[formula, 0]


def _distributed(formula: Formula, conjunctive: bool) -> Formula | None:
    """The constants pass through as if they were atoms."""
    prefix = helper_prefix("c", formula.atoms)
    stand_ins = {TRUE: atom(f"{prefix}1"), FALSE: atom(f"{prefix}0")}
    hidden = substitute(formula if conjunctive else ~formula, stand_ins)
    if predicted_size(hidden).clauses > _MAX_SHOWN_CLAUSES:
        return None
    clauses = Clauses(hidden.atoms, distribute(hidden, hidden.atoms))
    return substitute(clauses.formula() if conjunctive else clauses.negation(), {b: a for a, b in stand_ins.items()})
