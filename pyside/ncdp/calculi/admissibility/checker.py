"""The checker of one case. It knows nothing of the search, and nothing is called proved unless it agrees."""

from collections.abc import Collection
from dataclasses import replace
from functools import cache

from ncdp.calculi.admissibility.schemas import (
    KEY,
    Case,
    Height,
    Inference,
    Theorem,
    as_multisets,
    fill,
    is_context,
)
from ncdp.calculi.metatheory.weights import lead
from ncdp.rules.language.rule import SIDES, Rule, is_capital, is_letter, names_in
from ncdp_translations.formula import subformulas


@cache
def as_repeated(rule: Rule) -> Rule | None:
    """The rule used once for each formula of a context, or None if it cannot be repeated.

    It must have one premise, pass the rest of the sequent on unchanged, and work on one capital, perhaps under signs.
    """
    if len(rule.premises) != 1:
        return None
    sides = [(rule.conclusion[side], rule.premises[0][side]) for side in SIDES]
    active = [pair for pair in sides if sorted(map(id, pair[0])) != sorted(map(id, pair[1]))]
    patterns = [pattern for pair in active for side in pair for pattern in rule.formulas(side)]
    passive = [pattern for pair in sides if pair not in active for pattern in pair[0]]
    names = names_in(patterns)
    if len(names) != 1 or not is_capital(names[0]) or names[0] in (*rule.chosen, *names_in(passive)):
        return None
    for below, above in active:
        contexts = rule.contexts_in(below)
        if len(contexts) != 1 or not contexts[0].name or rule.contexts_in(above) != contexts:
            return None
    is_under_signs = all(part is names[0] or len(part.args) == 1 for each in patterns for part in subformulas(each))
    is_single = len(rule.formulas(item for below, _ in active for item in below)) == 1
    return replace(rule, contexts=rule.contexts | {*patterns, *names}) if is_under_signs and is_single else None


def list_hypotheses(given: Inference) -> list[Inference]:
    """What a case may assume: each premise of the claim, and each premise of the rule that this ends with."""
    return [
        Inference(step.sequent, height=Height(number, offset))
        for number, source in enumerate(given.above)
        for step, offset in (*((premise, -1) for premise in source.above), (source, 0))
    ]


def find_height(step: Inference, rules: Collection[Rule]) -> Height | None:
    """A bound on the height of a derivation that has only these rules, and the hypotheses from one source."""
    if step.rule not in rules:
        return step.height if step.rule is None else None
    heights = [find_height(premise, rules) for premise in step.above]
    known = [height for height in heights if height]
    if len(known) < len(heights) or len({height.source for height in known}) != 1:
        return None
    return Height(known[0].source, max(height.offset for height in known) + 1)


def is_smaller(step: Inference, given: Inference, weighs: bool, rules: Collection[Rule]) -> bool:
    """Whether the hypothesis of the induction covers this use of a claim."""
    if weighs and (saved := lead(given.values[KEY][0], step.values[KEY][0], {})):
        return saved > 0
    heights = [height for premise in step.above if (height := find_height(premise, rules))]
    has_each_source = sorted(height.source for height in heights) == list(range(len(given.above)))
    return has_each_source and len(heights) == len(step.above) and sum(height.offset for height in heights) < 0


def is_instance(step: Inference, rule: Rule) -> bool:
    contexts = names_in(rule.contexts)
    for name in rule.names:
        if name not in step.values:
            return False
        value = step.values[name]
        if name not in contexts and (len(value) != 1 or is_context(value[0])):
            return False
        if is_letter(name) and name not in contexts and not is_letter(value[0]):
            return False
    wanted = [as_multisets(fill(rule, each, step.values)) for each in (rule.conclusion, *rule.premises)]
    return wanted == [as_multisets(each.sequent) for each in (step, *step.above)]


def check_case(case: Case, theorem: Theorem, rules: Collection[Rule], lemmas: Collection[Rule]) -> bool:
    """Whether the case's proof is a derivation by the calculus's `rules`, the `lemmas`, and the induction."""
    if case.proof is None or as_multisets(case.proof.sequent) != as_multisets(case.given.sequent):
        return False
    hypotheses = {(as_multisets(each.sequent), each.height) for each in list_hypotheses(case.given)}
    plain = [*(rule for rule in rules if rule.is_schematic), *lemmas]
    allowed = {*plain, *map(as_repeated, plain)}

    def is_right(step: Inference) -> bool:
        if step.rule is None:
            return (as_multisets(step.sequent), step.height) in hypotheses
        if step.rule in theorem.claims:
            return is_instance(step, step.rule) and is_smaller(step, case.given, theorem.weighs, rules)
        return step.rule in allowed and is_instance(step, step.rule)

    return all(map(is_right, case.proof.walk()))
