"""A calculus: its rules, its definitions, and how it prepares a formula for them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from ncdp.calculi.kinds import KINDS
from ncdp.formats.reading import written_formula
from ncdp.logics.logic import Logic
from ncdp.rules.language.clauses import HornClause, make_clause
from ncdp.rules.language.rule import LEFT, RIGHT, Rule, Sequent, match_pattern, nest_in_pairs
from ncdp_translations.formula import (
    ARITIES,
    FALSE,
    TRUE,
    Formula,
    Op,
    atom,
    rebuild,
    subformulas,
    substitute,
)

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
"""The first that fits is taken. The last two keep their negations, since not every logic may drop those."""


def equations(text: str) -> list[tuple[Formula, Formula]]:
    sides = (part.split(" = ") for line in text.strip().splitlines() for part in line.split(";"))
    return [(written_formula(left), written_formula(right)) for left, right in sides]


@dataclass(frozen=True, eq=False)
class Calculus:
    """A calculus as it runs. No defined connective is left in its `rules`, or on the right of its `definitions`.

    The usual definitions have no `place`. If it `simplifies`, constants are simplified away everywhere.
    """

    name: str
    kind: str
    logic: Logic
    rules: tuple[Rule, ...]
    definitions: Mapping[Op, Rule] = field(default_factory=dict)
    is_modulo_order: bool = False
    simplifies: bool = False
    warnings: tuple[str, ...] = ()

    @property
    def connectives(self) -> list[Op]:
        """The connectives that its rules can meet."""
        return [op for op in ARITIES if op not in self.definitions]

    @cached_property
    def simplifications(self) -> list[tuple[Formula, Formula]]:
        listed = equations(_SIMPLIFICATIONS) if self.simplifies else []
        pairs = ((left, self.expand(right)) for left, right in listed if left.op not in self.definitions)
        return [(left, right) for left, right in pairs if left is not right]

    @cached_property
    def inhabited(self) -> list[int]:
        """The sides on which a formula can ever stand."""
        premises = [(rule, premise) for rule in self.rules for premise in rule.premises]
        is_filled = any(item not in rule.conclusion.left for rule, premise in premises for item in premise.left)
        return [LEFT, RIGHT] if is_filled else [RIGHT]

    def make_clause(self, rule: Rule) -> HornClause:
        """The Horn clause of one of its rules."""
        return make_clause(rule, "modulo order" if self.is_modulo_order else KINDS[self.kind].strategy, self.simplifies)

    def without(self, name: str) -> "Calculus":
        return replace(self, rules=tuple(rule for rule in self.rules if rule.name != name))

    def in_full(self, rule: Rule) -> Rule:
        """A tableau's rule as one on sequents."""
        if self.kind != "tableau":
            return rule
        left, right = (GAMMA, *rule.conclusion.left), (*rule.conclusion.right, DELTA)
        premises = tuple(Sequent(left + added.left, added.right + right) for added in rule.premises)
        return replace(rule, conclusion=Sequent(left, right), premises=premises, contexts=frozenset((GAMMA, DELTA)))

    def prepare(self, formula: Formula) -> Formula:
        """The formula as the rules get it: in pairs, without defined connectives, and perhaps simplified."""
        return self.simplify(self.expand(nest_in_pairs(formula)))

    def expand(self, formula: Formula) -> Formula:
        """The formula with each defined connective replaced by its definition."""
        made: dict[Formula, Formula] = {}
        for node in subformulas(formula):
            made[node] = rebuild(node, made)
            if node.op in self.definitions:
                left, right = self.definitions[node.op].sides
                made[node] = substitute(right, dict(zip(left.args, made[node].args, strict=True)))
        return made[formula]

    def simplify(self, formula: Formula) -> Formula:
        """The formula with its constants simplified away, if the calculus does that."""
        if not self.simplifies:
            return formula
        made: dict[Formula, Formula] = {}
        for node in subformulas(formula):
            made[node] = self._simplified_at_root(rebuild(node, made))
        return made[formula]

    def _simplified_at_root(self, node: Formula) -> Formula:
        for left, right in self.simplifications if TRUE in node.args or FALSE in node.args else ():
            if (bindings := match_pattern(left, node, {})) is not None:
                return substitute(right, bindings)
        return node
