"""Immutable, shared formulas.

Equal formulas are one object, so `is`, `==` and hashing take constant time, and a formula is a graph
that may be exponentially smaller than its tree. `and` and `or` have two or more operands; `implies`,
`iff` and `xor` have two. The constructors never simplify.

A logic may declare further connectives. `Op` does not list them, so code that goes by `op` must either raise on an
unknown one, or call `require_usual_connectives` first.
"""

from __future__ import annotations

import html
import os
import sys
import threading
import weakref
from collections.abc import Callable, Iterable, Mapping
from operator import attrgetter
from typing import Any, Final, Literal, NoReturn, TypeVar, cast, get_args

from ncdp_translations.graph import SATURATED, TooLargeError, approximately, render
from ncdp_translations.spelling import SYMBOLS, mathml_pieces, pieces

Op = Literal["atom", "true", "false", "not", "and", "or", "implies", "iff", "xor"]
MAX_WRITTEN_NODES = 20_000_000
Value = TypeVar("Value")
Flat = list[str | tuple[str, tuple[int, ...]]]
"""A formula without nesting: atom names and (connective, earlier positions), the root last."""
ARITIES: dict[str, int] = {"true": 0, "false": 0, "not": 1, "and": 2, "or": 2, "implies": 2, "iff": 2, "xor": 2}

_MAX_MATHML_NODES = 120
"""A larger formula is shown as text in a notebook, since a browser breaks no line of mathematics."""
_MAX_SHOWN_CHARACTERS, _MAX_SHOWN_ATOMS = 5_000, 300


class UnknownConnectiveError(ValueError):
    """A formula has a connective to which this evaluator or translation gives no meaning."""

    def __init__(self, sign: str) -> None:
        super().__init__(f"the connective '{sign}' has no meaning here: it belongs to another logic")


class Formula:
    """A propositional formula. Combine formulas with `~`, `&`, `|`, `^` (xor), `>>` (implies) and `iff`.

    `op` is the connective, `args` the operands, and `name` an atom's name.
    """

    __slots__ = ("__weakref__", "_atoms", "_below", "args", "name", "op")
    op: Op
    args: tuple[Formula, ...]
    name: str
    _atoms: tuple[str, ...]
    _below: tuple[Formula, ...]

    def __init__(self) -> None:
        raise TypeError("make formulas with ncdp.parse or ncdp.atom")

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("formulas are immutable")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("formulas are immutable")

    def __invert__(self) -> Formula:
        return make("not", (self,))

    def __and__(self, other: Formula) -> Formula:
        return make("and", (self, other)) if isinstance(other, Formula) else NotImplemented

    def __or__(self, other: Formula) -> Formula:
        return make("or", (self, other)) if isinstance(other, Formula) else NotImplemented

    def __rshift__(self, other: Formula) -> Formula:
        return implies(self, other) if isinstance(other, Formula) else NotImplemented

    def __xor__(self, other: Formula) -> Formula:
        return xor(self, other) if isinstance(other, Formula) else NotImplemented

    def iff(self, other: Formula) -> Formula:
        """The equivalence `self <=> other`."""
        return iff(self, _require_formula(other))

    def xor(self, other: Formula) -> Formula:
        """The same as `self ^ other`."""
        return xor(self, _require_formula(other))

    def substitute(self, replacements: Mapping[Any, Formula | bool]) -> Formula:
        """Replace atoms, given by their names, or subformulas, all at once. True and False are the constants."""
        old = (atom(key) if isinstance(key, str) else _require_formula(key) for key in replacements)
        new = (
            constant(value) if isinstance(value, bool) else _require_formula(value) for value in replacements.values()
        )
        return substitute(self, dict(zip(old, new, strict=True)))

    def fold(self, build: Mapping[str, Callable[..., Value]] | Callable[[Formula, list[Value]], Value]) -> Value:
        """Build a value from the leaves up: once for each distinct subformula, and without recursion.

        `build` has a function for each `op`. That for "atom" gets the name, and the others get the operands' values.
        Or it is one function, which gets a subformula and the list of its operands' values.
        """
        values: dict[Formula, Value] = {}
        for node in subformulas(self):
            parts = [values[operand] for operand in node.args]
            if callable(build):
                values[node] = build(node, parts)
            elif node.op not in build:
                raise ValueError(f"the fold has no function for '{node.op}'")
            else:
                values[node] = build[node.op](node.name) if node.op == "atom" else build[node.op](*parts)
        return values[self]

    def __bool__(self) -> NoReturn:
        raise TypeError("a formula has no truth value: write ~, & and | instead of not, and, or")

    def __str__(self) -> str:
        require_writable(self)
        return render(self, pieces)

    def __repr__(self) -> str:
        return f"<Formula {render(self, pieces, 200)}>"

    def _repr_html_(self) -> str:
        if tree_size(self) <= _MAX_MATHML_NODES:
            return f"<math>{render(self, mathml_pieces)}</math>"
        return f"<code>{html.escape(render(self, lambda node: pieces(node, SYMBOLS), _MAX_SHOWN_CHARACTERS))}</code>"

    def _repr_latex_(self) -> str:
        from ncdp_translations.latex import math  # a worker never needs it

        return f"${math(self, _MAX_SHOWN_ATOMS)}$"

    def __reduce__(self) -> tuple[object, tuple[Flat]]:
        return from_flat, (to_flat(self),)

    @property
    def atoms(self) -> tuple[str, ...]:
        """The atoms' names, in order of first occurrence."""
        try:
            return self._atoms
        except AttributeError:
            _set_atoms(self, tuple([node.name for node in subformulas(self) if node.name]))
            return self._atoms


