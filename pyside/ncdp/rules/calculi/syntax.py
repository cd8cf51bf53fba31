"""A calculus, as it was written. All three kinds have rules of one shape: a sequent reduces to some others.

A tableau's `T` formulas stand on the left, and its `F` formulas on the right. Its premises have only what they add to
the branch. A rewrite rule has one formula on the right of its conclusion, and one in its only premise.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple

from ncdp.formats.reading import written_formula
from ncdp.rules.calculi.patterns import ARITIES, in_pairs, is_letter, matched, names_in
from ncdp_translations.formula import (
    FALSE,
    TRUE,
    Formula,
    Op,
    atom,
    conjunction,
    disjunction,
    implies,
    rebuilt,
    subformulas,
    substitute,
)

Kind = Literal["sequents", "tableau", "rewriting"]
LEFT, RIGHT = SIDES = (0, 1)
GAMMA, DELTA = atom("Γ"), atom("Δ")
_SIMPLIFICATIONS = """
    ~true = false; ~false = true
    true & A = A; A & true = A; false & A = false; A & false = false
    true | A = true; A | true = true; false | A = A; A | false = A
    true -> A = A; false -> A = true; A -> true = true; A -> false = ~A
    true <-> A = A; A <-> true = A; false <-> false = true; false <-> A = ~A; A <-> false = ~A
    true xor true = false; false xor false = false; true xor false = true; false xor true = true
    true xor A = ~A; A xor true = ~A; false xor A = ~~A; A xor false = ~~A
"""
"""The first that fits is taken. All hold intuitionistically too, which is why the last two keep their negations."""


class Sequent(NamedTuple):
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
    """`base[old := new]`."""

    base: Formula
    old: Formula
    new: Formula


class Absence(NamedTuple):
    """The side condition that an atom does not occur in a formula or a context."""

    letter: Formula
    place: Formula


@dataclass(frozen=True, eq=False)
class Rule:
    """A name in a sequent may be one of the `contexts`. One in a premise may stand for one of the `substitutions`.

    Those come after the ones that they mention. `remark` is the comment on the rule's line.
    """

    name: str
    conclusion: Sequent
    premises: tuple[Sequent, ...]
    contexts: frozenset[Formula] = frozenset()
    substitutions: Mapping[Formula, Substitution] = field(default_factory=dict)
    absences: tuple[Absence, ...] = ()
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
        """The names that the conclusion lacks. They range over its subformulas."""
        known = names_in(self.conclusion.items)
        return [name for name in self.names if name not in known]

    @cached_property
    def is_uniform(self) -> bool:
        """Whether any formulas may be put for the atoms of an instance, and it stays one."""
        return not (self.substitutions or any(map(is_letter, self.names)))

    def admits_more(self, side: int) -> bool:
        """Whether it still applies, with no less in its premises, if any formula is added on this side."""
        restricted = names_in(absence.place for absence in self.absences)
        return any(context not in restricted for context in self.contexts_in(self.conclusion[side]))

    @property
    def sides(self) -> tuple[Formula, Formula]:
        """Of a rewrite rule, or a definition."""
        return self.conclusion.right[0], self.premises[0].right[0]


def rewrite_rule(name: str, before: Formula, after: Formula, place: str = "") -> Rule:
    return Rule(name, Sequent((), (before,)), (Sequent((), (after,)),), place=place)


def equations(text: str) -> list[tuple[Formula, Formula]]:
    sides = (part.split(" = ") for line in text.strip().splitlines() for part in line.split(";"))
    return [(written_formula(left), written_formula(right)) for left, right in sides]


@dataclass(frozen=True, eq=False)
class Calculus:
    """No defined connective is left in its `rules`, or on the right of its `definitions`.

    The usual definitions have no `place`. If it `simplifies`, constants are simplified away everywhere.
    """

    name: str
    kind: Kind
    logic: str
    rules: tuple[Rule, ...]
    definitions: Mapping[Op, Rule] = field(default_factory=dict)
    is_modulo_order: bool = False
    simplifies: bool = False
    warnings: tuple[str, ...] = ()

    @property
    def connectives(self) -> list[Op]:
        """Those that its rules can meet."""
        return [op for op in ARITIES if op not in self.definitions]

    @cached_property
    def simplifications(self) -> list[tuple[Formula, Formula]]:
        listed = equations(_SIMPLIFICATIONS) if self.simplifies else []
        pairs = ((left, self.expanded(right)) for left, right in listed if left.op not in self.definitions)
        return [(left, right) for left, right in pairs if left is not right]

    @cached_property
    def inhabited(self) -> list[int]:
        """The sides on which a formula can ever stand."""
        premises = [(rule, premise) for rule in self.rules for premise in rule.premises]
        is_filled = any(item not in rule.conclusion.left for rule, premise in premises for item in premise.left)
        return [LEFT, RIGHT] if is_filled else [RIGHT]

    def without(self, name: str) -> "Calculus":
        return replace(self, rules=tuple(rule for rule in self.rules if rule.name != name))

    def in_full(self, rule: Rule) -> Rule:
        """A tableau's rule as one on sequents."""
        if self.kind != "tableau":
            return rule
        left, right = (GAMMA, *rule.conclusion.left), (*rule.conclusion.right, DELTA)
        premises = tuple(Sequent(left + added.left, added.right + right) for added in rule.premises)
        return replace(rule, conclusion=Sequent(left, right), premises=premises, contexts=frozenset((GAMMA, DELTA)))

    def prepared(self, formula: Formula) -> Formula:
        """As the rules get it."""
        return self.simplified(self.expanded(in_pairs(formula)))

    def expanded(self, formula: Formula) -> Formula:
        made: dict[Formula, Formula] = {}
        for node in subformulas(formula):
            made[node] = rebuilt(node, made)
            if node.op in self.definitions:
                left, right = self.definitions[node.op].sides
                made[node] = substitute(right, dict(zip(left.args, made[node].args, strict=True)))
        return made[formula]

    def simplified(self, formula: Formula) -> Formula:
        if not self.simplifies:
            return formula
        made: dict[Formula, Formula] = {}
        for node in subformulas(formula):
            made[node] = self._simplified_at_root(rebuilt(node, made))
        return made[formula]

    def _simplified_at_root(self, node: Formula) -> Formula:
        for left, right in self.simplifications if TRUE in node.args or FALSE in node.args else ():
            if (bindings := matched(left, node, {})) is not None:
                return substitute(right, bindings)
        return node
