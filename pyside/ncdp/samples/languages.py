"""Random formulas in any language."""

from collections.abc import Callable
from itertools import islice
from random import Random

from ncdp.samples.small import spare_atoms
from ncdp_translations.formula import Formula, apply_sign, atom, implies, subformulas, substitute
from ncdp_translations.language import Language, make_sequent

_DRAWS = 8
_ROUND = ("law", "theorem", "random", "near miss", "law", "theorem", "instance", "near miss")


class Drawer:
    """Draws formulas over a few atoms. Where it can, it draws questions of the form "does this follow from that?"."""

    def __init__(self, language: Language, rng: Random, atoms: int) -> None:
        self._language, self._rng, arities = language, rng, language.arities
        self._atoms = list(islice(spare_atoms(arities), atoms))
        self._constants = [apply_sign(op, ()) for op, arity in arities.items() if not arity]
        own = [connective.sign for connective in language.own]
        self._prefixes = [op for op in (*arities, *own) if arities[op] == 1]  # the logic's own come twice as often
        rare = ("iff", "xor") if rng.random() < 0.7 else ()
        joints = {op: arity for op, arity in arities.items() if arity > 1}
        self._joints = [pair for pair in joints.items() if pair[0] not in rare] or list(joints.items())

    def add_prefixes(self, formula: Formula, chance: float) -> Formula:
        for _ in range(3 if self._prefixes else 0):
            if self._rng.random() < chance:
                formula = apply_sign(self._rng.choice(self._prefixes), (formula,))
        return formula

    def draw_formula(self, leaves: int, prefixes: float = 0.2) -> Formula:
        """A formula with about so many atoms and constants. Neighbours are joined at random until one is left."""
        rng = self._rng

        def draw_leaf() -> Formula:
            kind = self._constants if self._constants and rng.random() < 0.06 else self._atoms
            return self.add_prefixes(rng.choice(kind), prefixes)

        parts = [draw_leaf() for _ in range(leaves if self._joints else 1)]
        while len(parts) > 1:
            op, arity = rng.choice(self._joints)
            parts += [draw_leaf() for _ in range(arity - len(parts))]
            start = rng.randrange(len(parts) - arity + 1)
            joined = apply_sign(op, tuple(parts[start : start + arity]))
            parts[start : start + arity] = [self.add_prefixes(joined, prefixes)]
        return parts[0]

    def _ask(self, premises: list[Formula], conclusion: Formula) -> Formula:
        """The sequent, or else the nearest that the language has to it."""
        if self._language.has_sequents:
            return make_sequent(premises, [conclusion])
        for premise in premises:
            if "implies" in self._language.usual:
                conclusion = implies(premise, conclusion)
            elif self._joints:
                op, arity = self._rng.choice(self._joints)
                operands = [self.add_prefixes(premise, 0.3), *[conclusion] * (arity - 1)]
                conclusion = self.add_prefixes(apply_sign(op, tuple(operands)), 0.3)
        return conclusion

    def draw_question(self, leaves: int) -> Formula:
        count = self._rng.choice((0, 1, 1, 2, 3))
        parts = [self.draw_formula(max(leaves // (count + 1), 1)) for _ in range(count + 1)]
        return self._ask(parts[1:], parts[0])

    def draw_law(self) -> Formula:
        """A question with few atoms and many prefixes, such as `[]p -> [][]p` or one of De Morgan's."""
        parts = [self.draw_formula(self._rng.choice((1, 1, 2, 2, 3)), 0.35) for _ in range(self._rng.choice((2, 2, 3)))]
        return self._ask(parts[1:], parts[0])

    def draw_variation(self) -> Formula:
        """The question whether a formula follows from a changed copy, perhaps with a further premise."""
        formula = self.draw_formula(self._rng.randint(2, 6))
        further = [self.draw_formula(2)] if self._rng.random() < 0.3 else []
        return self._ask([self.change_part(formula), *further], formula)

    def draw_instance(self, formula: Formula) -> Formula:
        """The formula with random formulas for its atoms."""
        return substitute(formula, {atom(name): self.draw_formula(self._rng.randint(1, 3)) for name in formula.atoms})

    def change_part(self, formula: Formula) -> Formula:
        """The formula in which one operand has got or lost a connective, or has become something else."""
        rng = self._rng
        node = rng.choice([each for each in subformulas(formula) if each.args] or [formula])
        if not node.args:
            return self.draw_formula(2)
        place = rng.randrange(len(node.args))
        old = node.args[place]
        choices = [*old.args, self.add_prefixes(old, 0.5), self.draw_formula(rng.randint(1, 2))]
        choices += [apply_sign(old.op, old.args[::-1])] if len(old.args) > 1 else []
        operands = (*node.args[:place], rng.choice(choices), *node.args[place + 1 :])
        return substitute(formula, {node: apply_sign(node.op, operands)})


def make_case(language: Language, is_valid: Callable[[Formula], bool], rng: Random, index: int) -> tuple[str, Formula]:
    """A small case for testing a prover, with the name of its generator.

    Most random formulas are plainly not valid. So several are drawn, and a valid one is preferred or nearly taken.
    """
    name, drawer = _ROUND[index % len(_ROUND)], Drawer(language, rng, rng.choice((1, 2, 2, 3, 3, 4)))
    if name == "law":
        return name, drawer.draw_law()
    if name == "random":
        return name, drawer.draw_question(rng.randint(3, 14))
    for _ in range(_DRAWS):
        formula = drawer.draw_law() if name == "instance" or rng.random() < 0.5 else drawer.draw_variation()
        if is_valid(formula):
            break
    if name == "instance":
        return name, drawer.draw_instance(formula)
    return name, drawer.change_part(formula) if name == "near miss" else formula
