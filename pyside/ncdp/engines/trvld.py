"""The engine `trvld`: running a set of rules, checking its steps, and making a proof of them."""

import contextlib
from collections.abc import Iterator, Sequence

from ncdp.basics.errors import InputError
from ncdp.basics.steps import Blame
from ncdp.calculi.heading import require_rule_set
from ncdp.proofs.cadical import derive_by_solver
from ncdp.proofs.implications import Rewriter
from ncdp.proofs.writer import UncertifiedError, Writer
from ncdp.rules.terms.nodes import AND, FALSE, TRUE, Node, Store, members
from ncdp.rules.trvld.audit import Audit
from ncdp.rules.trvld.loading import TRVLD, load_rules
from ncdp.rules.trvld.procedure import Derivation, NoProgressError, Observer
from ncdp.rules.trvld.selection import Candidate, name_case
from ncdp.rules.trvld.soundness import find_unsound_rules
from ncdp.rules.vocabulary.ruleset import RuleError, RuleSet, StepRule
from ncdp.tasks.messages import Answer, Task
from ncdp.tasks.provers import Decide, Settings, Trace, Warn, crash, give_up, mended_countermodel
from ncdp_translations import gates
from ncdp_translations.formula import Formula, atom, substitute
from ncdp_translations.graph import postorder
from ncdp_translations.nnf import pure_literals, push_negations, require_tree
from ncdp_translations.semantics import Model
from ncdp_translations.spelling import quote_name

_DEPTH = 4
_MANY_PURE_ATOMS = 2_000
_MAX_FAITHFUL_NODES = 20_000_000


class Certifier(Observer):
    """An observer that writes the proof.

    `chain` has the lemmas that lead from the current formula back to the first.
    """

    def __init__(self, store: Store, rewriter: Rewriter, root: Node) -> None:
        self.store, self.rewriter, self.writer, self.root = store, rewriter, rewriter.writer, root
        self.chain: list[int] = []
        self._literals = {TRUE: gates.TRUE, FALSE: -gates.TRUE}
        self._steps: dict[Node, dict[Node, int]] = {}

    def literal(self, root: Node) -> int:
        known = self._literals
        for node in () if root in known else postorder(root, lambda n: [c for c in n.children if c not in known]):
            sign = 1 if node.kind == AND else -1
            parts = [sign * known[child] for child in node.children]
            known[node] = sign * self.writer.joined(parts) if parts else self._atoms(node.literals)[0]
        return known[root]

    def _atoms(self, literals: int) -> list[int]:
        store = self.store
        return [self.writer.atom(store.name(one)) * (1 if one & store.positives else -1) for one in members(literals)]

    def on_rule(self, rule: StepRule, before: Node, after: Node, variable: int) -> None:
        old, new = self.literal(before), self.literal(after)
        premises = [old, new, *self._specializations(rule, before, variable)]
        if not self._record(before, after, premises, self._atoms(variable)):
            blames: list[Blame] = []
            Audit(self.store.atoms, blames.append).on_rule(self.store, rule, before, after, variable)
            fault = "is unsound" if blames else "gives a formula that does not imply the one before"
            raise UncertifiedError(f"a step of the rule '{rule.name}' {fault}", bool(blames))

    def _specializations(self, rule: StepRule, node: Node, variable: int) -> Iterator[int]:
        """The lemmas on T, F and the Delta sets that the paper's rules of this step rest on, and their gates."""
        complements = self.store.complements
        if rule.step == 1:
            wanted = [(1, node, complements(node.literals) & ~node.literals)]
        elif variable:
            parts = [node, *(child for child in node.children if child.variables & variable)]
            wanted = [(1, part, literal) for part in parts for literal in (variable, complements(variable))]
        else:
            own = node.delta0 if node.kind == AND else node.delta1
            sets = {own, own & self.store.known(node)} if rule.step == 4 and not own & complements(own) else ()
            wanted = [(1, node, s if node.kind == AND else complements(s)) for s in sets]
            for child in node.children:
                if child.size > 1 + len(child.children):
                    wanted += [(1, child, literal) for literal in members(child.delta1 & own)]
                    wanted += [(-1, child, literal) for literal in members(complements(child.delta0 & own))]
        for sign, part, literals in wanted:
            link = self.rewriter.simplified(sign * self.literal(part), self._atoms(literals))
            yield from (link.lemma, link.image)

    def rebuilt(self, node: Node, children: Sequence[Node], result: Node) -> None:
        premises = [self.literal(node), self.literal(result)]
        for old, new in zip(node.children, children, strict=True):
            if old is not new:
                premises += [self.literal(old), *self._path(old, new), self.literal(new)]
        if not self._record(node, result, premises, ()):
            raise UncertifiedError("the definition 'junction' is unsound", is_unsound=True)

    def _record(self, before: Node, after: Node, premises: list[int], cases: Sequence[int]) -> bool:
        old, new, lemma = self.literal(before), self.literal(after), 0
        is_trivial = old in (new, gates.TRUE) or new == -gates.TRUE
        if not is_trivial and not (lemma := self._derive([old, -new], premises, cases)):
            return False
        self._steps.setdefault(before, {})[after] = lemma
        return True

    def _derive(self, clause: list[int], premises: list[int], cases: Sequence[int]) -> int:
        """Look ever deeper into the gates among the premises, and in the end ask CaDiCaL."""
        writer = self.writer
        level = [premise for premise in premises if abs(premise) in writer.gates]
        for _ in range(_DEPTH):
            if lemma := writer.derive(clause, premises, cases):
                return lemma
            level = list(dict.fromkeys(writer.operands_of(level)))
            premises = premises + level
        return derive_by_solver(writer, clause) or 0

    def _path(self, old: Node, new: Node) -> list[int]:
        """The lemmas of the steps between the two, the last one first."""
        arrivals: dict[Node, tuple[Node, int]] = {}
        queue = [old]
        for node in queue:
            for after, lemma in self._steps.get(node, {}).items():
                if after not in arrivals:
                    arrivals[after] = node, lemma
                    queue.append(after)
        lemmas = []
        while new is not old:
            new, lemma = arrivals[new]
            lemmas.append(lemma)
        return lemmas

    def on_formula(self, step: int, root: Node) -> None:
        self.chain += self._path(self.root, root)[::-1]
        self.root = root
        self._steps.clear()


