"""Stålmarck's triplets, as Stępień defines them: the formula in `=>` and false, with a name for each arrow."""

from dataclasses import dataclass
from typing import Final

from ncdp_translations.formula import (
    FALSE,
    TRUE,
    Formula,
    atom,
    conjunction,
    iff,
    implies,
    require_usual_connectives,
    subformulas,
)
from ncdp_translations.names import helper_prefix

T: Final = 1
F: Final = -1
Triplet = tuple[int, int, int]


@dataclass(frozen=True)
class Triplets:
    """A formula as triplets. (c, b, g) says `c <=> (b => g)`, and the last is the main one.

    Number i > 1 is `names[i - 2]`.
    """

    names: tuple[str, ...]
    triplets: list[Triplet]

    def term(self, number: int) -> Formula:
        return TRUE if number == T else FALSE if number == F else atom(self.names[number - 2])

    def formula(self) -> Formula:
        """The triplets as a formula. Its models are those of the original, each extended in one way."""
        term = self.term
        equations = [iff(term(c), implies(term(b), term(g))) for c, b, g in self.triplets]
        return conjunction([*equations, term(self.triplets[-1][0])])


def triplets(formula: Formula) -> Triplets:
    """The triplets of a formula.

    `A <=> B` is read as `(A => B) & (B => A)`. With no arrow, the main triplet is (c, T, it).
    """
    require_usual_connectives(formula)
    order = subformulas(formula)
    names = [node.name for node in order if node.name]
    number = {node: index for index, node in enumerate((node for node in order if node.name), 2)} | {TRUE: T, FALSE: F}
    first = len(names) + 2
    arrows: dict[tuple[int, int], int] = {}
    negated = {T: F, F: T}

    def arrow(premise: int, conclusion: int) -> int:
        name = arrows.setdefault((premise, conclusion), first + len(arrows))
        if conclusion == F:
            negated[name] = premise
        return name

    def negation(term: int) -> int:
        return negated.get(term) or arrow(term, F)

    def both(left: int, right: int) -> int:
        return negation(arrow(left, negation(right)))

    for node in order:
        if node.args:
            *others, term = map(number.__getitem__, node.args)
            for other in reversed(others):
                if node.op in ("iff", "xor"):
                    term = both(arrow(other, term), arrow(term, other))
                elif node.op == "and":
                    term = both(other, term)
                else:
                    term = arrow(other if node.op == "implies" else negation(other), term)
            number[node] = negation(term) if node.op in ("not", "xor") else term
    main = number[formula] if number[formula] >= first else arrow(T, number[formula])
    return _reachable(names, arrows, main)


def _reachable(names: list[str], arrows: dict[tuple[int, int], int], main: int) -> Triplets:
    """The triplets that are used.

    Removing a double negation leaves its inner arrow unused. Both tables end in a place for `F`, which is -1.
    """
    first, prefix = len(names) + 2, helper_prefix("b", names)
    used = bytearray(first + len(arrows) + 1)
    used[main] = True
    for (premise, conclusion), name in reversed(arrows.items()):
        if used[name]:
            used[premise] = used[conclusion] = True
    new = [*range(first), *[0] * len(arrows), F]
    kept: list[Triplet] = []
    for (premise, conclusion), name in arrows.items():
        if used[name]:
            new[name] = first + len(kept)
            kept.append((new[name], new[premise], new[conclusion]))
    return Triplets((*names, *(f"{prefix}{index + 1}" for index in range(len(kept)))), kept)
