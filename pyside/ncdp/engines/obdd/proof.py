"""A proof from decision diagrams.

The idea is Bryant and Heule's, in "Generating Extended Resolution Proofs with a BDD-Based SAT Solver".

OxiDD computes each diagram. Its nodes then become gates, and a walk down the operands and the result shows that the
first imply the second. A diagram and its complement share their gates.
"""

from collections.abc import Sequence

from oxidd.bdd import BDDFunction

from ncdp.engines.obdd.package import Diagrams
from ncdp.proofs.writer import UncertifiedError, Writer
from ncdp_translations.gates import AND, ATOM, TRUE
from ncdp_translations.graph import postorder

_Clause = tuple[int, int, int]


class DiagramProof:
    """The `diagrams` are of the writer's gates."""

    def __init__(self, writer: Writer, diagrams: Diagrams) -> None:
        self._writer, self._diagrams, self._atoms = writer, diagrams, diagrams.order
        self._literals = {diagrams.manager.true(): TRUE, diagrams.manager.false(): -TRUE}
        self._nodes = {leaf: (len(self._atoms), leaf, leaf) for leaf in (TRUE, -TRUE)}
        """By literal: its level, and its two branches."""
        self._numbers = {(level, TRUE, -TRUE): number for level, number in enumerate(self._atoms)}
        self._links: dict[int, int] = {}

    def refuted(self, goal: int, parts: Sequence[int]) -> int:
        """The lemma that the goal holds, where its negation is the conjunction of these parts.

        As in `quantifying`, a diagram waits in the bucket of its top atom. Beside it is the lemma: the goal or it.
        """
        diagrams, writer = self._diagrams, self._writer
        buckets: list[list[tuple[BDDFunction, int]]] = [[] for _ in range(len(self._atoms) + 1)]
        for part in parts:
            diagram, hints = diagrams.of(part), [] if part == -goal else [[-goal, part]]
            lemma = writer.lemma([goal, self._literal(diagram)], [*hints, *filter(None, [self._link(part)])])
            buckets[diagrams.level(diagram)].append((diagram, lemma))
        for level, bucket in enumerate(buckets[:-1]):
            while buckets[-1] and buckets[-1][-1][0].valid():
                buckets[-1].pop()
            if bucket and not buckets[-1]:
                result, lemma = self._without(level, goal, bucket)
                buckets[diagrams.level(result)].append((result, lemma))
        return self._derived([goal], [lemma for _, lemma in buckets[-1]])

    def _without(self, level: int, goal: int, bucket: list[tuple[BDDFunction, int]]) -> tuple[BDDFunction, int]:
        """The largest diagram comes last, and its conjunction with the others needs no gates."""
        *others, largest = sorted((diagram for diagram, _ in bucket), key=BDDFunction.node_count)
        joined, lemmas = self._joined(others)
        result = (joined & largest).exists(self._diagrams.manager.var(level))
        lemmas.append(self._implied(joined, largest, result))
        return result, self._derived([goal, self._literal(result)], [*(lemma for _, lemma in bucket), *lemmas])

    def _joined(self, parts: Sequence[BDDFunction]) -> tuple[BDDFunction, list[int]]:
        """Their conjunction, and the lemmas that lead to it."""
        joined, lemmas = self._diagrams.manager.true(), []
        for part in parts:
            lemmas.append(self._implied(joined, part, joined := joined & part))
        return joined, lemmas

    def _derived(self, clause: list[int], premises: list[int], cases: Sequence[int] = ()) -> int:
        if (lemma := self._writer.derive(clause, premises, cases)) is None:
            raise UncertifiedError("a diagram does not follow from those that it was made of")
        return lemma

    def _link(self, literal: int) -> int:
        """The lemma that a literal of the formula implies its diagram. An atom is its diagram, and has 0."""
        gates, links = self._writer.gates, self._links

        def missing(top: int) -> list[int]:
            kind, operands, _ = gates[abs(top)]
            signs = (1, -1) if kind != AND else (1,) if top > 0 else (-1,)
            return [sign * operand for operand in operands for sign in signs if sign * operand not in links]

        for top in () if literal in links else postorder(literal, missing):
            links[top] = 0 if gates[abs(top)].kind == ATOM else self._new_link(top)
        return links[literal]

    def _new_link(self, literal: int) -> int:
        (kind, operands, _), of, links = self._writer.gates[abs(literal)], self._diagrams.of, self._links
        if kind == AND and literal > 0:
            parts = sorted(map(of, operands), key=self._diagrams.level, reverse=True)
            premises = [*(links[operand] for operand in operands), *self._joined(parts)[1]]
        elif kind == AND:
            premises = [self._implied(of(-operand), of(TRUE), of(literal)) for operand in operands]
            premises += [links[-operand] for operand in operands]
        else:
            left, right = operands[0], operands[1] * (1 if literal > 0 else -1)
            premises = [links[sign * operand] for operand in operands for sign in (1, -1)]
            premises += [self._implied(of(sign * left), of(sign * right), of(literal)) for sign in (1, -1)]
        return self._derived([-literal, self._literal(of(literal))], [literal, *premises], operands[: kind != AND])

    def _literal(self, diagram: BDDFunction) -> int:
        """It defines the gates that are missing."""
        literals = self._literals
        stack: list[tuple[BDDFunction, tuple[BDDFunction, BDDFunction] | None]] = [(diagram, None)]
        while stack:
            node, branches = stack.pop()
            if branches:
                literals[node] = self._node(self._diagrams.level(node), literals[branches[0]], literals[branches[1]])
            elif node not in literals and (branches := node.cofactors()):
                stack += (node, branches), (branches[1], None), (branches[0], None)
        return literals[diagram]

    def _node(self, level: int, high: int, low: int) -> int:
        """The literal of a node. Its gate has a positive first branch."""
        sign, key = (1, (level, high, low)) if high > 0 else (-1, (level, -high, -low))
        if (number := self._numbers.get(key)) is None:
            number = self._numbers[key] = self._writer.append(f'["if",{self._atoms[level]},{key[1]},{key[2]}]')
        self._nodes[sign * number], self._nodes[-sign * number] = (level, high, low), (level, -high, -low)
        return sign * number

    def _implied(self, one: BDDFunction, other: BDDFunction, result: BDDFunction) -> int:
        """The lemma that the first two imply the result, or 0 if that is a tautology.

        It follows from its two cases by the top atom, and so on down to clauses that are tautologies.
        """
        nodes, atoms, append = self._nodes, self._atoms, self._writer.append
        clause = -self._literal(one), -self._literal(other), self._literal(result)
        lemmas: dict[_Clause, int] = {}
        stack: list[tuple[_Clause, tuple[int, _Clause, _Clause] | None]] = [(clause, None)]
        while stack:
            key, cases = stack.pop()
            a, b, c = key
            if cases:
                top, high, low = cases
                lemmas[key] = append(f'["cases",{atoms[top]},[{a},{b},{c}],{lemmas.get(high, 0)},{lemmas.get(low, 0)}]')
            elif not (TRUE in key or -a in key or -b == c or key in lemmas):
                (level_a, a1, a0), (level_b, b1, b0), (level_c, c1, c0) = nodes[a], nodes[b], nodes[c]
                if (top := min(level_a, level_b, level_c)) == len(atoms):
                    raise UncertifiedError("a diagram is not implied by its operands", is_unsound=True)
                if level_a > top:
                    a1 = a0 = a
                if level_b > top:
                    b1 = b0 = b
                if level_c > top:
                    c1 = c0 = c
                high, low = (a1, b1, c1), (a0, b0, c0)
                stack += (key, (top, high, low)), (low, None), (high, None)
        line = lemmas.pop(clause, 0)
        self._writer.forget(list(lemmas.values()))
        return line and self._writer.remember(line, clause)
