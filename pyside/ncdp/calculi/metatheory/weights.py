"""Termination of sequent calculi and tableaux, by weights for the connectives.

An atom or a constant weighs 1, and any other formula as much as its connective and its operands together.
A set as a sign weighs less than any connective, and more if it has more values.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product

from ncdp.calculi.calculus import Calculus
from ncdp.rules.language.rule import Rule, Sequent, is_capital, is_letter
from ncdp_translations.formula import FALSE, TRUE, Formula, subformulas
from ncdp_translations.language import is_set_sign, values_in_sign
from ncdp_translations.spelling import symbol_of

Weights = Mapping[str, float]
_SMALL, _LARGE = (1, 2, 3), (1, 4, 8)
"""The weights that are tried. A connective whose rules copy no operand needs no more."""


_MOST_WEIGHED = 7
"""If the rules have more connectives, each weighs 1."""


def all_weights(calculus: Calculus) -> Iterator[Weights]:
    """The lightest first."""
    used = {node.op for rule in calculus.rules for pattern in rule.patterns() for node in subformulas(pattern)}
    ops = [op for op, arity in calculus.logic.language.arities.items() if arity and op in used]
    signs: dict[str, float] = {op: len(values_in_sign(op)) / 128 for op in used if is_set_sign(op)}
    scales = (_SMALL, _LARGE) if len(ops) <= _MOST_WEIGHED else ((1,),)
    rows = dict.fromkeys(row for each in scales for row in sorted(product(each, repeat=len(ops)), key=sum))
    every = (signs | dict(zip(ops, row, strict=True)) for row in rows)
    return (weights for weights in every if all(lead(*pair, weights) >= 0 for pair in calculus.simplifications))


def _weigh(pattern: Formula, weights: Weights) -> tuple[float, Counter[Formula]]:
    """What it weighs at least, and how often it has each capital."""
    parts = [_weigh(operand, weights) for operand in pattern.args]
    capitals = sum((counts for _, counts in parts), Counter([pattern] if is_capital(pattern) else []))
    return weights.get(pattern.op, 1) + sum(weight for weight, _ in parts), capitals


def lead(heavier: Formula, lighter: Formula, weights: Weights) -> float:
    """The least by which the first outweighs the second in any instance. It is negative if it may not."""
    (one, its_capitals), (other, capitals) = _weigh(heavier, weights), _weigh(lighter, weights)
    return one - other if capitals <= its_capitals else -1


def _find_upper_bound(rule: Rule, name: Formula) -> Formula:
    """A pattern that weighs at least as much as this one. Putting a constant for a formula adds no weight."""
    while name in rule.substitutions and rule.substitutions[name].new in (TRUE, FALSE):
        name = rule.substitutions[name].base
    return name


def _loses_an_atom(rule: Rule, premise: Sequent) -> bool:
    """Whether the rule removes one of its conclusion's small letters from all of the premise.

    That counts only if no rule brings a new atom.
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

    Some formulas go, and each that comes is lighter than one of those. A context may lose a mark.
    """
    gone, come = list(rule.conclusion.items), []
    for item in (_find_upper_bound(rule, item) for item in premise.items):
        equals = [old for old in gone if old is item or _are_equal(rule, old, item, weights)]
        if equals:
            gone.remove(item if item in equals else equals[0])
        else:
            come.append(item)
    formulas, contexts = rule.formulas(gone), rule.contexts_in(gone)
    return bool(formulas) and all(
        _has_lead(contexts if new in rule.contexts else formulas, new, weights, 1) for new in come
    )


def _are_equal(rule: Rule, one: Formula, other: Formula, weights: Weights) -> bool:
    return not {one, other} & rule.contexts and lead(one, other, weights) == lead(other, one, weights) == 0


def _has_lead(among: Iterable[Formula], pattern: Formula, weights: Weights, least: int) -> bool:
    return any(lead(heavier, pattern, weights) >= least for heavier in among)


def decreases(calculus: Calculus, rule: Rule, weights: Weights) -> bool:
    """Whether the rule lowers the measure. A tableau rule must add nothing heavier than all that was on the branch."""
    if calculus.kind == "tableau":
        added = (_find_upper_bound(rule, item) for premise in rule.premises for item in premise.items)
        return all(_has_lead([*rule.conclusion.items, *rule.chosen], item, weights, 0) for item in added)
    counts_atoms = not any(other.fresh for other in calculus.rules)
    return all(
        (counts_atoms and _loses_an_atom(rule, each)) or _is_lighter(rule, each, weights) for each in rule.premises
    )


def find_measure(calculus: Calculus) -> str | None:
    """A measure that every rule lowers, in words, if one is found."""
    rules: Sequence[Rule] = calculus.rules
    weights = next((each for each in all_weights(calculus) if all(decreases(calculus, r, each) for r in rules)), None)
    if weights is None:
        return None
    heavy = [f"{symbol_of(op)} weighs {weight}" for op, weight in weights.items() if weight > 1]
    scale = f"{', '.join(heavy)} and every other sign 1" if heavy else "every sign weighs 1"
    if calculus.kind == "tableau":
        jumps = "; no jump leads back into an earlier branch" if any(rule.jumps for rule in rules) else ""
        return f"the number of formulas that the branch lacks, of those no heavier than its first, where {scale}{jumps}"
    needs_atoms = not all(_is_lighter(rule, premise, weights) for rule in rules for premise in rule.premises)
    return (
        f"{'the number of atoms, and then ' if needs_atoms else ''}the multiset of the formulas' weights, where {scale}"
    )
