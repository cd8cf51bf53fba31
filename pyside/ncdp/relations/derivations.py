"""Steps and derivations. A term with holes is filled in first, and then the compiled rules run on it.

A rule that is known to be sound tells from its result what the formula must mean, which leaves few fillings to try.
"""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import lru_cache, partial

from ncdp.basics.errors import InputError
from ncdp.calculi.heading import require_rule_set
from ncdp.calculi.meaning import RuleRelations
from ncdp.calculi.reading import load_calculus
from ncdp.calculi.relations import CalculusRelations
from ncdp.catalog.bundled import RULES
from ncdp.relations.terms import formula, term
from ncdp.rules.meaning.tree import Call, Declaration, Goal, conde, eq, lall, waiting
from ncdp.rules.terms.plain import FALSE, TRUE, Codec, Sort, Term, cons, formula_of, fresh
from ncdp.rules.trvld.loading import TRVLD, Rules, load_rules
from ncdp.rules.trvld.procedure import Derivation, NoProgressError
from ncdp.rules.trvld.soundness import check
from ncdp.rules.trvld.stepping import steps_from
from ncdp.rules.vocabulary.ruleset import CHOICES, RuleError, RuleSet, StepRule
from ncdp_translations import formula as formulas
from ncdp_translations.synthesis.by_shape import Demand, leaves_of

_Outputs = Iterable[tuple[Term, ...]]


def rules(rules: Rules = None) -> dict[str, StepRule]:
    """The rules and definitions of a set by their names. Each is a relation, with the set's definitions in force."""
    rule_set = _load(rules)
    demands = {
        rule.name: partial(_demand_of_result, [rule]) for rule in rule_set.rules if rule.step and _is_sound(rule)
    }
    return {rule.name: rule.within(rule_set, demands.get(rule.name)) for rule in rule_set.rules}


def _load(rules: Rules) -> RuleSet:
    value = RULES.value(rules)
    require_rule_set(value)
    return load_rules(value)


@lru_cache(maxsize=256)
def _is_sound(rule: StepRule) -> bool:
    """Whether a rule is known to be sound. Trials are no proof, so a relation of the user's never counts as that."""
    if rule.sides:
        return check(TRVLD, rule, thorough=False).status != "unsound"
    return rule in TRVLD.rules or rule.name in CHOICES


