"""A formula as gates.pl takes it, in the even-and-odd literals of `ncdp_translations.literals`."""

from ncdp_translations.formula import Formula
from ncdp_translations.gates import AND, ATOM, TRUE, Gates
from ncdp_translations.literals import even, is_odd, opposite, variable_of
from ncdp_translations.nnf import push_negations, require_tree
from ncdp_translations.ordering import atom_order, conjuncts, neighbours, sweep, widest_front

_MAX_UNSHARED_NODES = 2_000_000
_FEW_ATOMS = 12
"""So few are decided within the first turn of the search."""
_FALSE_LITERAL, _TRUE_LITERAL = 0, 1


class Numbered:
    """A formula as numbered gates. The atoms of `names` are the variables from 1 on, and the gates follow them."""

    def __init__(self, formula: Formula, without: tuple[str, ...]) -> None:
        if "sharing" in without:
            require_tree(push_negations(formula), _MAX_UNSHARED_NODES, "without sharing, the matrix")
        gates = self._gates = Gates()
        root = gates.root_of(formula)
        below = [number for number in gates.below(root) if number != TRUE]
        atoms = [number for number in below if gates.gates[number].kind == ATOM]
        atoms = sorted(atoms) if "ordering" in without or not atoms else atom_order(gates, root)
        self.names = [gates.gates[number].name for number in atoms]
        self._literals = {TRUE: _TRUE_LITERAL, -TRUE: _FALSE_LITERAL}
        for variable, number in enumerate(atoms, 1):
            self._literals |= {number: even(variable), -number: opposite(even(variable))}
        self._bodies: list[str] = []
        is_swept = len(atoms) > _FEW_ATOMS and "sweep" not in without
        graph = is_swept and neighbours(gates, conjuncts(gates, -root))
        order = sweep(graph) if graph else []
        is_narrow = bool(graph) and widest_front(graph or {}, order) <= len(order) / 2
        self.sweep = [self._literals[number] for number in order] if is_narrow else []
        """The order of that strategy. Where no front is short, it is empty, and the atoms' own stands in."""
        self._root = self._number_unshared(root) if "sharing" in without else self._number_shared(below, root)

    def _next_number(self) -> int:
        return even(len(self.names) + len(self._bodies) + 1)

    def _add(self, kind: str, operands: list[int]) -> int:
        """The literal of a new gate. An equivalence passes the signs of its operands up."""
        number = self._next_number()
        if kind == AND:
            self._bodies.append(f"gate({number},and({operands}))")
            return number
        left, right = operands
        self._bodies.append(f"gate({number},iff({even(variable_of(left))},{even(variable_of(right))}))")
        return number if is_odd(left) == is_odd(right) else opposite(number)

    def _number_shared(self, below: list[int], root: int) -> int:
        """Number the gates by height and then by their operands, so that the order of the atoms decides all."""
        gates, literals = self._gates.gates, self._literals
        heights: dict[int, int] = {}
        levels: dict[int, list[int]] = {}
        for number in below:
            heights[number] = max((heights[abs(operand)] + 1 for operand in gates[number].operands), default=0)
            levels.setdefault(heights[number], []).append(number)
        for height in range(1, len(levels)):
            for operands, number in sorted(
                (sorted(map(literals.__getitem__, gates[n].operands)), n) for n in levels[height]
            ):
                literals[number] = self._add(gates[number].kind, operands)
                literals[-number] = opposite(literals[number])
        return literals[root]

    def _number_unshared(self, root: int) -> int:
        made: list[int] = []
        stack = [(root, False)]
        while stack:
            literal, is_ready = stack.pop()
            kind, operands, _ = self._gates.gates[abs(literal)]
            if not operands:
                made.append(self._literals[literal])
            elif is_ready:
                gate = self._add(kind, sorted(made[-len(operands) :]))
                made[-len(operands) :] = [gate if literal > 0 else opposite(gate)]
            else:
                stack += [(literal, True), *((operand, False) for operand in operands)]
        return made[0]

    def term(self) -> str:
        atoms = [even(variable) for variable in range(1, len(self.names) + 1)]
        return f"matrix({self._next_number()},{atoms},[{','.join(self._bodies)}],{self._root})"

    def assignment(self, literals: list[int]) -> dict[str, bool]:
        """The assignment that makes these literals of atoms true."""
        return {self.names[variable_of(literal) - 1]: not is_odd(literal) for literal in literals}
