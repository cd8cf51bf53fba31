"""What formulas compute, as diagrams: equivalent formulas have the same one."""

from collections.abc import Iterable, Sequence

from oxidd.bcdd import BCDDFunction, BCDDManager

from ncdp.engines.obdd.package import size_stack
from ncdp_translations.formula import Formula, atom
from ncdp_translations.graph import postorder

Function = BCDDFunction
Cube = tuple[int, ...]
"""A conjunction of literals. Literal i is the atom at level i - 1, and -i its negation."""
_CACHE_ENTRIES = 2**14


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
                case _:
                    known[node] = parts[0].equiv(parts[1]) if node.op == "iff" else parts[0] ^ parts[1]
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
