"""Derivations of small sequents by brute force. It takes the rules as they were read, and nothing else of the product.

A sequent is a pair of sorted tuples.
"""

from functools import cache
from itertools import combinations_with_replacement, permutations, product

from brute_calculus import parts, replaced, text
from ncdp_translations.formula import apply_sign, atom

P, Q = atom("p"), atom("q")


def make_sequent(left, right):
    return tuple(sorted(left, key=text)), tuple(sorted(right, key=text))


def match(pattern, formula, known):
    if pattern.name:
        fits = (pattern.name[0].isupper() or formula.name) and known.get(pattern, formula) is formula
        return known | {pattern: formula} if fits else None
    if pattern.op != formula.op:
        return None
    for pair in zip(pattern.args, formula.args, strict=True):
        known = None if known is None else match(*pair, known)
    return known


def name_in(context):
    return atom(context.atoms[0])


class BruteSequents:
    def __init__(self, calculus):
        self.calculus = calculus
        self.steps, self.derives = cache(self.steps), cache(self.derives)

    def match_side(self, rule, patterns, side, known):
        formulas, contexts = rule.formulas(patterns), rule.contexts_in(patterns)
        for places in permutations(range(len(side)), len(formulas)):
            found = known
            for pattern, place in zip(formulas, places, strict=True):
                found = None if found is None else match(pattern, side[place], found)
            rest = [formula for place, formula in enumerate(side) if place not in places]
            for owners in product(contexts, repeat=len(rest)) if found is not None else ():
                shares = [(owner, match(owner, formula, {})) for owner, formula in zip(owners, rest, strict=True)]
                if all(share for _, share in shares):
                    yield found | {name_in(c): [s[name_in(c)] for owner, s in shares if owner is c] for c in contexts}

    def fill(self, rule, patterns, known):
        for pattern in patterns:
            if pattern in rule.contexts:
                yield from (replaced(pattern, {name_in(pattern): member}) for member in known[name_in(pattern)])
            else:
                yield replaced(pattern, known)

    def steps(self, sequent):
        """The premises of each instance of a rule. A name that only they have is a subformula."""
        found = set()
        for rule in self.calculus.rules:
            available = {part for side in sequent for formula in side for part in parts(formula)}
            for left in self.match_side(rule, rule.conclusion[0], sequent[0], {}):
                for both in self.match_side(rule, rule.conclusion[1], sequent[1], left):
                    for values in product(available, repeat=len(rule.chosen)):
                        known = both | dict(zip(rule.chosen, values, strict=True))
                        sides = ([self.fill(rule, side, known) for side in each] for each in rule.premises)
                        found.add(tuple(make_sequent(*each) for each in sides))
        return sorted(found, key=lambda premises: (len(premises), str(premises)))

    def derives(self, sequent, height):
        """Whether it has a derivation of at most this height."""
        if sum(map(len, sequent)) > 9:
            return False
        return height > 0 and any(all(self.derives(p, height - 1) for p in each) for each in self.steps(sequent))

    def is_derived(self, sequent, most):
        return any(self.derives(sequent, height) for height in range(1, most + 1))

    def count_fewest_steps(self, sequent, most):
        @cache
        def fewest(goal, height):
            sizes = (1 + sum(fewest(p, height - 1) for p in each) for each in self.steps(goal) if height)
            return min(sizes, default=10**6)

        return fewest(sequent, most)

    def list_formulas(self):
        """The atoms, each connective on them, and each prefix on the unary ones of those."""
        arities = self.calculus.connectives.items()
        once = [apply_sign(op, row) for op, arity in arities for row in product((P, Q), repeat=arity)]
        return [P, Q, *once, *(apply_sign(op, (f,)) for op, n in arities if n == 1 for f in once if len(f.args) == 1)]

    def list_instances(self, name, rng, count):
        """Random small instances of identity, weakening, contraction or cut, as their premises and conclusion."""
        pool, has_one = self.list_formulas(), self.calculus.succedents == "one"

        def draw(a):
            near = [P, Q, *parts(a), rng.choice(pool)]
            some = [rng.choice(list(combinations_with_replacement(near, rng.randrange(3)))) for _ in range(2)]
            return [*some[0]], [rng.choice(near)] if has_one else [*some[1]]

        for _ in range(count):
            a = rng.choice(pool)
            (left, right), (other_left, other_right) = draw(a), draw(a)
            more = ([a], []) if has_one or rng.random() < 0.5 else ([], [a])
            once = make_sequent(left + more[0], right + more[1])
            if name == "identity":
                yield [], make_sequent([a], [a])
            elif name == "weakening":
                yield [make_sequent(left, right)], once
            elif name == "contraction":
                yield [make_sequent(left + 2 * more[0], right + 2 * more[1])], once
            else:
                right = [] if has_one else right
                premises = [make_sequent(left, [*right, a]), make_sequent([*other_left, a], other_right)]
                yield premises, make_sequent(left + other_left, right + other_right)
