"""What formulas mean. Every countermodel is checked by this module, so it uses no translation."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from ncdp_translations.formula import Formula, UnknownConnectiveError, subformulas

Model = dict[str, bool]


def evaluate(formula: Formula, model: Mapping[str, bool]) -> bool:
    """The formula's value. The model must name each of its atoms."""
    return bool(evaluate_rows(subformulas(formula), model, 1))


def evaluate_rows(order: Sequence[Formula], columns: Mapping[str, int], ones: int) -> int:
    """The value of the last formula of `order`, its `subformulas`, under many assignments at once.

    Bit i of each number belongs to assignment i, and `ones` has all those bits set.
    """
    value: dict[Formula, int] = {}
    extend_rows(value, order, columns, ones)
    return value[order[-1]]


def extend_rows(value: dict[Formula, int], order: Sequence[Formula], columns: Mapping[str, int], ones: int) -> None:
    """Add the values of these formulas, each of whose operands is known already or comes earlier."""
    for node in order:
        op, args = node.op, node.args
        if op == "atom":
            bits = columns[node.name]
        elif op == "not":
            bits = ones ^ value[args[0]]
        elif op in ("and", "true"):
            bits = ones
            for operand in args:
                bits &= value[operand]
        elif op in ("or", "false"):
            bits = 0
            for operand in args:
                bits |= value[operand]
        elif op == "implies":
            bits = (ones ^ value[args[0]]) | value[args[1]]
        elif op == "xor":
            bits = value[args[0]] ^ value[args[1]]
        elif op == "iff":
            bits = ones ^ value[args[0]] ^ value[args[1]]
        else:
            raise UnknownConnectiveError(op)
        value[node] = bits


@cache
def table_columns(count: int) -> tuple[int, ...]:
    """The columns of `count` atoms in a truth table: in row r, atom i has the value of bit i of r."""
    if count == 0:
        return ()
    half = 1 << (count - 1)
    return (*(column | column << half for column in table_columns(count - 1)), ((1 << half) - 1) << half)


def truth_table(formula: Formula, atoms: Sequence[str]) -> int:
    """The formula's column in the truth table over `atoms`."""
    columns = dict(zip(atoms, table_columns(len(atoms)), strict=True))
    return evaluate_rows(subformulas(formula), columns, (1 << (1 << len(atoms))) - 1)


def projected_table(formula: Formula, atoms: Sequence[str]) -> int:
    """The rows over `atoms` that some values of the formula's other atoms extend to a model."""
    hidden = [name for name in formula.atoms if name not in atoms]
    column = truth_table(formula, [*atoms, *hidden])
    for count in reversed(range(len(atoms), len(atoms) + len(hidden))):
        half = 1 << count
        column = column >> half | column & ((1 << half) - 1)
    return column


def first_row(column: int) -> int:
    """The first row in which a column that is not all false is true."""
    return (column & -column).bit_length() - 1


def row_model(row: int, atoms: Sequence[str]) -> Model:
    return {name: bool(row >> index & 1) for index, name in enumerate(atoms)}


@dataclass(frozen=True, repr=False)
class World:
    """One world of a Kripke model. `true` has the atoms that hold here.

    In a tree, `parent` is the number of an earlier world, or None for world 0. Where branches meet again, the world
    stands on each of them, and the later copies are the `same_as` the first.
    On the frame of a modal logic there are no parents, and `sees` has all the worlds that this one sees.
    """

    parent: int | None = None
    true: tuple[str, ...] = ()
    sees: tuple[int, ...] | None = None
    same_as: int | None = None

    def __repr__(self) -> str:
        return f"World({', '.join(f'{name}={value!r}' for name, value in self._list_fields().items())})"

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return {name: list(value) if type(value) is tuple else value for name, value in self._list_fields().items()}

    def _list_fields(self) -> dict[str, Any]:
        parent = {"parent": self.parent} if self.sees is None else {}
        return parent | {name: value for name, value in vars(self).items() if value is not None}


Kripke = tuple[World, ...]
"""A finite Kripke model, whose worlds are numbered from 0."""

Valuation = dict[str, Any]
"""A value for each atom: True or False, or in a many-valued logic the name of one of its values."""


def require_valuation(values: Valuation | None) -> None:
    """Refuse a stored valuation that is damaged."""
    if values and not {*map(type, values.values())} <= {bool, str}:
        raise ValueError("Its assignment has something that is no truth value")


def rename_worlds(model: Iterable[World], names: Mapping[str, str]) -> Kripke:
    """The same model with these new names for its atoms."""
    return tuple(replace(world, true=tuple(names.get(name, name) for name in world.true)) for world in model)
