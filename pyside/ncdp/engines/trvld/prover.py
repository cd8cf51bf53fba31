"""Running a set of rules: tracing it, and checking its steps."""

import contextlib
from collections.abc import Iterator, Sequence

from ncdp.catalog.settings import Settings
from ncdp.engines.interface import Decide, Trace, Warn, crash, giving_up
from ncdp.engines.self_reduction import mended_countermodel
from ncdp.engines.trvld.proof import Certifier
from ncdp.errors import InputError
from ncdp.messages import Answer, Task
from ncdp.proofs.implications import Rewriter
from ncdp.proofs.writer import Writer
from ncdp.rules.files.loading import TRVLD, load_rules
from ncdp.rules.language.ruleset import Rule, RuleError, RuleSet
from ncdp.rules.soundness.trials import unsound_in
from ncdp.rules.terms.nodes import Node, Store
from ncdp.rules.trvld.audit import Audit
from ncdp.rules.trvld.procedure import Derivation, NoProgressError, Observer
from ncdp.rules.trvld.selection import Candidate
from ncdp_translations.formula import Formula, atom, substitute
from ncdp_translations.nnf import pure_literals, push_negations, require_tree
from ncdp_translations.semantics import Model
from ncdp_translations.spelling import quoted

_MANY_PURE_ATOMS = 2_000
_MAX_FAITHFUL_NODES = 20_000_000


class _Tracer(Observer):
    def __init__(self, store: Store, trace: Trace) -> None:
        self.store = store
        self.trace = trace

    def applied(self, rule: Rule, before: Node, after: Node, variable: int) -> None:
        if self.trace:
            store = self.store
            name = store.name(variable) if variable else None
            label = f"step {rule.step} {rule.name}"
            self.trace.add(
                label, depth=1, variable=name, before=store.formula(before), after=store.formula(after), role="next"
            )

    def reached(self, step: int, root: Node) -> None:
        if self.trace:
            self.trace.add("now", after=self.store.formula(root), role="next")

    def selected(self, chosen: Candidate, among: Sequence[Candidate]) -> None:
        if self.trace:
            measures = ", ".join(f"{quoted(self.store.name(c.variable))} {c.footprint}/{c.weight}" for c in among)
            name = self.store.name(chosen.variable)
            self.trace.add(
                "step 5 selection", f"{quoted(name)}, by footprint/weight: {measures}", 1, variable=name, role="next"
            )


def start(settings: Settings, warn: Warn) -> Decide:
    return _Prover(settings, warn).decide


class _Prover:
    def __init__(self, settings: Settings, warn: Warn) -> None:
        self.rules = load_rules(settings["rules"])
        self.faithful, self.interpreted = settings["faithful"], settings["interpreted"]
        for rule in self.rules.rules:
            rule.function(interpreted=False)  # compile now, outside the time limit
            if rule not in TRVLD.rules and (obstacle := rule.runnable.obstacle) and not self.interpreted:
                warn(f"the rule '{rule.name}' is interpreted, which is some hundred times slower, because {obstacle}")
        self.unsound = () if self.rules is TRVLD else _unsound_rules(self.rules, warn)

    def decide(self, task: Task, trace: Trace) -> Answer:
        formula, pure = _with_pure_atoms_merged(task.formula)
        if self.faithful:
            require_tree(push_negations(formula), _MAX_FAITHFUL_NODES, "with its duplicates, the normal form")
        with _failures_of_rules():
            if task.proof:
                return self.certified(task, task.proof, pure)
            return self.derived(formula, pure, task, trace)

    def derived(self, formula: Formula, pure: Model, task: Task, trace: Trace) -> Answer:
        audit = Audit(formula.atoms, trace.blame) if task.options.check_steps else None
        derivation = Derivation(formula, self.rules, self.faithful, self.interpreted, audit)
        if trace:
            derivation.observer = _Tracer(derivation.store, trace)
            trace.add("nnf", after=derivation.store.formula(derivation.root), role="setup")

        def is_valid_under(values: Model) -> bool:
            return Derivation(formula.substitute(values), self.rules).run()

        valid = derivation.run()
        model = None if valid else mended_countermodel(formula, derivation.countermodel(), is_valid_under) | pure
        stats = {
            "steps": derivation.fired.total(),
            "splits": derivation.splits,
            "peak_size": derivation.peak_size,
            "rules": dict(derivation.fired),
        }
        return Answer(valid, model, stats, self.unsound)

    def certified(self, task: Task, writer: Writer, pure: Model) -> Answer:
        rewriter = Rewriter(writer)
        goal, expanded = rewriter.without_equivalences(task.formula)
        normal = rewriter.simplified(expanded.image, writer.true_literals(pure))
        formula = push_negations(task.formula, pure) if pure else task.formula
        derivation = Derivation(formula, self.rules, self.faithful)
        derivation.observer = certifier = Certifier(derivation.store, rewriter, derivation.root)
        if valid := derivation.run():
            writer.conclude(goal, [expanded.lemma, normal.lemma, *certifier.chain])
        return Answer(valid)


@contextlib.contextmanager
def _failures_of_rules() -> Iterator[None]:
    try:
        yield
    except RuleError as error:
        raise crash(str(error)) from None
    except NoProgressError as error:
        raise giving_up(str(error)) from None


def _unsound_rules(rules: RuleSet, warn: Warn) -> tuple[str, ...]:
    try:
        checks = unsound_in(rules)
    except RuleError as error:
        raise InputError(str(error)) from None
    for check in checks:
        warn(f"the rule '{check.rule}' is unsound: it turns {check.counterexample} into {check.result}")
    return tuple(check.rule for check in checks)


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
