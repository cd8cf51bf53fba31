"""A calculus by brute force: it takes the rules as they were read, and nothing else of the product.

A sequent is a pair of sorted tuples. Every search gives None where it meets its bound.
"""

from functools import cache, reduce
from itertools import permutations, product

from g4ip import is_theorem
from ncdp_translations.formula import FALSE, TRUE, atom, conjunction, disjunction, iff, implies, make
from support import assignments, is_valid, value

P, Q, R = map(atom, "pqr")
POOL = (P, Q, R, ~P, implies(P, P), ~implies(P, P))
BOUND = 80
text = cache(str)


def parts(formula):
    return [formula, *(part for operand in formula.args for part in parts(operand))]


def flat(op, formula):
    return [part for operand in formula.args for part in flat(op, operand)] if formula.op == op else [formula]


def nested(op, formulas):
    return reduce(lambda later, formula: make(op, (formula, later)), reversed(formulas))


def replaced(formula, images):
    if formula in images or not formula.args:
        return images.get(formula, formula)
    return make(formula.op, tuple(replaced(operand, images) for operand in formula.args))


class Brute:
    def __init__(self, calculus):
        self.calculus, self.kind = calculus, calculus.kind
        self.is_valid = cache(is_valid if calculus.logic.name == "classical" else is_theorem)
        self.steps, self.choices, self.tidy = cache(self.steps), cache(self.choices), cache(self.tidy)

    def tidy(self, formula):
        """In pairs, with definitions applied, constants simplified away and operands sorted, as the calculus asks."""
        op, operands = formula.op, [self.tidy(operand) for operand in formula.args]
        if op in self.calculus.definitions:
            left, right = self.calculus.definitions[op].sides
            return self.tidy(replaced(right, dict(zip(left.args, operands, strict=True))))
        if op in ("and", "or") and self.calculus.is_modulo_order:
            return nested(op, sorted((part for each in operands for part in flat(op, each)), key=text))
        if len(operands) > 2:
            return self.tidy(nested(op, operands))
        formula = make(op, tuple(operands)) if operands else formula
        if not (self.calculus.simplifies and {TRUE, FALSE} & {*operands}):
            return formula
        other = next((operand for operand in operands if operand not in (TRUE, FALSE)), P)
        general = replaced(formula, {other: P})
        column = tuple(value(general, model) for model in assignments("p"))
        if column == (True, False):
            return formula if op == "implies" and "not" in self.calculus.definitions else ~other
        simple = {(False, False): FALSE, (True, True): TRUE, (False, True): other}[column]
        return self.calculus.definitions[simple.op].sides[1] if simple.op in self.calculus.definitions else simple

    def matches(self, patterns, formulas, known, is_root=False):
        if not patterns:
            yield known
            return
        (pattern, *later), (formula, *others) = patterns, formulas
        if pattern.name:
            if known.get(pattern, formula) is formula and (pattern.name[0].isupper() or formula.name):
                yield from self.matches(later, others, known | {pattern: formula})
        elif pattern.op == formula.op and pattern.op in ("and", "or") and self.calculus.is_modulo_order:
            wanted, operands = flat(pattern.op, pattern), flat(pattern.op, formula)
            for owners in product(range(len(wanted) + is_root), repeat=len(operands)):
                shares = [[f for f, n in zip(operands, owners, strict=True) if n == k] for k in range(len(wanted) + 1)]
                if all(shares[:-1]):
                    groups, rest = [nested(pattern.op, s) for s in shares[:-1]], {"rest": shares[-1]} if is_root else {}
                    yield from self.matches([*wanted, *later], [*groups, *others], known | rest)
        elif pattern.op == formula.op:
            yield from self.matches([*pattern.args, *later], [*formula.args, *others], known)

    def side_matches(self, rule, patterns, side, known):
        formulas, contexts = rule.formulas(patterns), rule.contexts_in(patterns)
        is_branch = self.kind == "tableau"
        places = range(len(side))
        for chosen in product(places, repeat=len(formulas)) if is_branch else permutations(places, len(formulas)):
            rest = [] if is_branch else [formula for place, formula in enumerate(side) if place not in chosen]
            for found in self.matches(formulas, [side[place] for place in chosen], known):
                for owners in product(contexts, repeat=len(rest)):
                    yield found | {
                        c: [f for f, owner in zip(rest, owners, strict=True) if owner is c] for c in contexts
                    }

    def built(self, rule, patterns, known):
        made = []
        for pattern in patterns:
            if pattern in rule.substitutions:
                base, old, new = (self.built(rule, [each], known) for each in rule.substitutions[pattern])
                made += [self.tidy(replaced(formula, {old[0]: new[0]})) for formula in base]
            elif pattern in rule.contexts:
                made += known[pattern]
            elif pattern.args:
                operands = (self.built(rule, [operand], known)[0] for operand in pattern.args)
                made.append(self.tidy(make(pattern.op, tuple(operands))))
            else:
                made.append(known.get(pattern, pattern))
        return tuple(sorted(made, key=text))

    def completed(self, rule, known, formulas):
        """With values for the names that only the premises have, where the side conditions hold."""
        available = list(dict.fromkeys(part for formula in formulas for part in parts(formula)))
        for values in product(available, repeat=len(rule.chosen)):
            for full in self.matches(rule.chosen, values, known):
                if not any(
                    full[p] in parts(each) for p, place in rule.absences for each in self.built(rule, [place], full)
                ):
                    yield full

    def steps(self, state):
        """Each rule's name with its premises. A rewrite has one, a formula."""
        if self.kind == "rewriting":
            return {(name, (self.tidy(after),)) for name, after in self.rewrites(state)}
        found = set()
        for rule in self.calculus.rules:
            for left in self.side_matches(rule, rule.conclusion[0], state[0], {}):
                for both in self.side_matches(rule, rule.conclusion[1], state[1], left):
                    for known in self.completed(rule, both, state[0] + state[1]):
                        premises = [tuple(self.built(rule, side, known) for side in each) for each in rule.premises]
                        if self.kind == "tableau":
                            premises = [
                                tuple(
                                    tuple(sorted({*old, *new}, key=text)) for old, new in zip(state, each, strict=True)
                                )
                                for each in premises
                            ]
                        if self.kind == "sequents" or state not in premises:
                            found.add((rule.name, tuple(premises)))
        return found

    def rewrites(self, formula):
        is_flat = self.calculus.is_modulo_order and formula.op in ("and", "or")
        operands = flat(formula.op, formula) if is_flat else formula.args
        for rule in self.calculus.rules:
            for match in self.matches(rule.sides[:1], [formula], {}, is_root=True):
                for known in self.completed(rule, match, [formula]):
                    yield (
                        rule.name,
                        nested(formula.op, [*self.built(rule, rule.sides[1:], known), *known.get("rest", ())]),
                    )
        for place, operand in enumerate(operands):
            for name, after in self.rewrites(operand):
                yield name, make(formula.op, (*operands[:place], after, *operands[place + 1 :]))

    def start(self, formula):
        return self.tidy(formula) if self.kind == "rewriting" else ((), (self.tidy(formula),))

    def choices(self, state):
        """On a tableau formulas stay, so no step rules out another, and any one will do."""
        return sorted(self.steps(state), key=str)[:1] if self.kind == "tableau" else self.steps(state)

    def reachable(self, start):
        states = [start]
        for state in states:
            if len(states) > BOUND or len(str(state)) > 4 * BOUND or self.is_wide(state):
                return None
            states += {premise for _, premises in self.choices(state) for premise in premises} - {*states}
        return states

    def is_wide(self, state):
        is_flat = self.calculus.is_modulo_order
        return is_flat and any(len(flat(part.op, part)) > 5 for part in parts(state) if part.op in ("and", "or"))

    def is_derivable(self, formula):
        """The least fixed point."""
        if (states := self.reachable(self.start(formula))) is None:
            return None
        derived = {TRUE}
        while new := {s for s in states if s not in derived and any(derived >= {*ps} for _, ps in self.choices(s))}:
            derived |= new
        return states[0] in derived

    def terminates(self, start):
        if (states := self.reachable(start)) is None:
            return None
        ended = set()
        while new := {s for s in states if s not in ended and all(ended >= {*ps} for _, ps in self.choices(s))}:
            ended |= new
        return start in ended

    def normal_forms(self, formula):
        states = self.reachable(self.start(formula))
        return states and [state for state in states if not self.steps(state)]

    def instances(self, rule):
        """What the conclusion and the premises say, for small values of the names."""
        names = [name for name in rule.names if name not in rule.chosen]
        singles = [[], *([formula] for formula in POOL[:4])]
        pools = [singles if n in rule.contexts else POOL if n.name[0].isupper() else POOL[:2] for n in names]
        for values in product(*pools):
            known = dict(zip(names, values, strict=True))
            formulas = [f for side in rule.conclusion for f in self.built(rule, side, known)]
            for full in self.completed(rule, known, formulas):
                sequents = ([self.built(rule, side, full) for side in s] for s in (rule.conclusion, *rule.premises))
                yield [implies(conjunction(left), disjunction(right)) for left, right in sequents]

    def judged(self, rule):
        """Whether no small instance refutes its soundness, and whether none refutes its invertibility."""
        is_sound = is_invertible = True
        for conclusion, *premises in self.instances(self.calculus.in_full(rule)):
            if self.kind == "rewriting":
                is_sound = is_invertible = is_sound and self.is_valid(iff(conclusion, *premises))
            else:
                below, above = self.is_valid(conclusion), all(map(self.is_valid, premises))
                is_sound, is_invertible = is_sound and below >= above, is_invertible and above >= below
        return is_sound, is_invertible
