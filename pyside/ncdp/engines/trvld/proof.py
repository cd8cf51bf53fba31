"""From a derivation to a proof. Each of TR-VLD's steps gives a formula that implies the one before."""

from collections.abc import Iterator, Sequence

from ncdp.proofs.elaboration import derive_by_solver
from ncdp.proofs.implications import Rewriter
from ncdp.proofs.writer import UncertifiedError
from ncdp.rules.language.ruleset import Rule
from ncdp.rules.terms.nodes import AND, FALSE, TRUE, Node, Store, members
from ncdp.rules.trvld.audit import Audit
from ncdp.rules.trvld.procedure import Observer
from ncdp.steps import Blame
from ncdp_translations import gates
from ncdp_translations.graph import postorder

_DEPTH = 4


class Certifier(Observer):
    """`chain` has the lemmas that lead from the current formula back to the first."""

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

    def applied(self, rule: Rule, before: Node, after: Node, variable: int) -> None:
        old, new = self.literal(before), self.literal(after)
        premises = [old, new, *self._specializations(rule, before, variable)]
        if not self._record(before, after, premises, self._atoms(variable)):
            blames: list[Blame] = []
            Audit(self.store.atoms, blames.append).applied(self.store, rule, before, after, variable)
            fault = "is unsound" if blames else "gives a formula that does not imply the one before"
            raise UncertifiedError(f"a step of the rule '{rule.name}' {fault}", bool(blames))

    def _specializations(self, rule: Rule, node: Node, variable: int) -> Iterator[int]:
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
        if not is_trivial and not (lemma := self._derived([old, -new], premises, cases)):
            return False
        self._steps.setdefault(before, {})[after] = lemma
        return True

    def _derived(self, clause: list[int], premises: list[int], cases: Sequence[int]) -> int:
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

    def reached(self, step: int, root: Node) -> None:
        self.chain += self._path(self.root, root)[::-1]
        self.root = root
        self._steps.clear()