class _Tracer(Observer):
    def __init__(self, store: Store, trace: Trace) -> None:
        self.store = store
        self.trace = trace

    def on_rule(self, rule: StepRule, before: Node, after: Node, variable: int) -> None:
        if self.trace:
            store = self.store
            name = store.name(variable) if variable else None
            label = f"step {rule.step} {rule.name}"
            old, new, case = store.formula(before), store.formula(after), name_case(store, rule.step, before, variable)
            self.trace.add(label, depth=1, variable=name, before=old, after=new, role="next", case=case)

    def on_formula(self, step: int, root: Node) -> None:
        if self.trace:
            self.trace.add("now", after=self.store.formula(root), role="next")

    def on_selection(self, chosen: Candidate, among: Sequence[Candidate]) -> None:
        if self.trace:
            measures = ", ".join(f"{quote_name(self.store.name(c.variable))} {c.footprint}/{c.weight}" for c in among)
            name = self.store.name(chosen.variable)
            self.trace.add(
                "step 5 selection",
                f"{quote_name(name)}, by footprint/weight: {measures}",
                1,
                variable=name,
                role="next",
            )


def start(settings: Settings, warn: Warn) -> Decide:
    return _Prover(settings, warn).decide


class _Prover:
    def __init__(self, settings: Settings, warn: Warn) -> None:
        require_rule_set(settings["rules"])
        self.rules = load_rules(settings["rules"])
        self.faithful, self.interpreted = settings["faithful"], settings["interpreted"]
        for rule in self.rules.rules:
            rule.function(interpreted=False)  # compile now, outside the time limit
            if rule not in TRVLD.rules and (obstacle := rule.runnable.obstacle) and not self.interpreted:
                warn(f"the rule '{rule.name}' is interpreted, which is some hundred times slower, because {obstacle}")
        self.unsound = () if self.rules is TRVLD else _unsound_rules(self.rules, warn)

    def decide(self, task: Task, trace: Trace) -> Answer:
        formula, pure = _merge_pure_atoms(task.formula)
        if self.faithful:
            require_tree(push_negations(formula), _MAX_FAITHFUL_NODES, "with its duplicates, the normal form")
        with _failures_of_rules():
            if task.proof:
                return self.certify(task, task.proof, pure)
            return self.derive(formula, pure, task, trace)

    def derive(self, formula: Formula, pure: Model, task: Task, trace: Trace) -> Answer:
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

    def certify(self, task: Task, writer: Writer, pure: Model) -> Answer:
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
        raise give_up(str(error)) from None


def _unsound_rules(rules: RuleSet, warn: Warn) -> tuple[str, ...]:
    try:
        checks = find_unsound_rules(rules)
    except RuleError as error:
        raise InputError(str(error)) from None
    for check in checks:
        warn(f"the rule '{check.rule}' is unsound: it turns {check.counterexample} into {check.result}")
    return tuple(check.rule for check in checks)


def _merge_pure_atoms(formula: Formula) -> tuple[Formula, Model]:
    """Make one literal of many pure ones. Sets are bit masks, so n atoms would take memory quadratic in n.

    That keeps validity whatever the rules are, since the formula is monotone in all of them.
    """
    pure = pure_literals(formula) if len(formula.atoms) > _MANY_PURE_ATOMS else {}
    if len(pure) <= _MANY_PURE_ATOMS:
        return formula, {}
    first, first_value = next(iter(pure.items()))
    merged = {atom(name): atom(first) if value == first_value else ~atom(first) for name, value in pure.items()}
    return substitute(formula, merged), pure
