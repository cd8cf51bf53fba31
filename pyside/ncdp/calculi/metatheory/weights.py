"""Termination of sequent calculi and tableaux, by weights for the connectives.

An atom or a constant weighs 1, and any other formula as much as its connective and its operands together.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product

from ncdp.calculi.calculus import Calculus
from ncdp.rules.language.rule import Rule, Sequent, is_capital, is_letter
from ncdp_translations.formula import ARITIES, FALSE, TRUE, Formula, Op, subformulas
from ncdp_translations.spelling import SYMBOLS

Weights = Mapping[Op, int]
_SMALL, _LARGE = (1, 2, 3), (1, 4, 8)
"""The weights that are tried. A connective whose rules copy no operand needs no more."""


def all_weights(calculus: Calculus) -> Iterator[Weights]:
    """The lightest first."""
    used = {node.op for rule in calculus.rules for pattern in rule.patterns() for node in subformulas(pattern)}
    ops = [op for op, arity in ARITIES.items() if arity and op in used]
    rows = dict.fromkeys(row for each in (_SMALL, _LARGE) for row in sorted(product(each, repeat=len(ops)), key=sum))
    every = (dict(zip(ops, row, strict=True)) for row in rows)
    return (weights for weights in every if all(lead(*pair, weights) >= 0 for pair in calculus.simplifications))


def _weight(pattern: Formula, weights: Weights) -> Counter[Formula | None]:
    """How often it has each capital, and under None what it weighs at least."""
    own = Counter({None: weights.get(pattern.op, 1), pattern: int(is_capital(pattern))})
    return sum((_weight(operand, weights) for operand in pattern.args), own)


def lead(heavier: Formula, lighter: Formula, weights: Weights) -> int:
    """The least by which the first outweighs the second in any instance. It is negative if it may not."""
    one, other = _weight(heavier, weights), _weight(lighter, weights)
    return -1 if any(name is not None and other[name] > one[name] for name in other) else one[None] - other[None]


def _find_upper_bound(rule: Rule, name: Formula) -> Formula:
    """A pattern that weighs at least as much as this one. Putting a constant for a formula adds no weight."""
    while name in rule.substitutions and rule.substitutions[name].new in (TRUE, FALSE):
        name = rule.substitutions[name].base
    return name


def _loses_an_atom(rule: Rule, premise: Sequent) -> bool:
    """Whether the rule removes one of its conclusion's small letters from all of the premise.

    No rule brings a new atom.
    """

    def lacks(pattern: Formula, letter: Formula) -> bool:
        if pattern in rule.substitutions:
            base, old, new = rule.substitutions[pattern]
            return lacks(new, letter) and (old is letter or lacks(base, letter))
        if pattern.op == "atom":
            return (letter, pattern) in rule.absences
        return all(lacks(operand, letter) for operand in pattern.args)

    return any(all(lacks(item, letter) for item in premise.items) for letter in filter(is_letter, rule.names))


def _is_lighter(rule: Rule, premise: Sequent, weights: Weights) -> bool:
    """Whether the premise is lighter in the multiset order.

    Some formulas go, and each that comes is lighter than one of those.
    """
    gone, come = list(rule.conclusion.items), []
    for item in (_find_upper_bound(rule, item) for item in premise.items):
        equals = [old for old in gone if old is item or _are_equal(rule, old, item, weights)]
        if equals:
            gone.remove(item if item in equals else equals[0])
        else:
            come.append(item)
    gone = rule.formulas(gone)
    return bool(gone) and all(new not in rule.contexts and _has_lead(gone, new, weights, 1) for new in come)


def _are_equal(rule: Rule, one: Formula, other: Formula, weights: Weights) -> bool:
    return not {one, other} & rule.contexts and lead(one, other, weights) == lead(other, one, weights) == 0


def _has_lead(among: Iterable[Formula], pattern: Formula, weights: Weights, least: int) -> bool:
    return any(lead(heavier, pattern, weights) >= least for heavier in among)


def decreases(calculus: Calculus, rule: Rule, weights: Weights) -> bool:
    """Whether the rule lowers the measure. A tableau rule must add nothing heavier than all that was on the branch."""
    if calculus.kind == "tableau":
        added = (_find_upper_bound(rule, item) for premise in rule.premises for item in premise.items)
        return all(_has_lead([*rule.conclusion.items, *rule.chosen], item, weights, 0) for item in added)
    return all(_loses_an_atom(rule, premise) or _is_lighter(rule, premise, weights) for premise in rule.premises)


def find_measure(calculus: Calculus) -> str | None:
    """A measure that every rule lowers, in words, if one is found."""
    rules: Sequence[Rule] = calculus.rules
    weights = next((each for each in all_weights(calculus) if all(decreases(calculus, r, each) for r in rules)), None)
    if weights is None:
        return None
    heavy = [f"{SYMBOLS[op].strip()} weighs {weight}" for op, weight in weights.items() if weight > 1]
    scale = f"{', '.join(heavy)} and every other sign 1" if heavy else "every sign weighs 1"
    if calculus.kind == "tableau":
        return f"the number of formulas that the branch lacks, of those no heavier than its first, where {scale}"
    needs_atoms = not all(_is_lighter(rule, premise, weights) for rule in rules for premise in rule.premises)
    return (
        f"{'the number of atoms, and then ' if needs_atoms else ''}the multiset of the formulas' weights, where {scale}"
    )
