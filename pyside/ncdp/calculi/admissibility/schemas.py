"""Schematic sequents and their derivations.

In such a sequent every name is a constant. A Latin capital is some formula, a small letter some atom, and a Greek
capital some context. So a derivation of one gives a derivation of each of its instances.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from ncdp.rules.language.rule import Rule, Sequent, mark_formula, names_in
from ncdp_translations.formula import Formula, atom, substitute

CONTEXT_LETTERS = ("ΓΣΘΞ", "ΔΠΛΩ")
"""For the left side, and for the right."""
KEY = atom("A")
"""What a claim calls the formula that is added, contracted or cut."""
Values = Mapping[Formula, tuple[Formula, ...]]
"""For each name of a rule, what is put for it. Only a context may get anything but one formula."""


class Height(NamedTuple):
    """A bound on the height of a derivation: that of the given derivation with this number, plus an `offset`."""

    source: int
    offset: int


class Inference(NamedTuple):
    """A derivation that ends with an instance of the `rule`. A hypothesis has no rule, and has a `height` instead."""

    sequent: Sequent
    rule: Rule | None = None
    values: Values = {}  # noqa: RUF012 - it is never changed
    above: tuple["Inference", ...] = ()
    height: Height | None = None

    def walk(self) -> Iterator["Inference"]:
        yield self
        for premise in self.above:
            yield from premise.walk()


class Case(NamedTuple):
    """One case of a proof.

    The `given` derivation ends with the claim that is being proved. The `proof` derives the same sequent without that,
    and is None if the case is open. `endings` says in words how each premise of the claim was derived.
    """

    given: Inference
    endings: tuple[str, ...] = ()
    proof: Inference | None = None


class Theorem(NamedTuple):
    """Some claims, each a rule that is to be admissible, and the cases of one induction that proves them all.

    The induction is on the heights of the premises' derivations. If it `weighs`, it is first on the weight of `KEY`.
    """

    name: str
    claims: tuple[Rule, ...]
    weighs: bool = False
    cases: tuple[Case, ...] = ()
    is_proved: bool = False

    @property
    def open_case(self) -> Case | None:
        return next((case for case in self.cases if case.proof is None), None)

    def conclude(self, cases: Iterable[Case]) -> "Theorem":
        """The theorem with all its cases, or with the first that is open."""
        done = []
        for case in cases:
            if case.proof is None:
                return self._replace(cases=(case,))
            done.append(case)
        return self._replace(cases=tuple(done), is_proved=True)


@cache
def is_context(item: Formula) -> bool:
    """Whether an item of a schematic sequent is a context, perhaps a marked one."""
    return any(name[0] in letters for name in item.atoms for letters in CONTEXT_LETTERS)


@cache
def list_names(pattern: Formula) -> list[Formula]:
    return names_in([pattern])


def fill_items(rule: Rule, patterns: Iterable[Formula], values: Values) -> tuple[Formula, ...]:
    """What these patterns of a rule become."""
    items: list[Formula] = []
    for pattern in patterns:
        names = list_names(pattern)
        if pattern.name:
            items += values[pattern]
        elif pattern in rule.contexts:
            items += (mark_formula(pattern, member) for member in values[names[0]])
        else:
            items.append(substitute(pattern, {name: values[name][0] for name in names}))
    return tuple(items)


def fill(rule: Rule, patterns: Sequent, values: Values) -> Sequent:
    """What one sequent of a rule becomes."""
    return Sequent(fill_items(rule, patterns.left, values), fill_items(rule, patterns.right, values))


def apply_rule(rule: Rule, values: Values, above: Iterable[Inference]) -> Inference:
    return Inference(fill(rule, rule.conclusion, values), rule, values, tuple(above))


def as_multisets(sequent: Sequent) -> Hashable:
    """The same for all orders of a sequent's formulas."""
    return frozenset(Counter(sequent.left).items()), frozenset(Counter(sequent.right).items())


def take_away(items: Sequence[Formula], some: Iterable[Formula]) -> list[Formula] | None:
    """The other items, or None if these are not all there."""
    others = list(items)
    for item in some:
        if item not in others:
            return None
        others.remove(item)
    return others
