"""Formulas as shared gates: conjunctions and equivalences, with negation on the edges.

A literal is a gate's number or its negative. So a negated conjunction is one of Otten's matrices, and a positive one
is a clause. Gate 1 is true.
"""

from collections.abc import Iterable
from functools import reduce
from itertools import repeat
from operator import or_
from typing import Final, NamedTuple

from ncdp_translations.formula import Formula, UnknownConnectiveError, subformulas
from ncdp_translations.graph import postorder

TRUE: Final = 1
ATOM, AND, IFF = "atom", "and", "iff"
Images = dict[int, int]
"""What each gate became, under both of its literals. One that is missing stays as it is."""
_MARKS, _EVERYTHING = 512, -1


class Gate(NamedTuple):
    kind: str
    operands: tuple[int, ...] = ()
    name: str = ""


class Gates:
    """A table of gates. Those that differ only in the order or the repetition of operands are one."""

    def __init__(self) -> None:
        self.gates: dict[int, Gate] = {TRUE: Gate(AND)}
        self._numbers: dict[object, int] = {frozenset(): TRUE}
        self._marks: dict[int, int] = {TRUE: 0, -TRUE: 0}
        """For each literal that is known to be simplified, the `marks_of` its atoms."""

    def new_number(self, gate: Gate) -> int:
        return len(self.gates) + 1

    def _add(self, key: object, gate: Gate) -> int:
        number = self._numbers[key] = self.new_number(gate)
        self.gates[number] = gate
        return number

    def atom(self, name: str) -> int:
        return self._numbers.get(name) or self._add(name, Gate(ATOM, (), name))

    def conjunction(self, operands: Iterable[int]) -> int:
        distinct = tuple(dict.fromkeys(operands))
        key = frozenset(distinct)
        return self._numbers.get(key) or self._add(key, Gate(AND, distinct))

    def equivalence(self, left: int, right: int) -> int:
        key = (min(abs(left), abs(right)), max(abs(left), abs(right)))
        number = self._numbers.get(key) or self._add(key, Gate(IFF, key))
        return number if left * right > 0 else -number

    def literals(self, formula: Formula) -> dict[Formula, int]:
        """Each subformula's literal. Nothing is simplified."""
        found: dict[Formula, int] = {}
        for node in subformulas(formula):
            op, args = node.op, [found[operand] for operand in node.args]
            if op == "atom":
                found[node] = self.atom(node.name)
            elif op == "not":
                found[node] = -args[0]
            elif op in ("iff", "xor"):
                found[node] = self.equivalence(args[0], args[1] if op == "iff" else -args[1])
            elif op in ("and", "true"):
                found[node] = self.conjunction(args)
            elif op in ("or", "false", "implies"):
                found[node] = -self.conjunction([args[0], -args[1]] if op == "implies" else [-arg for arg in args])
            else:
                found[node] = self.add_own_connective(op, args)
        return found

    def add_own_connective(self, sign: str, operands: list[int]) -> int:
        """The literal for a connective that only some logic has. That logic's gates override this."""
        raise UnknownConnectiveError(sign)

    def root_of(self, formula: Formula) -> int:
        """The formula's literal, simplified."""
        return self.simplified(self.literals(formula)[formula], {})

    def is_conjunction(self, literal: int) -> bool:
        return literal > 0 and self.gates[literal].kind == AND

    def below(self, literal: int) -> list[int]:
        """The numbers of the gates that the literal depends on, operands first."""
        return postorder(abs(literal), lambda number: map(abs, self.gates[number].operands))

    def members(self, number: int) -> tuple[list[int], list[int]]:
        """A gate's operands, looking through nested conjunctions; and the gates looked through, outermost first."""
        if number in self._marks or self.gates[number].kind != AND:
            return list(self.gates[number].operands), [number]
        gates, found, through = self.gates, [], []
        seen, stack = set(), [number]
        while stack:
            if (literal := stack.pop()) not in seen:
                seen.add(literal)
                if literal > 0 and gates[literal].kind == AND:
                    through.append(literal)
                    stack += gates[literal].operands[::-1]
                else:
                    found.append(literal)
        return found, through

    def joined(self, parts: Iterable[int]) -> int:
        """The simplified conjunction of simplified parts."""
        gates = self.gates
        flat: dict[int, None] = {}
        for part in parts:
            if part > 0 and gates[part].kind == AND:
                flat.update(dict.fromkeys(gates[part].operands))
            else:
                flat[part] = None
        if -TRUE in flat or any(gates[abs(part)].kind == ATOM for part in flat if -part in flat):
            return -TRUE
        return next(iter(flat)) if len(flat) == 1 else self.conjunction(flat)

    def equated(self, left: int, right: int) -> int:
        """The simplified equivalence of simplified parts."""
        if TRUE in (abs(left), abs(right)):
            return left * right
        return left // right if abs(left) == abs(right) else self.equivalence(left, right)

    def simplified(self, literal: int, images: Images, replaced: int = _EVERYTHING) -> int:
        """The literal with atoms replaced as in `images`, which gains the result for each gate.

        The result does not depend on the order in which atoms are replaced, so a proof can follow a search by
        its assignments alone. That is why only atoms are checked for their complements. Given the marks of the
        `replaced` atoms, it passes over simplified gates that have none of them.
        """
        marks = self._marks
        stack: list[tuple[int, list[int] | None]] = [(abs(literal), None)]
        while stack:
            number, members = stack.pop()
            if number in images:
                continue
            kind = self.gates[number].kind
            if members is None:
                members = self.members(number)[0]
                touched = [member for member in members if marks.get(member, _EVERYTHING) & replaced]
                if waiting := [(abs(member), None) for member in touched if member not in images]:
                    stack += [(number, members), *reversed(waiting)]
                    continue
            parts = list(map(images.get, members, members))
            image = number if kind == ATOM else self.joined(parts) if kind == AND else self.equated(*parts)
            images[number], images[-number] = image, -image
            if image not in marks:
                below = self.gates[abs(image)].operands
                own = reduce(or_, map(marks.get, below, repeat(_EVERYTHING))) if below else marks_of([image])
                marks[image] = marks[-image] = own & ~1
        return images[literal]


def marks_of(atoms: Iterable[int]) -> int:
    """A bit for each of these literals' atoms, which several may share. The lowest bit is always set."""
    return reduce(or_, (2 << abs(literal) % _MARKS for literal in atoms), 1)


def make_images(literals: Iterable[int]) -> Images:
    """The images that make these literals of atoms true."""
    return {sign * literal: sign * TRUE for literal in literals for sign in (1, -1)}