def _demand_of_result(sound_rules: list[StepRule], *arguments: Term) -> Demand | None:
    """What a rule's known result says about its input.

    Steps 2 and 4 keep equivalence. The others give what holds for all values of the atoms that they remove.
    """
    if arguments[-1] is None or any(list(map(type, variable)) != [str] for variable in arguments[1:-1]):
        return None
    result, leaves = formula_of(arguments[-1]), leaves_of(arguments[-1])
    keeps_equivalence = all(rule.step in (2, 4) for rule in sound_rules)
    demand = Demand(result, false=~result) if keeps_equivalence else Demand(result, somehow_false=~result)
    if not leaves or any(rule.sides for rule in sound_rules):  # a pattern may do anything to the shape
        return demand
    steps = {rule.step for rule in sound_rules}
    # Step 6 copies only a child with both literals of the variable, and in a minimal tree another child has a third.
    splits = 0 if not steps & {6, 7} else 2 if 7 in steps or arguments[1:-1] else 3
    kept = tuple(leaf for leaf, count in Counter(leaves).items() for _ in range((count + 1) // 2 if splits else count))
    return replace(demand, leaves=kept, result=arguments[-1], moves=4 in steps, splits=splits)


def _of_step(rule_set: RuleSet, a: Term, name: Term, b: Term) -> Demand | None:
    taken = [rule for rule in rule_set.rules if rule.step and name in (None, rule.name)]
    return _demand_of_result(taken, b) if all(map(_is_sound, taken)) and not rule_set.definitions.changed else None


def _of_verdict(rule_set: RuleSet, a: Term, verdict: Term) -> Demand | None:
    if not all(map(_is_sound, rule_set.rules)):
        return None
    return Demand(true=formulas.TRUE) if verdict == TRUE else Demand(once_false=formulas.TRUE)


def _report_errors(compute: Callable[..., _Outputs], *arguments: Term) -> _Outputs:
    try:
        return list(compute(*arguments))
    except (RuleError, NoProgressError) as error:
        raise InputError(str(error)) from None


def _steps(rule_set: RuleSet, only: str | None, a: Term) -> Iterator[tuple[str, Term]]:
    """The steps from a term.

    If the rule `only` does not fit, the others are spared. Else they run, since they bear on the order of operands.
    """
    given = formula_of(a)
    if only and not any(steps_from(rule_set, store := rule_set.store(given.atoms), store.load(given), only)):
        return iter(())
    store = rule_set.store(given.atoms)
    found = dict.fromkeys((step.rule.name, step.whole) for step in steps_from(rule_set, store, store.load(given)))
    as_term = Codec(store).term
    return ((name, as_term(whole)) for name, whole in found)


def _verdict(rule_set: RuleSet, a: Term) -> _Outputs:
    return [(TRUE if Derivation(formula_of(a), rule_set).run() else FALSE,)]


def _step(rule_set: RuleSet, only: str | None = None) -> Declaration:
    compute, sorts = partial(_report_errors, _steps, rule_set, only), (Sort.FORMULA, Sort.LABEL, Sort.FORMULA)
    return Declaration("stepo", None, sorts, 1, compute=compute, demand=partial(_of_step, rule_set))


def _has_verdict(a: Term, verdict: Term, rule_set: RuleSet) -> Goal:
    compute, demand = partial(_report_errors, _verdict, rule_set), partial(_of_verdict, rule_set)
    return Call(Declaration("verdict", None, (Sort.FORMULA,) * 2, 1, compute=compute, demand=demand), (a, verdict))


def stepo(a: Term, rule: Term, b: Term, rules: Rules = None) -> Goal:
    """The rule of this name, at one place of the formula a, gives the formula b."""
    return Call(_step(_load(rules), rule if type(rule) is str else None), (a, rule, b))


def valido(a: Term, rules: Rules = None) -> Goal:
    """The formula has a derivation of true. Every step keeps validity, so the one that TR-VLD takes decides."""
    return _has_verdict(a, TRUE, _load(rules))


def invalido(a: Term, rules: Rules = None) -> Goal:
    """The formula has a derivation of false."""
    return _has_verdict(a, FALSE, _load(rules))


def derivationo(a: Term, steps: Term, rules: Rules = None) -> Goal:
    """The steps lead from the formula to true. Each is a pair of a rule's name and the next formula."""
    rule_set = _load(rules)
    return lall(_has_verdict(a, TRUE, rule_set), _chaino(a, steps, _step(rule_set)))


@waiting("+", sorts=(Sort.FORMULA, Sort.LABEL, Sort.LABEL))
def _chaino(a: Term, steps: Term, step: Declaration) -> Goal:
    rule, b, rest = fresh(3)
    return conde(
        [eq(steps, ()), Call(_IS_TRUE, (a,))],
        [eq(steps, cons((rule, b), rest)), Call(step, (a, rule, b)), _chaino(b, rest, step)],
    )


def _is_true(a: Term) -> _Outputs:
    """One answer if the term is true, also where only an inner constant is left, as in `p | true`."""
    return [()] if term(formula(a)) == TRUE else []


_IS_TRUE = Declaration("is true", None, (Sort.FORMULA,), inputs=1, compute=_is_true)


def calculus(rules: str | os.PathLike[str]) -> "CalculusRelations":
    """The relations of a calculus, which is given as a file, as its text, or by a bundled one's name."""
    return CalculusRelations(RuleRelations(load_calculus(RULES.value(rules))))
