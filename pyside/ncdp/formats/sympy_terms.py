"""To and from SymPy's Boolean expressions. SymPy is imported only here, and only when it is needed."""

from collections.abc import Callable
from typing import Any

from ncdp.basics.errors import InputError
from ncdp.formats import connectives
from ncdp_translations.formula import (
    FALSE,
    TRUE,
    Formula,
    atom,
    conjunction,
    disjunction,
    implies,
    subformulas,
)
from ncdp_translations.graph import postorder

_CONNECTIVES: dict[str, Callable[[list[Formula]], Formula]] = {
    "BooleanTrue": lambda parts: TRUE,
    "BooleanFalse": lambda parts: FALSE,
    "Not": lambda parts: ~parts[0],
    "And": conjunction,
    "Or": disjunction,
    "Nand": connectives.not_all,
    "Nor": connectives.none,
    "Xor": connectives.odd,
    "Xnor": connectives.even,
    "Implies": lambda parts: implies(*parts),
    "Equivalent": connectives.all_equal,
    "ITE": connectives.if_then_else,
}
_CLASSES = {"not": "Not", "and": "And", "or": "Or", "implies": "Implies", "iff": "Equivalent", "xor": "Xor"}


def _sympy() -> Any:
    try:
        import sympy
    except ImportError:
        raise ImportError("this needs SymPy: install ncdp with its extra 'sympy'") from None
    return sympy


def from_sympy(expression: Any) -> Formula:
    """The formula of a SymPy expression. Raises `InputError` for anything but symbols and Boolean connectives."""
    sympy = _sympy()
    if not isinstance(expression, bool | sympy.Basic):
        raise TypeError(f"expected a SymPy expression, not {type(expression).__name__}")
    root = sympy.sympify(expression)
    symbols: dict[str, Any] = {}
    made: dict[Any, Formula] = {}
    for node in postorder(root, lambda node: node.args if type(node).__name__ in _CONNECTIVES else ()):
        if isinstance(node, sympy.Symbol):
            if symbols.setdefault(node.name, node) != node:
                raise InputError(f"two different symbols are named {node.name}")
            made[node] = atom(node.name)
        elif type(node).__name__ in _CONNECTIVES:
            made[node] = _CONNECTIVES[type(node).__name__]([made[operand] for operand in node.args])
        else:
            raise InputError(f"{node} is outside propositional logic")
    return made[root]


def to_sympy(formula: Formula) -> Any:
    """An equivalent expression. SymPy's constructors sort operands, and simplify a little."""
    sympy = _sympy()
    made: dict[Formula, Any] = {TRUE: sympy.true, FALSE: sympy.false}
    for node in subformulas(formula):
        if node.name:
            made[node] = sympy.Symbol(node.name)
        elif node.args:
            made[node] = getattr(sympy, _CLASSES[node.op])(*(made[operand] for operand in node.args))
    return made[formula]