def _require_formula(value: object) -> Formula:
    if not isinstance(value, Formula):
        raise TypeError(f"expected a Formula, not {type(value).__name__}")
    return value


class _Entry(weakref.ref[Formula]):
    """A weak reference that knows its key. A `WeakValueDictionary` would do, but takes twice as long to fill."""

    __slots__ = ("key",)
    key: object


_Table = dict[object, _Entry]
_creation = threading.RLock()
# A child that is forked while another thread holds the lock would wait for it for ever.
os.register_at_fork(before=_creation.acquire, after_in_parent=_creation.release, after_in_child=_creation.release)
_set_op, _set_args, _set_name = (vars(Formula)[slot].__set__ for slot in ("op", "args", "name"))
_set_atoms, _set_below = (vars(Formula)[slot].__set__ for slot in ("_atoms", "_below"))
_REMEMBERED_ORDERS = range(8, 400)
"""A formula with so many subformulas keeps their order. A fuzzed case is traversed about ten times."""
operands = attrgetter("args")


def _new_table(lock: threading.RLock = _creation) -> tuple[_Table, Callable[[_Entry], None]]:
    """One connective's formulas by their operands or name, and what removes a formula that has died."""
    table: _Table = {}

    def forget(entry: _Entry, is_finalizing: Callable[[], bool] = sys.is_finalizing) -> None:
        if is_finalizing():  # a daemon thread may have been stopped with the lock in hand
            return
        with lock:
            if table.get(entry.key) is entry:
                del table[entry.key]

    return table, forget


_shared = {op: _new_table() for op in get_args(Op)}
_USUAL_OPS = frozenset(_shared)


def make(op: Op, args: tuple[Formula, ...], name: str = "") -> Formula:
    """The one formula with this connective and these operands."""
    key, (table, forget) = args or name, _shared[op]
    if (entry := table.get(key)) is not None and (known := entry()) is not None:
        return known
    node = object.__new__(Formula)
    _set_op(node, op)
    _set_args(node, args)
    _set_name(node, name)
    entry = _Entry(node, forget)
    entry.key = key
    with _creation:
        if (known := table.setdefault(key, entry)()) is None:
            table[key] = entry
    return node if known is None else known  # another thread may have been faster


def apply_sign(sign: str, args: tuple[Formula, ...]) -> Formula:
    """The formula with a connective that a logic declares. Its `op` is the connective's sign."""
    op = cast(Op, sign)
    if op not in _shared:
        _shared.setdefault(op, _new_table())
    return make(op, args)


def is_own_connective(sign: str) -> bool:
    """Whether some logic has declared this sign in this process."""
    return sign in _shared and sign not in _USUAL_OPS


def require_usual_connectives(formula: Formula) -> None:
    """Raise if the formula has a connective that only some logic knows."""
    if len(_shared) > len(_USUAL_OPS):  # otherwise this process has never made such a formula
        for node in subformulas(formula):
            if node.op not in _USUAL_OPS:
                raise UnknownConnectiveError(node.op)


