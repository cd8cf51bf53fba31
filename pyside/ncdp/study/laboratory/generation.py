"""From a rule, or from a specialization's result, back to formulas."""

from collections.abc import Iterator
from itertools import islice
from random import Random

from unification import reify

from ncdp import relations
from ncdp.basics.errors import InputError, refuse_option
from ncdp.formats.reading import Input, as_problem, problem_for
from ncdp.formats.source import Syntax
from ncdp.rules.goals import specializeo
from ncdp.rules.language.rule import stands_for_formulas
from ncdp.rules.terms.nodes import Store
from ncdp.rules.terms.plain import Likeness
from ncdp.rules.trvld.loading import Rules
from ncdp.rules.trvld.procedure import Derivation, NoProgressError
from ncdp.rules.trvld.samples import ATOMS, random_node
from ncdp.rules.trvld.stepping import successors_in
from ncdp.rules.vocabulary.ruleset import RuleSet, StepRule
from ncdp.study.laboratory.bench import Bench, find_rule
from ncdp.study.laboratory.inspection import is_pattern
from ncdp_translations.formula import Formula, atom, junction, substitute
from ncdp_translations.nnf import nnf

DEFAULT_COUNT = 10
_TRIES = 3000
"""How many candidates in a row may fail before the search ends."""
_SPARE = 2


def generate(
    rule: str | None = None,
    rules: Rules = None,
    *,
    specialization: Input | None = None,
    literal: str | None = None,
    count: int = DEFAULT_COUNT,
    seed: int = 0,
    timeout: float | None = None,
    memory: float | None = None,
    notation: str | None = None,
    lenient: bool = False,
) -> list[Formula]:
    """Make up to `count` formulas on which `rule` fires, or that become `specialization` once `literal` is true."""
    if (rule is None) == (specialization is None):
        raise InputError("give either a rule or a specialization")
    if literal is not None and specialization is None:
        refuse_option("literal", "it is for --specialization")
    if count < 1:
        raise InputError(f"count must be a positive number, not {count!r}")
    bench = Bench(rules, timeout, memory)
    if specialization is not None:
        target = nnf(problem_for("meaning", specialization, Syntax(notation=notation, is_lenient=lenient)).formula)
        return bench.run(_invert_specialization, target, _read_assumed_literal(literal, target), count, seed)
    pattern = rule if is_pattern(rule or "") else None
    return bench.run(_find_firing_formulas, None if pattern else rule, count, seed, pattern=pattern)


def _find_firing_formulas(rules: RuleSet, name: str | None, count: int, seed: int) -> list[Formula]:
    """Formulas that a rule fits.

    Those whose derivation uses it come first; on the others, earlier rules get there first.
    """
    rule = find_rule(rules, name or rules.own[0])
    if not rule.step:
        raise InputError(f"'{rule.name}' is a definition, which every derivation uses")
    used: dict[Formula, None] = {}
    fitting: dict[Formula, None] = {}
    tries = 0
    for formula in _candidates(rules.store(ATOMS[:5]), rule, Random(seed)):
        tries += 1
        if formula not in fitting and next(successors_in(rules, formula, only=rule.name), None):
            fitting[formula] = None
            if _is_used(rules, rule, formula):
                used[formula], tries = None, 0
        if len(used) == count or tries == _TRIES:
            break
    return list(used | fitting)[:count]


def _is_used(rules: RuleSet, rule: StepRule, formula: Formula) -> bool:
    derivation = Derivation(formula, rules)
    try:
        derivation.run()
    except NoProgressError:
        return False
    return rule.name in derivation.fired


def _candidates(store: Store, rule: StepRule, rng: Random) -> Iterator[Formula]:
    """Instances of a pattern, or else random formulas; in contexts, so that the pure rule does not take them."""

    def some(most_literals: int) -> Formula:
        if most_literals == 1:
            return store.literal(1 << rng.randrange(2 * len(store.atoms)))
        return store.formula(random_node(store, rng, most_literals))

    while True:
        if rule.sides:
            sizes = {name: rng.choice((1, 2, 3)) if stands_for_formulas(name) else 1 for name in rule.sides[0].atoms}
            formula = substitute(rule.sides[0], {atom(name): some(size) for name, size in sizes.items()})
        else:
            formula = some(10)
        for _ in range(rng.randrange(3)):
            formula = junction(rng.choice(("or", "or", "and")), rng.sample([formula, some(6)], 2))
        yield store.formula(store.load(formula))


def _read_assumed_literal(text: str | None, target: Formula) -> Formula:
    if text is None:
        return atom(next(name for suffix in range(10**9) if (name := f"x{suffix or ''}") not in target.atoms))
    literal = nnf(as_problem(text).formula)
    if len(literal.args) > 1 or not literal.atoms:
        raise InputError(f"'{text}' is no literal")
    if literal.atoms[0] in target.atoms:
        raise InputError(f"{literal.atoms[0]} occurs in the specialization, so it cannot be what was assigned")
    return literal


def _invert_specialization(rules: RuleSet, target: Formula, literal: Formula, count: int, seed: int) -> list[Formula]:
    """A random choice among the smallest inverses, each confirmed by the set's own specialization."""
    (unknown,) = relations.fresh(1)
    inverses = specializeo(unknown, (relations.term(literal),), relations.term(target))({})
    found: dict[int, Formula] = {}
    likeness = Likeness()
    for state in islice(inverses, _TRIES * count):
        formula = relations.formula(reify(unknown, state))
        store = rules.store([*dict.fromkeys([*literal.atoms, *target.atoms, *formula.atoms])])
        goal, assumed, node = store.load(target), store.load(literal).literals, store.load(formula)
        if node.variables & assumed and store.specialize(node, assumed) is goal:
            found.setdefault(likeness(reify(unknown, state)), formula)
        if len(found) == _SPARE * count:
            break
    chosen = set(Random(seed).sample(list(found.values()), min(count, len(found))))
    return [formula for formula in found.values() if formula in chosen]
