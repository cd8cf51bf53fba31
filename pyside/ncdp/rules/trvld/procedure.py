"""Algorithm TR-VLD: where and when the rules are tried. What they do is in the rule set."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache

from ncdp.rules.terms.nodes import FALSE, TRUE, Function, Node, holds, members
from ncdp.rules.trvld.audit import Audit
from ncdp.rules.trvld.selection import Candidate, Measures
from ncdp.rules.vocabulary.ruleset import RuleSet, StepRule
from ncdp_translations.formula import Formula
from ncdp_translations.literals import literal_bit
from ncdp_translations.notation import infix
from ncdp_translations.semantics import Model

_SPARE_NODES = 200_000
_SHOWN_STEPS = 8
_PATIENCE = 1000
"""How many steps that do not shrink may follow one another at one place, or below one another."""


class NoProgressError(Exception):
    """The rule set loops, or has no rule for the formula."""


class Observer:
    """Override these to follow a derivation."""

    def on_rule(self, rule: StepRule, before: Node, after: Node, variable: int) -> None:
        """A rule replaced a subformula. `variable` is 0 unless that was its minimal tree."""

    def rebuilt(self, node: Node, children: Sequence[Node], result: Node) -> None:
        """A subformula got these new children, and so became `result`."""

    def on_formula(self, step: int, root: Node) -> None:
        """A step changed the whole formula to this."""

    def on_selection(self, chosen: Candidate, among: Sequence[Candidate]) -> None:
        """Step 5 chose a variable."""


@lru_cache(maxsize=16)
def _by_step(rules: RuleSet, interpreted: bool) -> dict[int, list[tuple[StepRule, Function]]]:
    groups = ((1,), (2,), (3,), (4,), (6, 7))
    return {steps[0]: [(rule, rule.function(interpreted)) for rule in rules.at(*steps)] for steps in groups}


class Derivation:
    """One run. In faithful mode, duplicates stay and a replacement keeps its place's stale Delta sets."""

    def __init__(
        self,
        formula: Formula,
        rules: RuleSet,
        faithful: bool = False,
        interpreted: bool = False,
        audit: Audit | None = None,
    ) -> None:
        self.store = rules.store(formula.atoms, faithful, interpreted, *([audit.wrap_definition] if audit else []))
        self._audit = audit
        self.root = self.store.load(formula)
        self.observer = Observer()
        self.fired: Counter[str] = Counter()
        self.splits = 0
        self.split_sizes = 0
        self.peak_size = self.root.size
        self._rules = _by_step(rules, interpreted)
        self._measures = Measures(rules, self.store)
        self._priority = rules["priority"].guard(interpreted)
        self._settled: dict[int, set[Node]] = {2: set(), 4: set()}
        self._trail: list[tuple[Node, int]] = []

    def run(self) -> bool:
        """Whether the formula is valid. Each round removes at least one variable."""
        steps: Sequence[tuple[int, Callable[[], Node]]] = (
            (1, lambda: self._exhaust(self.root, 1)[0]),
            (2, lambda: self._sweep(2)),
            (3, self._sweep_minimal_trees),
            (4, lambda: self._sweep(4)),
            (6, self._split),
        )
        room = _SPARE_NODES
        while True:
            for step, take in steps:
                if self.root is TRUE or self.root is FALSE:
                    return self.root is TRUE
                root = take()
                if root is not self.root:
                    self.root = root
                    self.peak_size = max(self.peak_size, root.size)
                    self.observer.on_formula(step, root)
            self.store.next_round()
            if self.store.faithful or len(self.store) > room:
                self._settled = {2: set(), 4: set()}
            if len(self.store) > room:
                self.store.keep_only(self.root)
                room = 2 * len(self.store) + _SPARE_NODES

    def simplify(self) -> Formula:
        """What steps 2 and 4, which keep equivalence, make of the formula."""
        seen: set[Node] = set()
        while self.root not in seen and len(seen) < _PATIENCE:
            seen.add(self.root)
            self.root = self._sweep(2)
            self.root = self._sweep(4)
        return self.store.formula(self.root)

    def countermodel(self) -> Model:
        """Replay the steps that kept validity only, backwards from the assignment of false to all.

        Pure literals are made false. The variable of a minimal tree gets a value that makes the tree false,
        if there is one.
        """
        complements = self.store.complements
        true_literals = complements(self.store.positives)

        def assuming(literals: int) -> int:
            return true_literals & ~complements(literals) | literals

        for node, variable in reversed(self._trail):
            if not variable:
                true_literals = assuming(complements(node.literals) & ~node.literals)
            else:
                true_literals = assuming(complements(variable) if holds(node, assuming(variable)) else variable)
        return {name: bool(true_literals & literal_bit(index)) for index, name in enumerate(self.store.atoms)}

    def _apply(self, step: int, node: Node, variable: int = 0) -> tuple[StepRule, Node] | None:
        """Apply the first rule of this step that fits. `variable` is 0 unless the node is its minimal tree."""
        for rule, function in self._rules[step]:
            try:
                result = function(self.store, node, variable) if variable else function(self.store, node)
            except Exception as error:
                raise rule.failure(error) from None
            if result is None or result is node:
                continue
            rule.check_result(result)
            self.fired[rule.name] += 1
            if step not in (2, 4):
                self._trail.append((node, variable))
            if self.store.faithful and step in (3, 4):
                self.store.inherit(node, result)
            if self._audit:
                self._audit.on_rule(self.store, rule, node, result, variable)
            self.observer.on_rule(rule, node, result, variable)
            return rule, result
        return None

    def _exhaust(self, node: Node, step: int) -> tuple[Node, dict[Node, StepRule] | None]:
        """Apply the step's rules at one place until none fits. Also gives the rule that each formula met."""
        applied = self._apply(step, node)
        if applied is None:
            return node, None
        history: dict[Node, StepRule] = {}
        patience = _PATIENCE + len(node.children)
        while applied is not None:
            patience -= applied[1].size >= node.size
            history[node], node = applied
            if node in history:
                cycle = dict(list(history.items())[list(history).index(node) :])
                raise NoProgressError(f"the rules loop: {self._path(cycle, node)}")
            if not patience:
                raise NoProgressError(f"the rules keep growing the formula: {self._path(history, node, 3)}")
            applied = self._apply(step, node)
        return node, history

    def _path(self, history: dict[Node, StepRule], last: Node, most: int = _SHOWN_STEPS) -> str:
        steps = [f"{self._text(before)}  --[{rule.name}]-->  " for before, rule in list(history.items())[:most]]
        return "".join(steps) + (self._text(last) if len(history) <= most else "...")

    def _sweep(self, step: int) -> Node:
        """Run step 2 or 4 over the formula, in pre-order. A node is settled once nothing at or below it has changed."""
        settled = self._settled[step]
        done: dict[Node, Node] = {}
        above: dict[Node, tuple[dict[Node, StepRule], Node]] = {}  # the rewritten nodes on the way down
        deepest = _PATIENCE + len(self.store)
        stack: list[tuple[Node, Node | None]] = [(self.root, None)]
        while stack:
            node, rewritten = stack.pop()
            if rewritten is not None:
                done[node] = self._rebuilt(rewritten, done)
                if done[node] is node:
                    settled.add(node)
                if rewritten is not node:
                    del above[node]
            elif node not in done:
                if node in above or len(above) > deepest:
                    paths = list(above.values())[list(above).index(node) if node in above else 0 :]
                    shown = ", and inside that, ".join(self._path(*path) for path in paths[:3])
                    raise NoProgressError(f"the rules loop: {shown}, and so on inside that")
                rewritten, history = self._exhaust(node, step)
                if history:
                    above[node] = history, rewritten
                elif settled.issuperset(node.children):
                    done[node] = node
                    settled.add(node)
                    continue
                stack.append((node, rewritten))
                stack += [(child, None) for child in reversed(rewritten.children) if child not in settled]
        return done[self.root]

    def _sweep_minimal_trees(self) -> Node:
        """Step 3. `enclosed` has the variables that occur only inside the node."""
        rooted_at = self._measures.rooted_at
        done: dict[Node, Node] = {}
        stack: list[tuple[Node, int, Node | None]] = [(self.root, self.root.variables & self.store.positives, None)]
        while stack:
            node, enclosed, rewritten = stack.pop()
            if rewritten is not None:
                done[node] = self._rebuilt(rewritten, done)
                continue
            rewritten = node
            for variable in members(rooted_at(node, enclosed)):
                if rooted_at(rewritten, variable) and (applied := self._apply(3, rewritten, variable)):
                    rewritten = applied[1]
            stack.append((node, 0, rewritten))
            if below := enclosed & ~rooted_at(rewritten, enclosed):
                stack += [(c, c.variables & below, None) for c in reversed(rewritten.children) if c.variables & below]
        return done[self.root]

    def _split(self) -> Node:
        """Run steps 5 to 7: choose a variable, and split on it."""
        among, parents = self._measures.candidates(self.root)
        chosen = min(among, key=lambda c: self._priority(self.store, c.tree, c.variable, c.footprint, c.weight))
        self.observer.on_selection(chosen, among)
        applied = self._apply(6, chosen.tree, chosen.variable)
        if applied is None or applied[1].variables & chosen.variable:
            name = self.store.name(chosen.variable)
            raise NoProgressError(f"no rule of step 6 or 7 removes {name} from {self._text(chosen.tree)}")
        self.splits += 1
        self.split_sizes += self.root.size
        old, new = chosen.tree, applied[1]
        while old in parents:
            old, new = parents[old], self._rebuilt(parents[old], {old: new})
        return new

    def _rebuilt(self, node: Node, replaced: dict[Node, Node]) -> Node:
        children = tuple(map(replaced.get, node.children, node.children))
        if children == node.children:
            return node
        result = self.store.join(node.kind, children)
        self.observer.rebuilt(node, children, result)
        return result

    def _text(self, node: Node) -> str:
        return infix(self.store.formula(node), limit=120)
