"""What formulas compute: as diagrams, and for a few atoms as a table of the shortest formula for each function."""

from collections.abc import Iterable, Sequence
from functools import cache

from oxidd.bcdd import BCDDFunction, BCDDManager

from ncdp.engines.obdd.package import size_stack
from ncdp_translations.formula import Formula, Op, UnknownConnectiveError, atom, make
from ncdp_translations.graph import postorder
from ncdp_translations.semantics import table_columns

Function = BCDDFunction
Cube = tuple[int, ...]
"""A conjunction of literals. Literal i is the atom at level i - 1, and -i its negation."""
_CACHE_ENTRIES = 2**14
MAX_ATOMS = 4
MAX_OCCURRENCES = 6
"""All functions of three atoms need no more. With four atoms, one more would take a second."""
_Recipe = tuple[Op, int, int]
"""A connective and the truth tables of its operands; "atom" or "not", and the atom's number."""


class Functions:
    """Beyond its `capacity` of nodes it raises `DDMemoryError`."""

    def __init__(self, atoms: Sequence[str], capacity: int) -> None:
        self.atoms = atoms
        size_stack(len(atoms))
        self._manager = BCDDManager(capacity, _CACHE_ENTRIES, 1)
        self._manager.add_vars(len(atoms))
        self.true, self.false = self._manager.true(), self._manager.false()
        self._known = {atom(name): self._manager.var(level) for level, name in enumerate(atoms)}

    def of(self, formula: Formula) -> Function:
        known = self._known
        for node in () if formula in known else postorder(formula, lambda n: [a for a in n.args if a not in known]):
            parts = [known[operand] for operand in node.args]
            match node.op:
                case "and" | "true":
                    known[node] = self.all(parts)
                case "or" | "false":
                    known[node] = ~self.all(~part for part in parts)
                case "not":
                    known[node] = ~parts[0]
                case "implies":
                    known[node] = parts[0].imp(parts[1])
                case "iff":
                    known[node] = parts[0].equiv(parts[1])
                case "xor":
                    known[node] = parts[0] ^ parts[1]
                case unknown:
                    raise UnknownConnectiveError(unknown)
        return known[formula]

    def all(self, parts: Iterable[Function]) -> Function:
        result = self.true
        for part in reversed(list(parts)):
            result &= part
        return result

    def of_literal(self, literal: int) -> Function:
        return self._manager.var(literal - 1) if literal > 0 else self._manager.not_var(-literal - 1)

    def of_cube(self, cube: Cube) -> Function:
        return self.all(map(self.of_literal, cube))

    def literal(self, literal: int) -> Formula:
        return atom(self.atoms[literal - 1]) if literal > 0 else ~atom(self.atoms[-literal - 1])

    def essential(self, function: Function) -> list[str]:
        """The atoms on which it depends."""
        nodes = postorder(function, lambda node: node.cofactors() or ())
        levels = {node.node_var() for node in nodes}
        return [name for level, name in enumerate(self.atoms) if level in levels]


def split(function: Function, level: int) -> tuple[Function, Function]:
    """What it is if the atom at this level is true, and if it is false. No atom of it may be above that level."""
    branches = function.cofactors() if function.node_var() == level else None
    return branches or (function, function)


@cache
def _level(atoms: int, occurrences: int) -> dict[int, _Recipe]:
    """The functions that need exactly this many occurrences, by their truth tables. A negation costs none."""
    ones = (1 << (1 << atoms)) - 1
    found: dict[int, _Recipe] = {}
    if occurrences == 1:
        for number, column in enumerate(table_columns(atoms)):
            found |= {column: ("atom", number, 0), ones ^ column: ("not", number, 0)}
        return found
    known = {0, ones}.union(*(_level(atoms, fewer) for fewer in range(1, occurrences)))
    halves = [(_level(atoms, left), _level(atoms, occurrences - left)) for left in range(1, occurrences // 2 + 1)]
    for op in ("and", "xor"):
        for lefts, rights in halves:
            for left in lefts:
                for right in rights:
                    if (table := left & right if op == "and" else left ^ right) not in known:
                        known.update((table, ones ^ table))
                        found[table] = ("and" if op == "and" else "xor", left, right)
                        found[ones ^ table] = ("or", ones ^ left, ones ^ right) if op == "and" else ("iff", left, right)
    return found


def find_smallest(table: int, atoms: Sequence[str], most: int) -> Formula | None:
    """A shortest formula for a function that is no constant. None if it needs more than `most` or `MAX_OCCURRENCES`."""
    for occurrences in range(1, min(most, MAX_OCCURRENCES) + 1):
        if recipe := _level(len(atoms), occurrences).get(table):
            op, left, right = recipe
            if op in ("atom", "not"):
                return atom(atoms[left]) if op == "atom" else ~atom(atoms[left])
            return make(
                op, tuple(part for side in (left, right) if (part := find_smallest(side, atoms, most)) is not None)
            )
    return None
