"""From a rule, or from a specialization's result, back to formulas."""

from collections.abc import Iterator
from random import Random

from kanren import conde, eq, run, var

from ncdp.errors import InputError
from ncdp.experiments.laboratory.bench import Bench, Rules, named
from ncdp.experiments.laboratory.inspection import is_pattern
from ncdp.formats.reading import Input, as_problem
from ncdp.rules.kernel.nodes import Store
from ncdp.rules.kernel.primitive import Goal, State, Term
from ncdp.rules.kernel.ruleset import Rule, RuleSet
from ncdp.rules.patterns import stands_for_formulas
from ncdp.rules.procedure import Derivation, NoProgressError
from ncdp.rules.soundness.samples import ATOMS, random_node
from ncdp.rules.stepping import successors_in
from ncdp_translations.formula import FALSE, TRUE, Formula, atom, complement, junction, make, substitute
from ncdp_translations.nnf import DUAL, nnf

DEFAULT_COUNT = 10
_TRIES = 3000
"""How many candidates in a row may fail before the search ends."""
_DEPTH = 3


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
) -> list[Formula]:
    """Up to `count` formulas on which `rule` fires, or that become `specialization` once `literal` is true."""
    if (rule is None) == (specialization is None):
        raise InputError("give either a rule or a specialization")
    if count < 1:
        raise InputError(f"count must be a positive number, not {count!r}")
    bench = Bench(rules, timeout, memory)
    if specialization is not None:
        target = nnf(as_problem(specialization).formula)
        return bench.run(_specializing_to, target, _assumed(literal, target), count, seed)
    pattern = rule if is_pattern(rule or "") else None
    return bench.run(_firing, None if pattern else rule, count, seed, pattern=pattern)


def _firing(rules: RuleSet, name: str | None, count: int, seed: int) -> list[Formula]:
    """Formulas whose derivation uses the rule come first; on the others it fits, but earlier rules get there first."""
    rule = named(rules, name or rules.own[0])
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


def _is_used(rules: RuleSet, rule: Rule, formula: Formula) -> bool:
    derivation = Derivation(formula, rules)
    try:
        derivation.run()
    except NoProgressError:
        return False
    return rule.name in derivation.fired


def _candidates(store: Store, rule: Rule, rng: Random) -> Iterator[Formula]:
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


def _assumed(text: str | None, target: Formula) -> Formula:
    if text is None:
        return atom(next(name for suffix in range(10**9) if (name := f"x{suffix or ''}") not in target.atoms))
    literal = nnf(as_problem(text).formula)
    if len(literal.args) > 1 or not literal.atoms:
        raise InputError(f"'{text}' is no literal")
    if literal.atoms[0] in target.atoms:
        raise InputError(f"{literal.atoms[0]} occurs in the specialization, so it cannot be what was assigned")
    return literal


class Specialization:
    """Making a literal true, as a relation between terms that has no direction: kanren can run it either way.

    A term is a constant, a literal of the variable, ("other", F) for a formula without it, or (connective, A, B).
    Unknown other formulas are taken from `others`, and `rng` orders the search.
    """

    def __init__(self, literal: Formula, others: list[Formula], rng: Random) -> None:
        self.literal, self.others, self.rng = literal, others, rng

    def __call__(self, a: Term, b: Term, depth: int) -> Goal:
        def goal(state: State) -> Iterator[State]:
            branches = self._branches(a, b, depth)
            for branch in self.rng.sample(branches, len(branches)):
                yield from conde(branch)(state)

        return goal

    def _branches(self, a: Term, b: Term, depth: int) -> list[list[Goal]]:
        x, y, x1, y1, other = (var() for _ in range(5))
        branches = [
            [eq((a, b), (self.literal, TRUE))],
            [eq((a, b), (complement(self.literal), FALSE))],
            [eq((a, b), (("other", other), ("other", other)))],
        ]
        for op, neutral, absorbing in (("and", TRUE, FALSE), ("or", FALSE, TRUE)) if depth else ():
            below = depth - 1
            for first, second in ((x, y), (y, x)):
                split = eq(a, (op, x, y))
                branches.append([split, self(second, b, below), self(first, neutral, below)])
                branches.append([split, eq(b, absorbing), self(first, b, below), self._anything(second)])
            branches += [[eq((a, b), ((op, x, y), (op, x1, y1))), self(x, x1, below), self(y, y1, below)]] * 3
        return branches

    def _anything(self, a: Term) -> Goal:
        goal: Goal = conde(*([eq(a, ("other", other))] for other in self.rng.sample(self.others, len(self.others))))
        return goal


def _term(formula: Formula, depth: int, rng: Random) -> Term:
    if formula is TRUE or formula is FALSE:
        return formula
    if not depth or formula.op not in DUAL or rng.random() < 0.25:
        return ("other", formula)
    cut = rng.randrange(1, len(formula.args))
    halves = (junction(formula.op, half) for half in (formula.args[:cut], formula.args[cut:]))
    return (formula.op, *(_term(half, depth - 1, rng) for half in halves))


def _formula(term: Term) -> Formula:
    if isinstance(term, Formula):
        return term
    return _formula(term[1]) if term[0] == "other" else make(term[0], tuple(map(_formula, term[1:])))


def _specializing_to(rules: RuleSet, target: Formula, literal: Formula, count: int, seed: int) -> list[Formula]:
    """Each answer is confirmed by running the set's own specialization forwards."""
    rng, name = Random(seed), literal.atoms[0]
    atoms = [other for other in target.atoms or ATOMS[:3] if other != name]
    store = rules.store([name, *atoms])
    relation = Specialization(literal, [sign for other in atoms[:8] for sign in (atom(other), ~atom(other))], rng)
    goal, assumed = store.load(target), store.load(literal).literals
    found: dict[Formula, None] = {}
    tries = 0
    while len(found) < count and tries < _TRIES // 10:
        depth, unknown = rng.randint(1, _DEPTH), var()
        (term,) = run(1, unknown, relation(unknown, _term(target, depth - 1, rng), depth))
        node, tries = store.load(_formula(term)), tries + 1
        if store.formula(node) not in found and node.variables & assumed and store.specialize(node, assumed) is goal:
            found[store.formula(node)], tries = None, 0
    return list(found)
