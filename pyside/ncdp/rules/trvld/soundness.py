"""Is a rule sound? A pattern is decided exactly, and a relation is tried on many formulas.

A relation sees only the subformula that it rewrites, so each trial settles all contexts of that subformula at
once, by the criteria of `Audit.applied`.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from random import Random
from typing import Any, Literal, NamedTuple

from ncdp.basics.oracle import Oracle
from ncdp.basics.steps import Blame
from ncdp.rules.language.rule import with_atoms
from ncdp.rules.terms.nodes import AND, FALSE, OR, TRUE, Node, Store, members
from ncdp.rules.trvld.audit import Audit
from ncdp.rules.trvld.loading import TRVLD
from ncdp.rules.trvld.samples import ATOMS, SMALL_ATOMS, Columns, random_node, small_nodes
from ncdp.rules.trvld.selection import Measures, find_variables_rooted_at
from ncdp.rules.trvld.stepping import results
from ncdp.rules.vocabulary.ruleset import CHOICES, RuleSet, StepRule
from ncdp.storage.records import HasSparseJson
from ncdp.views import text
from ncdp_translations.formula import Formula, atom, disjunction
from ncdp_translations.semantics import Valuation

Status = Literal["equivalence", "validity", "sound", "unsound", "undecided", "unjudged"]
Kept = Literal["equivalence", "validity"]
"""What one sound use of a rule keeps."""
NO_VARIABLE = 0
"""The empty set of literals."""
_RANDOM_LITERALS = 16
_FAITHFUL_EVERY = 4


class TrialEffort(NamedTuple):
    """All formulas of up to so many literals, and then so many random ones."""

    literals: int
    random: int


THOROUGH, QUICK, SLIGHT = TrialEffort(5, 4000), TrialEffort(4, 1000), TrialEffort(3, 150)


@dataclass(frozen=True)
class RuleCheck(HasSparseJson):
    """The check of one rule.

    If unsound, it turns `counterexample` into `result`, and changes the verdict on `context`.
    """

    rule: str
    status: Status
    reason: str
    counterexample: str | None = None
    result: str | None = None
    assignment: Valuation | None = None
    context: str | None = None

    def __str__(self) -> str:
        if self.status != "unsound":
            outcome = self.status if self.status == "undecided" else f"keeps {self.status}"
            return f"{self.rule}: {outcome} ({self.reason})"
        lines = [f"{self.rule}: UNSOUND", f"counterexample: {self.counterexample}  ~>  {self.result}"]
        if self.assignment is not None:
            lines.append(f"assignment: {text.assignment(self.assignment)}")
        lines.append(self.reason)
        if self.context:
            lines.append(f"so it changes the verdict on: {self.context}")
        return "\n  ".join(lines)


def check(rules: RuleSet, rule: StepRule, thorough: bool) -> RuleCheck:
    """Check one rule, on samples that are built with the definitions of `rules`.

    Raises `RuleError` if the relation fails.
    """
    if rule.sides:
        return _check_pattern(rule, *with_atoms(*rule.sides))
    effort = _effort(rule, thorough)
    extent = (
        f"all formulas of up to {effort.literals} literals over {SMALL_ATOMS} atoms, "
        f"and {effort.random:,} random ones over up to {len(ATOMS)}"
    )
    trial = RuleTrial(rule)
    kept: Counter[Kept] = Counter()
    for store, node in _samples(RuleSet(tuple(rules.at(0))), effort):
        for outcome in trial.outcomes(store, node):
            if isinstance(outcome, RuleCheck):
                return outcome
            kept[outcome] += 1
    if not kept:
        return RuleCheck(rule.name, "undecided", f"it never fired on {extent}")
    if rule.name in CHOICES:
        return RuleCheck(rule.name, "validity", "any choice of a variable is sound")
    weakest: Kept = "validity" if kept["validity"] else "equivalence"
    return RuleCheck(rule.name, weakest, f"{kept.total():,} uses on {extent}")


def _effort(rule: StepRule, thorough: bool) -> TrialEffort:
    """How many trials a rule gets. Interpreted relations and definitions cost more, and so get fewer."""
    is_cheap = not rule.runnable.obstacle and bool(rule.step)
    if thorough:
        return THOROUGH if is_cheap else QUICK
    return QUICK if is_cheap else SLIGHT


def _check_pattern(rule: StepRule, left: Formula, right: Formula) -> RuleCheck:
    """Substitution keeps equivalence, so the instance with distinct atoms settles all instances."""
    blames: list[Blame] = []
    Audit(left.atoms, blames.append).require_equivalent(rule.name, left, right)
    return _report_unsound(blames[0], left, right) if blames else RuleCheck(rule.name, "equivalence", "decided exactly")


def _report_unsound(blame: Blame, before: Formula | None = None, after: Formula | None = None) -> RuleCheck:
    """The check of an unsound step. Its context is `before | L1 | ... | Ln`, with as few false literals as possible."""
    refutation = RuleCheck(blame.rule, "unsound", blame.reason, blame.before, blame.after, blame.assignment)
    if before is None or after is None:
        return refutation
    oracle = Oracle((before & after).atoms)
    literals = [~atom(name) if value else atom(name) for name, value in (blame.assignment or {}).items()]
    for literal in list(literals):
        fewer = [other for other in literals if other is not literal]
        valid_before, valid_after = (oracle.falsify(disjunction([side, *fewer])) is None for side in (before, after))
        if valid_before != valid_after:
            literals = fewer
    return replace(refutation, context=str(disjunction([before, *literals])))


@lru_cache(maxsize=4)
def _samples(definitions: RuleSet, effort: TrialEffort) -> list[tuple[Store, Node]]:
    """A quarter of the random formulas keep their repeated children, as under --faithful."""
    plain, faithful, rng = definitions.store(ATOMS), definitions.store(ATOMS, faithful=True), Random(0)
    small = [*small_nodes(plain, effort.literals), TRUE, FALSE]
    stores = [faithful if index % _FAITHFUL_EVERY == 0 else plain for index in range(effort.random)]
    random = [(store, random_node(store, rng, _RANDOM_LITERALS)) for store in stores]
    return [(plain, node) for node in small] + sorted(random, key=lambda sample: sample[1].size)


class RuleTrial:
    """A series of uses of one rule, on the nodes of stores over `ATOMS`."""

    def __init__(self, rule: StepRule) -> None:
        self.rule = rule
        self.columns = Columns(len(ATOMS))
        self.blames: list[Blame] = []
        self.audit = Audit(ATOMS, self.blames.append)

    def outcomes(self, store: Store, node: Node) -> Iterator[Kept | RuleCheck]:
        """What each use of the rule on this node has kept, or else its refutation."""
        rule = self.rule
        if not rule.step:
            yield from self._definition_outcomes(store, node)
            return
        variables = (
            members(find_variables_rooted_at(node, node.variables & store.positives))
            if rule.takes_variable
            else [NO_VARIABLE]
        )
        for variable in variables:
            for result in results(rule, store, node, variable):
                if self.columns[node] == self.columns[result]:
                    yield "equivalence"
                elif self._keeps_validity(node, result, variable):
                    yield "validity"
                else:
                    self.audit.on_rule(store, rule, node, result, variable)
                    yield _report_unsound(self._blame(), store.formula(node), store.formula(result))

    def _keeps_validity(self, node: Node, result: Node, variable: int) -> bool:
        """Whether a use that does not keep equivalence at least keeps validity."""
        columns = self.columns
        if variable != NO_VARIABLE:
            return columns.for_both_values(node, variable) == columns.for_both_values(result, variable)
        neither_is_valid = columns.ones not in (columns[node], columns[result])
        return self.rule.step == 1 and neither_is_valid

    def _blame(self) -> Blame:
        self.audit.is_clean = True
        return self.blames.pop()

    def _definition_outcomes(self, store: Store, node: Node) -> Iterator[Kept | RuleCheck]:
        function = self.audit.wrap_definition(self.rule.name, self.rule.guard(interpreted=False))
        for inputs in _definition_inputs(self.rule.name, store, node):
            function(store, *inputs)
            yield _report_unsound(self._blame()) if self.blames else "equivalence"


def _definition_inputs(name: str, store: Store, node: Node) -> Iterable[tuple[Any, ...]]:
    if name == "junction":
        parts = node.children or (node,)
        lists = (parts, parts[1:], (*parts, TRUE), (FALSE, *parts))
        return [(kind, given) for kind in (AND, OR) for given in lists]
    if not node.literals:
        return ()
    if name == "delta":
        return [(node.kind, node.children, node.literals)]
    if name == "specialization":
        return [(node, literals) for literals in (*members(node.variables), node.variables & store.positives)]
    among = Measures(TRVLD, store).candidates(node)[0]
    if name == "priority":
        return [(c.tree, c.variable, c.footprint, c.weight) for c in among]
    return [(c.tree if name == "footprint" else node, c.variable) for c in among]


@lru_cache(maxsize=4)
def with_sound_definitions(rules: RuleSet) -> RuleSet:
    """The set with the bundled definition in the place of each unsound one, so that no rule is blamed for its fault."""
    changed = [rule for rule in rules.at(0) if rule not in TRVLD.rules]
    return rules.with_rules(TRVLD[rule.name] for rule in changed if check(TRVLD, rule, False).status == "unsound")


def find_unsound_rules(rules: RuleSet) -> list[RuleCheck]:
    """The unsound rules, by a quick check of those that are not TR-VLD's own."""
    changed = [rule for rule in rules.rules if rule not in TRVLD.rules]
    checks = (check(with_sound_definitions(rules), rule, False) for rule in changed)
    return [found for found in checks if found.status == "unsound"]


def refutation_on(rules: RuleSet, rule: StepRule, formula: Formula, faithful: bool) -> RuleCheck | None:
    """How a relation fails on this formula over `ATOMS`, if it does."""
    store = with_sound_definitions(rules).store(ATOMS, faithful)
    outcomes = RuleTrial(rule).outcomes(store, store.load(formula))
    return next((outcome for outcome in outcomes if isinstance(outcome, RuleCheck)), None)
