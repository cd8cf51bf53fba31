"""Checking each step of a derivation, and each use of a definition, against the oracle."""

from collections.abc import Callable, Sequence
from typing import Any

from ncdp.basics.oracle import Oracle
from ncdp.basics.steps import Blame, spell_subject
from ncdp.rules.terms.nodes import AND, LITERAL, Function, Kind, Node, Store, members
from ncdp.rules.vocabulary.ruleset import StepRule
from ncdp_translations.formula import FALSE, TRUE, Formula, atom, constant, implies, junction, substitute
from ncdp_translations.semantics import Model, evaluate
from ncdp_translations.spelling import quote_name


class Audit:
    """The checker of a derivation's steps.

    It tells `report` of the first unsound one, and checks nothing after that.
    """

    def __init__(self, atoms: Sequence[str], report: Callable[[Blame], None]) -> None:
        self.oracle = Oracle(atoms)
        self.report = report
        self.is_clean = True

    def blame(self, rule: str, before: Formula, after: Formula, assignment: Model | None, reason: str) -> None:
        if self.is_clean:
            self.is_clean = False
            self.report(Blame(rule, spell_subject(before), spell_subject(after), assignment, reason))

    def require_equivalent(self, rule: str, before: Formula, after: Formula, note: str = "") -> None:
        if (model := self.oracle.separate(before, after)) is not None:
            change = "true before and false after" if evaluate(before, model) else "false before and true after"
            self.blame(rule, before, after, model, f"{note}under the assignment it is {change}")

    def on_rule(self, store: Store, rule: StepRule, before: Node, after: Node, variable: int) -> None:
        """Check one step.

        Steps 2 and 4 work inside any context, so they must keep equivalence. Step 1 must keep validity.

        The other steps replace the only subformula that holds V. That keeps validity in every context exactly if
        the old and the new one agree on being true for both values of V.
        """
        if not self.is_clean:
            return
        old, new = store.formula(before), store.formula(after)
        if rule.step in (2, 4):
            self.require_equivalent(rule.name, old, new)
        elif rule.step == 1:
            against_old, against_new = self.oracle.falsify(old), self.oracle.falsify(new)
            if against_old is None and against_new is not None:
                self.blame(rule.name, old, new, against_new, "it is valid before, and false after under the assignment")
            elif against_new is None and against_old is not None:
                self.blame(rule.name, old, new, against_old, "it is false before under the assignment, and valid after")
        else:
            v = atom(store.name(variable))
            always_old, always_new = (substitute(f, {v: TRUE}) & substitute(f, {v: FALSE}) for f in (old, new))
            if (model := self.oracle.separate(always_old, always_new)) is not None:
                when = "before, but not after" if evaluate(always_old, model) else "after, but not before"
                reason = f"under the assignment it is true for both values of {quote_name(v.name)} {when}"
                self.blame(rule.name, old, new, model, reason)

    def wrap_definition(self, name: str, function: Function) -> Function:
        """The definition's function, with its results checked."""
        check = getattr(self, f"_{name}", None)

        def checked(store: Store, *inputs: Any) -> Any:
            result = function(store, *inputs)
            if check and self.is_clean:
                check(store, *inputs, result)
            return result

        return checked

    def _junction(self, store: Store, kind: Kind, parts: Sequence[Node], result: Node) -> None:
        self.require_equivalent("junction", _join_parts(store, kind, parts), store.formula(result))

    def _specialization(self, store: Store, node: Node, literals: int, result: Node) -> None:
        if literals & store.complements(literals):
            return  # no assignment makes these true; the rule that asked is checked as a whole
        values = {store.name(literal): bool(literal & store.positives) for literal in members(literals)}
        old, new = store.formula(node), store.formula(result)
        fixed = substitute(old, {atom(name): constant(value) for name, value in values.items()})
        if (model := self.oracle.separate(fixed, new)) is not None:
            given = ", ".join(f"{quote_name(name)} := {str(value).lower()}" for name, value in values.items())
            self.blame("specialization", old, new, model, f"with {given}, the two differ under the assignment")

    def _delta(self, store: Store, kind: Kind, children: Sequence[Node], literals: int, sets: Sequence[int]) -> None:
        whole = store.literal(literals) if kind == LITERAL else _join_parts(store, kind, children)
        for which, found in enumerate(sets):
            for literal in map(store.literal, members(found)):
                model = self.oracle.falsify(implies(literal, whole) if which else implies(whole, literal))
                if model is not None:
                    reason = f"this literal is in Delta-{which}, but the assignment refutes that implication"
                    self.blame("delta", whole, literal, model, reason)


def _join_parts(store: Store, kind: Kind, parts: Sequence[Node]) -> Formula:
    return junction("and" if kind == AND else "or", map(store.formula, parts))
