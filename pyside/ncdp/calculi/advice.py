"""What a calculus may not mean: a context that is none, and rules that can never fire."""

from collections.abc import Collection, Iterator, Sequence
from itertools import permutations

from ncdp.calculi.calculus import Calculus
from ncdp.rules.language.rule import (
    LEFT,
    RIGHT,
    SIDES,
    Bindings,
    Rule,
    Sequent,
    is_capital,
    is_letter,
    match_pattern,
    names_in,
)
from ncdp_translations.formula import Formula, subformulas

_CONTEXT_CAPITALS = "DGLRSUVWXYZ"
"""Those that books use for contexts."""
_MOST_COMPARED = 4
"""Rules with more formulas on a side are not compared."""


def doubts_about(calculus: Calculus) -> Iterator[str]:
    for rule in calculus.rules:
        if reason := _obstacle(calculus, rule):
            yield _never(rule, reason)
        elif reason := _find_need_for_sequents(calculus, rule):
            yield f"{rule.place}: the rule '{rule.name}' can fire only if the goal is a sequent: {reason}"


def _never(rule: Rule, reason: str) -> str:
    return f"{rule.place}: the rule '{rule.name}' can never fire: {reason}"


def find_context_like_capitals(calculus: Calculus, rule: Rule) -> Iterator[str]:
    """The capitals of a rule that may be meant as contexts.

    Such a one always stands alone, on a side that has no context. A single succedent is no such case.
    """
    sequents = (rule.conclusion, *rule.premises)
    has_long_right = any(
        len(each.right) > 1 for other in calculus.rules for each in (other.conclusion, *other.premises)
    )
    for side in SIDES if has_long_right else [LEFT]:
        elsewhere = [item for each in sequents for item in each.items if item.args or item in each[1 - side]]
        for item in () if rule.contexts_in(rule.conclusion[side]) else dict.fromkeys(rule.conclusion[side]):
            if is_capital(item) and item.name[0] in _CONTEXT_CAPITALS and item not in names_in(elsewhere):
                yield item.name


def _find_need_for_sequents(calculus: Calculus, rule: Rule) -> str | None:
    if rule.formulas(rule.conclusion.left) and LEFT not in calculus.inhabited:
        return (
            "no rule gives a formula the sign T" if calculus.kind == "tableau" else "no rule puts a formula on the left"
        )
    if calculus.kind == "sequents" and len(rule.formulas(rule.conclusion.right)) > 1 and _has_one_succedent(calculus):
        return "no rule puts a second formula on the right"
    return None


def _obstacle(calculus: Calculus, rule: Rule) -> str | None:
    matching = rule.formulas(rule.conclusion.items)
    if any(calculus.simplify(pattern) is not pattern for pattern in matching):
        return "the file uses substitution, so constants are simplified away before the rules see them"
    for letter, place in rule.absences:
        if letter in subformulas(place) or (letter in rule.chosen and _covers(rule, letter)):
            return f"{letter.name} occurs where its side condition says that it does not"
    if calculus.kind == "tableau" and any(_is_within(added, rule.conclusion) for added in rule.premises):
        return "it adds nothing to one of its branches"
    return None


def _has_one_succedent(calculus: Calculus) -> bool:
    if calculus.logic.language.has_sequents:  # the goal may have several
        return False
    for rule in calculus.rules:
        own, has_formula = rule.contexts_in(rule.conclusion.right), bool(rule.formulas(rule.conclusion.right))
        for right in (premise.right for premise in rule.premises):
            contexts = rule.contexts_in(right)
            most = len(rule.formulas(right)) + (0 if has_formula else len(contexts))
            if most > 1 or not set(contexts) <= set(own):
                return False
    return True


def _covers(rule: Rule, letter: Formula) -> bool:
    """Whether the letter is to be absent from all of the conclusion."""
    return set(names_in(rule.conclusion.items)) <= {place for absent, place in rule.absences if absent is letter}


def _is_within(some: Sequent, others: Sequent) -> bool:
    return all(set(some[side]) <= set(others[side]) for side in SIDES)


def applies_to(calculus: Calculus, rule: Rule, sequent: Sequent, open_sides: Collection[int]) -> Iterator[Bindings]:
    """The ways in which the rule fits every instance of these patterns, with any more formulas on the open sides."""
    full = calculus.in_full(rule)
    open_sides = [side for side in open_sides if side in calculus.inhabited or calculus.signs == "TF"]
    if rule.absences or any(map(is_letter, rule.chosen)) or not all(map(full.admits_more, open_sides)):
        return
    left, right = (rule.formulas(side) for side in rule.conclusion)
    if any(len(rule.formulas(rule.conclusion[s])) < len(sequent[s]) and not full.admits_more(s) for s in SIDES):
        return
    for on_left in permutations(sequent.left, len(left)):
        for on_right in permutations(sequent.right, len(right)):
            if (bindings := _all_matched([*left, *right], [*on_left, *on_right])) is not None:
                yield bindings


def _all_matched(patterns: Sequence[Formula], others: Sequence[Formula]) -> Bindings | None:
    bindings: Bindings | None = {}
    for pattern, other in zip(patterns, others, strict=True):
        bindings = None if bindings is None else match_pattern(pattern, other, bindings, are_atoms=False)
    return bindings


def warn_of_shadowed_rules(calculus: Calculus, final: Collection[str]) -> Iterator[str]:
    """Warnings of the rules that the search never reaches, since one that is `final` always comes first."""
    for place, rule in enumerate(calculus.rules):
        own = Sequent(*(tuple(rule.formulas(side)) for side in rule.conclusion))
        open_sides = [side for side in SIDES if rule.contexts_in(rule.conclusion[side])]
        cases = [
            (earlier, own) for earlier in calculus.rules[:place] if calculus.kind != "tableau" or not earlier.premises
        ]
        if calculus.kind == "rewriting":  # the operands are rewritten first
            cases += [
                (other, Sequent((), (part,))) for part in subformulas(own[RIGHT][0])[:-1] for other in calculus.rules
            ]
        for other, sequent in cases if max(map(len, own)) <= _MOST_COMPARED else ():
            if other.name in final and any(True for _ in applies_to(calculus, other, sequent, open_sides)):
                yield _never(rule, f"'{other.name}' always comes first")
                break
