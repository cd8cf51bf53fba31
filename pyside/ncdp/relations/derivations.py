"""Steps and derivations. A term with holes is filled in first, and then the compiled rules run on it."""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache

from ncdp.catalog.bundled import RULES
from ncdp.errors import InputError
from ncdp.relations.terms import formula, term
from ncdp.rules.kernel.ruleset import Rule, RuleError, RuleSet
from ncdp.rules.kernel.tree import Call, Declaration, Goal, Sort, Term, conde, eq, fresh, lall, waiting
from ncdp.rules.loading import Rules, load_rules
from ncdp.rules.procedure import Derivation, NoProgressError
from ncdp.rules.search.bindings import cons
from ncdp.rules.search.terms import FALSE, TRUE, Codec
from ncdp.rules.stepping import steps_from

_Outputs = Iterable[tuple[Term, ...]]


def rules(rules: Rules = None) -> dict[str, Rule]:
    """The rules and definitions of a set by their names. Each is a relation that can be called."""
    return {rule.name: rule for rule in _loaded(rules).rules}


def _loaded(rules: Rules) -> RuleSet:
    return load_rules(RULES.value(rules))


@lru_cache(maxsize=16)
def _declaration(compute: Callable[[RuleSet, Term], _Outputs], rule_set: RuleSet, *outputs: Sort) -> Declaration:
    def guarded(a: Term) -> _Outputs:
        try:
            return list(compute(rule_set, a))
        except (RuleError, NoProgressError) as error:
            raise InputError(str(error)) from None

    return Declaration(compute.__name__, None, (Sort.FORMULA, *outputs), inputs=1, compute=guarded)


def _steps(rule_set: RuleSet, a: Term) -> Iterator[tuple[str, Term]]:
    given = formula(a)
    store = rule_set.store(given.atoms)
    as_term = Codec(store, simplifying=False).term
    steps = dict.fromkeys((step.rule.name, step.whole) for step in steps_from(rule_set, store, store.load(given)))
    return ((name, as_term(whole)) for name, whole in steps)


def _verdict(rule_set: RuleSet, a: Term) -> _Outputs:
    return [(TRUE if Derivation(formula(a), rule_set).run() else FALSE,)]


def stepo(a: Term, rule: Term, b: Term, rules: Rules = None) -> Goal:
    """The rule of this name, at one place of the formula a, gives the formula b."""
    return Call(_declaration(_steps, _loaded(rules), Sort.LABEL, Sort.FORMULA), (a, rule, b))


def valido(a: Term, rules: Rules = None) -> Goal:
    """The formula has a derivation of true. Every step keeps validity, so the one that TR-VLD takes decides."""
    return Call(_declaration(_verdict, _loaded(rules), Sort.FORMULA), (a, TRUE))


def invalido(a: Term, rules: Rules = None) -> Goal:
    """The formula has a derivation of false."""
    return Call(_declaration(_verdict, _loaded(rules), Sort.FORMULA), (a, FALSE))


def derivationo(a: Term, steps: Term, rules: Rules = None) -> Goal:
    """The steps lead from the formula to true. Each is a pair of a rule's name and the next formula."""
    rule_set = _loaded(rules)
    verdict = Call(_declaration(_verdict, rule_set, Sort.FORMULA), (a, TRUE))
    return lall(verdict, _chaino(a, steps, _declaration(_steps, rule_set, Sort.LABEL, Sort.FORMULA)))


@waiting("+", sorts=(Sort.FORMULA, Sort.LABEL, Sort.LABEL))
def _chaino(a: Term, steps: Term, step: Declaration) -> Goal:
    rule, b, rest = fresh(3)
    return conde(
        [eq(steps, ()), Call(_IS_TRUE, (a,))],
        [eq(steps, cons((rule, b), rest)), Call(step, (a, rule, b)), _chaino(b, rest, step)],
    )


def _is_true(a: Term) -> _Outputs:
    """Also if only an inner constant is left, as in `p | true`."""
    return [()] if term(formula(a)) == TRUE else []


_IS_TRUE = Declaration("is true", None, (Sort.FORMULA,), inputs=1, compute=_is_true)
