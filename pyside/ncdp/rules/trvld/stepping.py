"""Single steps: everything that the rules can make of a formula."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from ncdp.rules.terms.nodes import Node, Store, children_of
from ncdp.rules.trvld.selection import Measures
from ncdp.rules.vocabulary.ruleset import RuleSet, StepRule
from ncdp_translations.formula import Formula
from ncdp_translations.graph import postorder

MAX_ANSWERS = 1000
"""Of one relation at one place, since a relation may have infinitely many."""


@dataclass(frozen=True)
class Successor:
    """One possible step: `rule` replaces `before` by `after`, which gives `formula`.

    In steps 3, 6 and 7 it acts on `variable`.
    """

    rule: str
    formula: Formula
    step: int
    before: Formula
    after: Formula
    variable: str | None = None


class NodeStep(NamedTuple):
    rule: StepRule
    whole: Node
    before: Node
    after: Node
    variable: int


def successors_in(rules: RuleSet, formula: Formula, only: str | None = None) -> Iterator[Successor]:
    store = rules.store(formula.atoms)
    for rule, whole, before, after, variable in steps_from(rules, store, store.load(formula), only):
        name = store.name(variable) if variable else None
        yield Successor(rule.name, store.formula(whole), rule.step, store.formula(before), store.formula(after), name)


def steps_from(rules: RuleSet, store: Store, root: Node, only: str | None = None) -> Iterator[NodeStep]:
    order = postorder(root, children_of)
    taken = [rule for rule in rules.by_step() if rule.step and only in (None, rule.name)]
    found = Measures(rules, store).trees(root)[0] if any(rule.takes_variable for rule in taken) else {}
    trees = [(tree, variable) for variable, tree in found.items()]
    for rule in taken:
        places = [(root, 0)] if rule.step == 1 else trees if rule.takes_variable else [(n, 0) for n in order[::-1]]
        for before, variable in places:
            for after in results(rule, store, before, variable):
                yield NodeStep(rule, _replace_node(store, order, before, after), before, after, variable)


def results(rule: StepRule, store: Store, node: Node, variable: int) -> list[Node]:
    """The relation's distinct answers that change the node."""
    try:
        answers = list(islice(rule.runnable.answers(store, node, *([variable] if variable else [])), MAX_ANSWERS))
    except Exception as error:
        raise rule.failure(error) from None
    return list(dict.fromkeys([rule.check_result(a) for a in answers if a is not node])) if answers else answers


def _replace_node(store: Store, order: list[Node], old: Node, new: Node) -> Node:
    made = {old: new}
    for node in order:
        if any(child in made for child in node.children):
            made[node] = store.join(node.kind, [made.get(child, child) for child in node.children])
    return made[order[-1]]
