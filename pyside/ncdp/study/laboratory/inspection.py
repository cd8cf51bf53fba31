"""Listing rules, and checking them."""

import math
from dataclasses import dataclass

from ncdp.basics.errors import NoAnswerError, issue_warnings, refuse_option
from ncdp.calculi.checking import check_each_rule
from ncdp.calculi.reading import load_calculus
from ncdp.calculi.writing import TYPED
from ncdp.formats.reading import Input, problem_for, written_formula
from ncdp.formats.source import Syntax
from ncdp.rules.language.rule import with_atoms
from ncdp.rules.language.statements import ARROW
from ncdp.rules.terms.nodes import members
from ncdp.rules.trvld.loading import Rules, load_rules
from ncdp.rules.trvld.samples import ATOMS, small_nodes
from ncdp.rules.trvld.soundness import RuleCheck, check, refutation_on, with_sound_definitions
from ncdp.rules.trvld.stepping import Successor, successors_in
from ncdp.rules.vocabulary.ruleset import RuleSet, StepRule
from ncdp.samples.formula_passes import FORMULA_PASSES
from ncdp.samples.shrinking import reductions
from ncdp.storage.records import HasJson
from ncdp.study.laboratory.bench import Bench, find_rule
from ncdp.tasks.options import RULE_SETS
from ncdp_translations.formula import Formula


@dataclass(frozen=True)
class RuleInfo(HasJson):
    """The description of one rule. `paper` is its place in its paper, and `source` its file and line.

    `step` is 0 for a definition, and in a calculus, whose rules are their own examples.
    """

    rule: str
    step: int
    paper: str
    example: str
    compiled: bool
    source: str


def list_rules(rules: Rules = None, *, timeout: float | None = None, memory: float | None = None) -> list[RuleInfo]:
    """The rules of a set, in the order in which they are tried. Each example is computed by its rule."""
    bench = Bench(rules, timeout, memory, takes_calculi=True)
    if not bench.has_calculus:
        return bench.run(_describe_rules)
    calculus = load_calculus(bench.rules)
    issue_warnings(calculus.warnings)
    return [RuleInfo(r.name, 0, r.remark, TYPED.rule(calculus.layout, r), True, r.place) for r in calculus.rules]


def _describe_rules(rules: RuleSet) -> list[RuleInfo]:
    return [
        RuleInfo(rule.name, rule.step, rule.paper, _example(rules, rule), not rule.runnable.obstacle, rule.place)
        for rule in rules.by_step()
    ]


def _example(rules: RuleSet, rule: StepRule) -> str:
    if rule.sides:
        return " ~> ".join(map(str, with_atoms(*rule.sides)))
    if not rule.step:
        return _definition_example(rules, rule.name, written_formula(rule.example or "p | (q & ~p)"))
    store = rules.store(ATOMS)
    for formula in [written_formula(rule.example)] if rule.example else map(store.formula, small_nodes(store, 3)):
        for step in successors_in(rules, formula, only=rule.name):
            return f"{step.before} ~> {step.after}" + (f", on {step.variable}" if step.variable else "")
    return rule.example


def _definition_example(rules: RuleSet, name: str, formula: Formula) -> str:
    store = rules.store(formula.atoms)
    node = store.load(formula)
    if name == "delta":
        sets = (", ".join(str(store.literal(member)) for member in members(s)) for s in (node.delta0, node.delta1))
        return "{}: Delta-0 is {{{}}}, Delta-1 is {{{}}}".format(formula, *sets)
    if name == "specialization" and formula.atoms:
        return f"T({formula}, {formula.atoms[0]}) = {store.formula(store.specialize(node, 1))}"
    return f"{formula} ~> {store.formula(node)}" if name == "junction" else ""


def check_rules(
    rules: Rules = None, *, rule: str | None = None, timeout: float | None = None, memory: float | None = None
) -> list[RuleCheck]:
    """Check one `rule`, given as a pattern or by name; or else a bundled set, or the rules that a file declares."""
    pattern = rule if rule is not None and is_pattern(rule) else None
    checks = []
    bench = Bench(rules, timeout, memory, takes_calculi=True)
    if bench.has_calculus:
        return list(check_each_rule(load_calculus(bench.rules), bench.run, rule))
    if pattern and bench.rules and not bench.run(_changes_definitions):
        refuse_option("rules", "a pattern is checked by itself")
    whole = pattern is None and _is_bundled(rules)
    for name in [rule] if rule and not pattern else bench.run(_names_to_check, whole, pattern=pattern):
        try:
            checks.append(bench.run(_check_and_shrink, name, pattern=pattern))
        except NoAnswerError as error:
            checks.append(RuleCheck(name, "undecided", str(error)))
    return checks


def successors(
    input: Input, rules: Rules = None, *, notation: str | None = None, lenient: bool = False
) -> list[Successor]:
    """Each result of one rule at one place of the formula's negation normal form, in the order of the steps."""
    formula = problem_for("meaning", input, Syntax(notation=notation, is_lenient=lenient)).formula
    if _is_bundled(rules):
        return list(successors_in(load_rules(None if rules is None else str(rules)), formula))
    return Bench(rules, math.inf, math.inf).run(_all_successors, formula)


def _all_successors(rules: RuleSet, formula: Formula) -> list[Successor]:
    return list(successors_in(rules, formula))


def _is_bundled(rules: Rules) -> bool:
    return rules is None or (isinstance(rules, str) and rules in RULE_SETS)


def is_pattern(text: str) -> bool:
    """What cannot be a name is read as a pattern, so that a missing arrow gets its own message."""
    return bool(ARROW.search(text)) or not text or any(sign in text for sign in "&|~>(")


def _names_to_check(rules: RuleSet, whole: bool) -> list[str]:
    """The rules that need a check. A changed definition can make any rule unsound."""
    whole = whole or not rules.own or any(not rules[name].step for name in rules.own)
    return [rule.name for rule in rules.by_step() if whole or rule.name in rules.own]


def _check_and_shrink(rules: RuleSet, name: str) -> RuleCheck:
    rule = find_rule(rules, name)
    found = check(with_sound_definitions(rules), rule, thorough=True)
    if found.counterexample is None or rule.sides or not rule.step:
        return found
    formula = written_formula(found.counterexample)
    faithful = refutation_on(rules, rule, formula, faithful=False) is None
    for smaller in reductions(
        formula, FORMULA_PASSES, lambda other: refutation_on(rules, rule, other, faithful) is not None
    ):
        found = refutation_on(rules, rule, smaller, faithful) or found
    return found


def _changes_definitions(rules: RuleSet) -> bool:
    return bool(rules.definitions.changed)
