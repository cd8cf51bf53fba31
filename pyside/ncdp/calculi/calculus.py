"""A calculus: its rules, its definitions, and how it prepares a formula for them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from ncdp.calculi.kinds import KINDS
from ncdp.formats.reading import written_formula
from ncdp.logics.logic import Logic
from ncdp.rules.language.clauses import HornClause, Purpose, make_clause
from ncdp.rules.language.rule import LEFT, RIGHT, SIDES, Rule, Sequent, is_capital, match_pattern, names_in
from ncdp_translations.formula import (
    FALSE,
    TRUE,
    Formula,
    atom,
    disjunction,
    rebuild,
    subformulas,
    substitute,
)
from ncdp_translations.language import (
    USUAL,
    Language,
    apply_set_sign,
    expand,
    make_sequent,
    nest_in_pairs,
    sides_of,
    values_in_sign,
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


CLOSURE = "closure"
"""The name of the rule that closes a branch on which a formula's signs have nothing in common."""


def equations(text: str, language: Language = USUAL) -> list[tuple[Formula, Formula]]:
    sides = (part.split(" = ") for line in text.strip().splitlines() for part in line.split(";"))
    return [(written_formula(left, language), written_formula(right, language)) for left, right in sides]


@dataclass(frozen=True, eq=False)
class Calculus:
    """A calculus as it runs. No defined connective is left in its `rules`, or on the right of its `definitions`.

    A tableau's `signs` are "TF"; or "none", and then all its formulas stand on the left; or "sets", likewise.
    What the file does not state has no `place`. If it `simplifies`, constants are simplified away everywhere.
    `spellings` has the LaTeX for those of its signs that are not ncdp's own.
    """

    name: str
    kind: str
    logic: Logic
    rules: tuple[Rule, ...]
    definitions: Mapping[str, Rule] = field(default_factory=dict)
    is_modulo_order: bool = False
    simplifies: bool = False
    warnings: tuple[str, ...] = ()
    signs: Literal["TF", "none", "sets"] = "TF"
    spellings: Mapping[str, str] = field(default_factory=dict)

    @property
    def connectives(self) -> dict[str, int]:
        """The connectives that its rules can meet, with their arities."""
        return {op: arity for op, arity in self.logic.language.arities.items() if op not in self.definitions}

    @property
    def layout(self) -> str:
        """How its sequents are written: as its kind has them, or "unsigned" if they need no T or F."""
        return self.kind if self.signs == "TF" else "unsigned"

    @property
    def rule_names(self) -> list[str]:
        """The names of its rules, and of the closure of set signs, which no one rule could state."""
        return [*(rule.name for rule in self.rules), *([CLOSURE] if self.signs == "sets" else [])]

    @cached_property
    def simplifications(self) -> list[tuple[Formula, Formula]]:
        listed = equations(_SIMPLIFICATIONS) if self.simplifies else []
        pairs = ((left, self.expand(right)) for left, right in listed if left.op not in self.definitions)
        return [(left, right) for left, right in pairs if left is not right]

    @cached_property
    def inhabited(self) -> list[int]:
        """The sides on which a formula can stand if the goal is a formula; or a sequent, where none says the same."""
        if self.signs != "TF":
            return [LEFT]
        premises = [(rule, premise) for rule in self.rules for premise in rule.premises]
        is_filled = any(item not in rule.conclusion.left for rule, premise in premises for item in premise.left)
        language = self.logic.language
        needs_sequents = language.has_sequents or ("implies" not in language.usual and LEFT in self.used_sides)
        return [LEFT, RIGHT] if is_filled or needs_sequents else [RIGHT]

    @cached_property
    def used_sides(self) -> list[int]:
        """The sides on which some rule has anything."""
        sequents = [each for rule in self.rules for each in (rule.conclusion, *rule.premises)]
        return [side for side in SIDES if any(each[side] for each in sequents)]

    @cached_property
    def succedents(self) -> Literal["one", "at most one", "several"]:
        """How many formulas its rules have on the right."""
        rights = [(rule, each.right) for rule in self.rules for each in (rule.conclusion, *rule.premises)]
        if all(len(right) == len(rule.formulas(right)) == 1 for rule, right in rights):
            return "one"
        return "at most one" if all(len(right) <= 1 for _, right in rights) else "several"

    @cached_property
    def has_unknowns(self) -> bool:
        """Whether a capital that only the premises of a rule have may be any formula, as in modus ponens."""
        return self.kind == "sequents" and any(is_capital(name) for rule in self.rules for name in rule.chosen)

    def make_clause(self, rule: Rule, purpose: Purpose = "meaning") -> HornClause:
        """The Horn clause of one of its rules.

        A search needs only the largest instance of a marked context, if that only adds to premises which admit more.
        """
        strategy = "modulo order" if self.is_modulo_order else KINDS[self.kind].strategy
        plain = {context for context in rule.contexts_in(rule.conclusion.items) if context.name}
        is_greedy = purpose == "search" and self.admits_weakening and not rule.absences
        is_greedy = is_greedy and all(plain.isdisjoint(names_in(premise.items)) for premise in rule.premises)
        is_greedy = is_greedy and all(len(rule.contexts_in(side)) <= 2 for side in rule.conclusion)
        return make_clause(rule, strategy, self.simplifies, is_greedy, purpose)

    @cached_property
    def admits_weakening(self) -> bool:
        """Whether each rule has a plain context on each side on which some rule has any."""
        sides = [side for side in SIDES if any(rule.contexts_in(rule.conclusion[side]) for rule in self.rules)]
        return all(rule.admits_more(side) for rule in self.rules for side in sides)

    def without(self, name: str) -> "Calculus":
        return replace(self, rules=tuple(rule for rule in self.rules if rule.name != name))

    def in_full(self, rule: Rule) -> Rule:
        """A tableau's rule as one on sequents."""
        if self.kind != "tableau":
            return rule
        contexts = Sequent((GAMMA,), (DELTA,) if self.signs == "TF" else ())
        conclusion = Sequent(contexts.left + rule.conclusion.left, rule.conclusion.right + contexts.right)
        premises = tuple(
            Sequent(conclusion.left + added.left, added.right + (() if number in rule.jumps else conclusion.right))
            for number, added in enumerate(rule.premises)
        )
        return replace(rule, conclusion=conclusion, premises=premises, contexts=frozenset(contexts.items))

    def read(self, sequent: Sequent) -> Formula:
        """The formula that is valid in its logic if the sequent is, or if the branch has no model."""
        return self.logic.ask_consequence(*sequent)

    def choose_goal(self, formula: Formula, sequent: Formula | None) -> Formula:
        """What is to be derived, if the formula was given as this sequent.

        It stays a sequent as far as the rules have room for that. One succedent is the disjunction of all.
        """
        if sequent is None or self.kind == "rewriting" or self.signs != "TF":
            return formula
        left, right = sides_of(sequent)
        if self.kind == "sequents" and self.used_sides != [LEFT, RIGHT]:
            return sequent if self.succedents == "several" and not left and RIGHT in self.used_sides else formula
        has_room = self.kind == "tableau" or self.succedents == "several"
        has_room = has_room or (self.succedents == "at most one" and not right)
        return make_sequent(left, right if has_room else [disjunction(right)])

    def start(self, goal: Formula) -> Sequent:
        """The sequent or the branch from which a formula or a sequent is proved."""
        if self.signs == "none":
            return Sequent((self.prepare(~goal),), ())
        left, right = (tuple(map(self.prepare, side)) for side in sides_of(goal))
        if self.signs == "TF":
            return Sequent(left, right)
        true, false = self.logic.designated, [each for each in self.logic.values if each not in self.logic.designated]
        signed = [*(apply_set_sign(true, each) for each in left), *(apply_set_sign(false, each) for each in right)]
        return Sequent(tuple(signed), ())

    def prepare(self, formula: Formula) -> Formula:
        """The formula as the rules get it: in pairs, without defined connectives, and perhaps simplified."""
        return self.simplify(self.expand(nest_in_pairs(formula)))

    def expand(self, formula: Formula) -> Formula:
        """The formula with each defined connective replaced by its definition."""
        return expand(formula, {op: rule.sides for op, rule in self.definitions.items()})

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


def find_clash(branch: Iterable[Formula]) -> list[Formula] | None:
    """Some signed formulas of a branch whose set signs have nothing in common, although they are on one formula."""
    signed: dict[Formula, list[Formula]] = {}
    for item in branch:
        signed.setdefault(item.args[0], []).append(item)

    def have_nothing_in_common(items: list[Formula]) -> bool:
        return bool(items) and not set.intersection(*(set(values_in_sign(item.op)) for item in items))

    for items in filter(have_nothing_in_common, signed.values()):
        for item in items:
            others = [other for other in items if other is not item]
            items = others if have_nothing_in_common(others) else items
        return items
    return None
