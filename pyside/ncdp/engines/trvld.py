"""The engine `trvld`. The procedure and its rules are in `ncdp.rules`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from ncdp.engines.interface import Answer, Decide, GaveUpError, ProverError, Task, Trace, Warn, shown
from ncdp.engines.options import Options
from ncdp.engines.self_reduction import mended_countermodel
from ncdp.errors import InputError
from ncdp.rules.audit import Audit
from ncdp.rules.loading import TRVLD, load_rules
from ncdp.rules.nodes import Node, Store
from ncdp.rules.procedure import Derivation, NoProgressError, Observer
from ncdp.rules.ruleset import Rule, RuleError, RuleSet
from ncdp.rules.selection import Candidate
from ncdp_translations.formula import Formula, atom, constant, substitute
from ncdp_translations.nnf import pure_literals, push_negations, require_tree
from ncdp_translations.notation import quoted
from ncdp_translations.semantics import Model

if TYPE_CHECKING:
    from ncdp.proofs.writer import Writer

_MANY_PURE_ATOMS = 2_000
_MAX_FAITHFUL_NODES = 20_000_000


class _Tracer(Observer):
    def __init__(self, store: Store, trace: Trace) -> None:
        self.store = store
        self.trace = trace

    def text(self, node: Node) -> str:
        return shown(self.store.formula(node))

    def applied(self, rule: Rule, before: Node, after: Node, variable: int) -> None:
        if self.trace:
            on = f"on {quoted(self.store.name(variable))}: " if variable else ""
            self.trace.add(f"step {rule.step} {rule.name}", f"{on}{self.text(before)}  ~>  {self.text(after)}", 1)

    def reached(self, step: int, root: Node) -> None:
        if self.trace:
            self.trace.add("now", self.text(root))

    def selected(self, chosen: Candidate, among: Sequence[Candidate]) -> None:
        if self.trace:
            measures = ", ".join(f"{quoted(self.store.name(c.variable))} {c.footprint}/{c.weight}" for c in among)
            name = quoted(self.store.name(chosen.variable))
            self.trace.add("step 5 selection", f"{name}, by footprint/weight: {measures}", 1)


def start(options: Options, warn: Warn) -> Decide:
    rules = load_rules(options.rules)
    for rule in rules.rules:
        rule.function(interpreted=False)  # compile now, outside the time limit
    unsound = _unsound_rules(rules, warn) if rules is not TRVLD else ()

    def decide(task: Task, trace: Trace) -> Answer:
        try:
            return replace(_decide(rules, task, trace), unsound_rules=unsound)
        except RuleError as error:
            raise ProverError(str(error)) from None

    return decide


def _unsound_rules(rules: RuleSet, warn: Warn) -> tuple[str, ...]:
    from ncdp.rules.checking import unsound_in

    try:
        checks = unsound_in(rules)
    except RuleError as error:
        raise InputError(str(error)) from None
    for check in checks:
        warn(f"the rule '{check.rule}' is unsound: it turns {check.counterexample} into {check.result}")
    return tuple(check.rule for check in checks)


def _decide(rules: RuleSet, task: Task, trace: Trace) -> Answer:
    formula, pure = _with_pure_atoms_merged(task.formula)
    if task.options.faithful:
        require_tree(push_negations(formula), _MAX_FAITHFUL_NODES, "with its duplicates, the normal form")
    if task.proof:
        return _certified(rules, task, task.proof, pure)
    audit = Audit(formula.atoms, trace.blame) if task.options.check_steps else None
    derivation = Derivation(formula, rules, task.options.faithful, task.options.interpreted, audit)
    if trace:
        derivation.observer = tracer = _Tracer(derivation.store, trace)
        trace.add("nnf", tracer.text(derivation.root))

    def is_valid_under(values: Model) -> bool:
        fixed = substitute(formula, {atom(name): constant(value) for name, value in values.items()})
        return Derivation(fixed, rules).run()

    try:
        valid = derivation.run()
        model = None if valid else mended_countermodel(formula, derivation.countermodel(), is_valid_under) | pure
    except NoProgressError as error:
        raise GaveUpError(str(error)) from None
    stats = {
        "steps": derivation.fired.total(),
        "splits": derivation.splits,
        "peak_size": derivation.peak_size,
        "rules": dict(derivation.fired),
    }
    return Answer(valid, model, stats)


def _certified(rules: RuleSet, task: Task, writer: "Writer", pure: Model) -> Answer:
    from ncdp.proofs.rewriting import Rewriter
    from ncdp.rules.certifying import Certifier

    rewriter = Rewriter(writer)
    goal, expanded = rewriter.without_equivalences(task.formula)
    normal = rewriter.simplified(expanded.image, writer.true_literals(pure))
    formula = push_negations(task.formula, pure) if pure else task.formula
    derivation = Derivation(formula, rules, task.options.faithful)
    derivation.observer = certifier = Certifier(derivation.store, rewriter, derivation.root)
    if valid := derivation.run():
        writer.conclude(goal, [expanded.lemma, normal.lemma, *certifier.chain])
    return Answer(valid)


def _with_pure_atoms_merged(formula: Formula) -> tuple[Formula, Model]:
    """Sets are bit masks, so n atoms take memory quadratic in n. Many pure literals therefore become one.

    That keeps validity whatever the rules are, since the formula is monotone in all of them.
    """
    pure = pure_literals(formula) if len(formula.atoms) > _MANY_PURE_ATOMS else {}
    if len(pure) <= _MANY_PURE_ATOMS:
        return formula, {}
    first, first_value = next(iter(pure.items()))
    merged = {atom(name): atom(first) if value == first_value else ~atom(first) for name, value in pure.items()}
    return substitute(formula, merged), pure
