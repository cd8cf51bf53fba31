"""Lemmas which say that a rewritten formula implies the original."""

from collections.abc import Iterable
from typing import NamedTuple

from ncdp.proofs.writer import Writer
from ncdp_translations.formula import Formula, implies, make, subformulas
from ncdp_translations.gates import ATOM, IFF, TRUE, Images, make_images, marks_of

_MAX_REMEMBERED = 2_000_000


class Link(NamedTuple):
    """The `lemma`, or 0 if none is needed, says that the `image` and the `conditions` imply the original literal."""

    image: int
    lemma: int = 0
    conditions: frozenset[int] = frozenset()


class Rewriter:
    def __init__(self, writer: Writer) -> None:
        self.writer = writer
        self._tables: dict[frozenset[int], tuple[Images, dict[int, Link]]] = {}
        self._remembered = 0

    def simplified(self, literal: int, true: Iterable[int] = ()) -> Link:
        """Make these literals of atoms true. One whose complement alone occurs is no condition: it is pure."""
        if self._remembered > _MAX_REMEMBERED:
            self._tables, self._remembered = {}, 0
        key = frozenset(true)
        if key not in self._tables:
            self._tables[key] = make_images(key), {}
        images, links = self._tables[key]
        known = len(images)
        self.writer.simplified(literal, images, marks_of(key))
        self._remembered += len(images) - known
        stack = [literal]
        while stack:
            if (top := stack.pop()) not in links and (waiting := self._link(top, images, links)):
                stack += [top, *waiting]
        return links[literal]

    def _link(self, literal: int, images: Images, links: dict[int, Link]) -> list[int]:
        """Add the literal's link, or give the parts whose links must come first."""
        writer, image, number = self.writer, images.get(literal, literal), abs(literal)
        kind = writer.gates[number].kind
        if image in (literal, -TRUE) or kind == ATOM:
            links[literal] = Link(image, 0, frozenset([literal] if image == TRUE != literal else []))
            return []
        members, through = writer.members(number)
        changed = [member for member in members if member in images and images[member] != member]
        if kind == IFF:
            parts = [sign * member for member in changed for sign in (1, -1)]
        elif literal > 0:
            parts = changed
        else:
            parts = [-member for member in [m for m in changed if images[m] == -TRUE][:1] or changed]
        if waiting := [part for part in parts if part not in links]:
            return waiting
        conditions = frozenset[int]().union(*[links[part].conditions for part in parts])
        clause = [literal, -image, *[-condition for condition in conditions]]
        lemmas = [links[part].lemma for part in parts if links[part].lemma]
        if kind == IFF:
            lemma = writer.derive(clause, [number, *lemmas, image], members[:1]) or 0
        else:  # from the new conjunction down to its members, across to the old ones, and up to the old conjunction
            merged = [new for new in (images[number], *map(images.__getitem__, changed)) if new > TRUE]
            hints = [*filter(writer.is_conjunction, merged), *lemmas, *sorted(through)]
            lemma = writer.lemma(clause, hints if literal > 0 else reversed(hints))
        links[literal] = Link(image, lemma, conditions)
        return []

    def without_equivalences(self, formula: Formula) -> tuple[int, Link]:
        """The formula's literal, and the same with each `A <=> B` as `(A => B) & (B => A)`."""
        writer, order = self.writer, subformulas(formula)
        old = writer.literals(formula)
        expanded: dict[Formula, Formula] = {}
        for node in order:
            args = tuple(expanded[operand] for operand in node.args)
            if node.op in ("iff", "xor"):
                both = implies(*args) & implies(*args[::-1])
                expanded[node] = both if node.op == "iff" else ~both
            else:
                expanded[node] = node if args == node.args else make(node.op, args, node.name)
        new = old if expanded[formula] is formula else writer.literals(expanded[formula])
        lemmas: dict[Formula, list[int]] = {}
        for node in (node for node in order if expanded[node] is not node):
            before, after = old[node], new[expanded[node]]
            premises = [lemma for operand in node.args for lemma in lemmas.get(operand, ())]
            if node.op == "not":
                lemmas[node] = premises[::-1]
                continue
            cases = [old[operand] for operand in node.args] if node.op in ("iff", "xor") else []
            premises += [before, after, *(writer.operands_of([after]) if cases else ())]
            lemmas[node] = [writer.derive([sign * before, -sign * after], premises, cases) or 0 for sign in (1, -1)]
        return old[formula], Link(new[expanded[formula]], lemmas.get(formula, [0])[0])
