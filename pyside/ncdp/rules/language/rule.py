"""What a rule is: a sequent that reduces to some others. Every kind of rule has this one shape.

A tableau's `T` formulas stand on the left, and its `F` formulas on the right. Its premises have only what they add to
the branch. A rewrite rule has one formula on the right of its conclusion, and one in its only premise.

A rule's formulas are *patterns*. In a pattern, a capital stands for any formula, and a small letter for an atom.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from ncdp.samples.small import spare_atoms
from ncdp_translations.formula import (
    Formula,
    atom,
    conjunction,
    disjunction,
    implies,
    make,
    subformulas,
    substitute,
)

Bindings = Mapping[Formula, Formula]
JUNCTIONS = ("and", "or")
_SPELLED_GREEK = ("phi", "psi", "chi", "alpha", "beta")
LEFT, RIGHT = SIDES = (0, 1)


def stands_for_formulas(name: str) -> bool:
    """Whether a name stands for any formula.

    A capital does, and so do the Greek letters that books keep for formulas.
    """
    return name[0].isupper() or name[0] in "φϕψχαβ" or name.rstrip("_0123456789'") in _SPELLED_GREEK


def is_letter(pattern: Formula) -> bool:
    return pattern.op == "atom" and not stands_for_formulas(pattern.name)


def is_capital(pattern: Formula) -> bool:
    return pattern.op == "atom" and stands_for_formulas(pattern.name)


def names_in(patterns: Iterable[Formula]) -> list[Formula]:
    return list(dict.fromkeys(atom(name) for pattern in patterns for name in pattern.atoms))


def mark_formula(context: Formula, formula: Formula) -> Formula:
    """One formula of a context, under the marks that the context has: `[]Γ` makes `[]A` of A."""
    return substitute(context, {atom(context.atoms[0]): formula})


def strip_mark(context: Formula, formula: Formula) -> Formula | None:
    """The inverse: what is left of a formula without the context's marks, or None if it does not have them."""
    bindings = match_pattern(context, formula, {})
    return None if bindings is None else bindings[atom(context.atoms[0])]


def with_atoms(*patterns: Formula) -> list[Formula]:
    """The instance in which each capital is an atom of its own."""
    names = names_in(patterns)
    atoms = dict(zip(filter(is_capital, names), spare_atoms(name.name for name in names), strict=False))
    return [substitute(pattern, atoms) for pattern in patterns]


def join_in_chains(formula: Formula) -> Formula:
    """The formula in which `a & (b & c)` has become `a & b & c`. That undoes `nest_in_pairs`."""
    order = subformulas(formula)
    heads = {formula} | {
        operand
        for node in order
        for place, operand in enumerate(node.args)
        if not (place == len(node.args) - 1 and node.op == operand.op and node.op in JUNCTIONS)
    }
    made: dict[Formula, Formula] = {}
    for node in filter(heads.__contains__, order):
        operands = list(node.args)
        while node.op in JUNCTIONS and operands[-1].op == node.op:
            operands[-1:] = operands[-1].args
        made[node] = make(node.op, tuple(made[operand] for operand in operands)) if operands else node
    return made[formula]


def match_pattern(pattern: Formula, formula: Formula, bindings: Bindings, are_atoms: bool = True) -> Bindings | None:
    """The bindings, extended so that the pattern becomes the formula, whose names `are_atoms` or else a pattern's."""
    if pattern.op == "atom":
        fits = is_capital(pattern) or (formula.op == "atom" and (are_atoms or is_letter(formula)))
        return {**bindings, pattern: formula} if fits and bindings.get(pattern, formula) is formula else None
    found: Bindings | None = bindings if pattern.op == formula.op else None
    for part, operand in zip(pattern.args, formula.args, strict=False):
        found = None if found is None else match_pattern(part, operand, found, are_atoms)
    return found


def depth_of(pattern: Formula) -> int:
    """How many connectives are nested in it."""
    return (pattern.op != "atom") + max(map(depth_of, pattern.args), default=0)