TRUE: Final = make("true", ())
FALSE: Final = make("false", ())


def atom(name: str) -> Formula:
    """The atom with this name, which may be any text on one line."""
    if not isinstance(name, str) or not name or "\n" in name or "\r" in name:
        raise ValueError(f"an atom's name is a line of text that is not empty, not {name!r}")
    return make("atom", (), name)


def constant(value: bool) -> Formula:
    return TRUE if value else FALSE


def junction(op: Op, parts: Iterable[Formula]) -> Formula:
    """The conjunction or disjunction of any number of formulas."""
    args = tuple(parts)
    if len(args) > 1:
        return make(op, args)
    return args[0] if args else constant(op == "and")


def conjunction(parts: Iterable[Formula]) -> Formula:
    return junction("and", parts)


def disjunction(parts: Iterable[Formula]) -> Formula:
    return junction("or", parts)


def implies(premise: Formula, conclusion: Formula) -> Formula:
    return make("implies", (premise, conclusion))


def iff(left: Formula, right: Formula) -> Formula:
    return make("iff", (left, right))


def xor(left: Formula, right: Formula) -> Formula:
    return make("xor", (left, right))


def complement(formula: Formula) -> Formula:
    """The negation, taking a `~` away rather than adding one."""
    if formula.op in ("true", "false"):
        return constant(formula is FALSE)
    return formula.args[0] if formula.op == "not" else ~formula


def is_literal(formula: Formula) -> bool:
    return formula.op == "atom" or (formula.op == "not" and formula.args[0].op == "atom")


def subformulas(formula: Formula) -> list[Formula]:
    """Each distinct subformula once, operands first. It is `postorder`, spelled out for speed."""
    if below := getattr(formula, "_below", None):
        return [*below, formula]
    order: list[Formula] = []
    seen = {formula}
    stack = [(formula, iter(formula.args))]
    while stack:
        for operand in stack[-1][1]:
            if operand not in seen:
                seen.add(operand)
                if operand.args:
                    stack.append((operand, iter(operand.args)))
                    break
                order.append(operand)
        else:
            order.append(stack.pop()[0])
    return _remember_order(order)


def _remember_order(order: list[Formula]) -> list[Formula]:
    if len(order) in _REMEMBERED_ORDERS:
        _set_below(order[-1], tuple(order[:-1]))  # without the root, which would be a cycle
    return order


def tree_size(formula: Formula) -> int:
    """The number of nodes when nothing is shared, a literal counting as one."""
    size: dict[Formula, int] = {}
    for node in subformulas(formula):
        size[node] = 1 if is_literal(node) else min(1 + sum(map(size.__getitem__, node.args)), SATURATED)
    return size[formula]


def rebuild(node: Formula, images: Mapping[Formula, Formula]) -> Formula:
    """The same connective, on the images of its operands."""
    return make(node.op, tuple(map(images.__getitem__, node.args))) if node.args else node


def substitute(formula: Formula, replacements: Mapping[Formula, Formula]) -> Formula:
    """The formula with every occurrence of the given subformulas replaced."""
    new = dict(replacements)
    for node in subformulas(formula):
        if node not in new:
            new[node] = rebuild(node, new)
    return new[formula]


def to_flat(formula: Formula) -> Flat:
    order = subformulas(formula)
    position = dict(zip(order, range(len(order)), strict=True)).__getitem__
    return [node.name or (node.op, tuple(map(position, node.args))) for node in order]


def from_flat(flat: Flat) -> Formula:
    nodes: list[Formula] = []
    for entry in flat:
        if isinstance(entry, str):
            nodes.append(make("atom", (), entry))
        else:
            build: Callable[..., Formula] = make if entry[0] in _shared else apply_sign
            nodes.append(build(entry[0], tuple(map(nodes.__getitem__, entry[1]))))
    return _remember_order(nodes)[-1]


def require_writable(formula: Formula) -> None:
    """Refuse at once a formula whose shared subformulas would unfold beyond reason."""
    size = tree_size(formula)
    if size > MAX_WRITTEN_NODES:
        raise TooLargeError(
            f"written out, the formula has {approximately(size)} nodes; the limit is {MAX_WRITTEN_NODES:,}"
        )