class Sequent(NamedTuple):
    """The formulas on the two sides of a turnstile."""

    left: tuple[Formula, ...]
    right: tuple[Formula, ...]

    @property
    def items(self) -> tuple[Formula, ...]:
        return self.left + self.right

    def formula(self) -> Formula:
        """What it says."""
        conclusion = disjunction(self.right)
        return implies(conjunction(self.left), conclusion) if self.left else conclusion


class Substitution(NamedTuple):
    """The substitution `base[old := new]`."""

    base: Formula
    old: Formula
    new: Formula


class Absence(NamedTuple):
    """The side condition that an atom does not occur in a formula or a context."""

    letter: Formula
    place: Formula


@dataclass(frozen=True, eq=False)
class Rule:
    """One rule. A name in its sequents may be one of the `contexts`, and one in a premise one of the `substitutions`.

    Those come after the ones that they mention. `remark` is the comment on the rule's line.
    A marked context such as `[]Γ` is among the contexts too: it has each formula of Γ under that sign.
    The `fresh` letters are new atoms. In a tableau, the premises with the numbers `jumps` keep only the T formulas.
    """

    name: str
    conclusion: Sequent
    premises: tuple[Sequent, ...]
    contexts: frozenset[Formula] = frozenset()
    substitutions: Mapping[Formula, Substitution] = field(default_factory=dict)
    absences: tuple[Absence, ...] = ()
    fresh: tuple[Formula, ...] = ()
    jumps: frozenset[int] = frozenset()
    place: str = ""
    remark: str = ""

    def formulas(self, items: Iterable[Formula]) -> list[Formula]:
        return [item for item in items if item not in self.contexts]

    def contexts_in(self, items: Iterable[Formula]) -> list[Formula]:
        return [item for item in items if item in self.contexts]

    def patterns(self) -> Iterator[Formula]:
        for part in (*(sequent.items for sequent in (self.conclusion, *self.premises)), *self.substitutions.values()):
            yield from part

    @cached_property
    def names(self) -> list[Formula]:
        return [name for name in names_in(self.patterns()) if name not in self.substitutions]

    @cached_property
    def chosen(self) -> list[Formula]:
        """The names that the conclusion lacks. In a sequent rule, such a capital is any formula.

        Every other one ranges over the conclusion's subformulas.
        """
        known = [*names_in(self.conclusion.items), *self.fresh]
        return [name for name in self.names if name not in known]

    @cached_property
    def is_uniform(self) -> bool:
        """Whether any formulas may be put for the atoms of an instance, and it stays one."""
        return not (self.substitutions or any(map(is_letter, self.names)))

    @property
    def is_schematic(self) -> bool:
        """Whether it has no condition that only a known sequent can be seen to meet."""
        return not (self.absences or self.fresh or self.substitutions or any(map(is_letter, self.chosen)))

    @property
    def only_adds(self) -> bool:
        """Whether it has premises, and each has all that the conclusion has."""
        pairs = ((self.conclusion[side], premise[side]) for premise in self.premises for side in SIDES)
        return bool(self.premises) and all({*old} <= {*new} for old, new in pairs)

    def admits_more(self, side: int) -> bool:
        """Whether it still applies, with no less in its premises, if any formula is added on this side."""
        restricted = names_in(absence.place for absence in self.absences)
        return any(context.name and context not in restricted for context in self.contexts_in(self.conclusion[side]))

    @property
    def sides(self) -> tuple[Formula, Formula]:
        """The left and right side of a rewrite rule or definition."""
        return self.conclusion.right[0], self.premises[0].right[0]

    def map_patterns(self, change: Callable[[Formula], Formula]) -> "Rule":
        """The same rule, with each of its patterns changed by this function."""

        def change_sequent(sequent: Sequent) -> Sequent:
            return Sequent(*(tuple(map(change, side)) for side in sequent))

        return replace(
            self,
            conclusion=change_sequent(self.conclusion),
            contexts=frozenset(map(change, self.contexts)),
            premises=tuple(map(change_sequent, self.premises)),
            substitutions={name: Substitution(*map(change, parts)) for name, parts in self.substitutions.items()},
            absences=tuple(Absence(letter, change(place)) for letter, place in self.absences),
        )


def rewrite_rule(name: str, before: Formula, after: Formula, place: str = "") -> Rule:
    return Rule(name, Sequent((), (before,)), (Sequent((), (after,)),), place=place)
