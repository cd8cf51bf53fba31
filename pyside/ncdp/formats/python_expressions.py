"""Boolean expressions of Python, by Python's own parser. Nothing is evaluated.

`~` is not and `>>` is implies, as in SymPy. A comparison orders the truth values, so `p <= q` is `p => q`.
"""

import ast
import warnings
from collections.abc import Callable
from itertools import pairwise

from ncdp.formats.connectives import FUNCTIONS, apply_function
from ncdp.formats.source import Source
from ncdp_translations.formula import Formula, atom, conjunction, constant, iff, implies, junction, xor
from ncdp_translations.graph import Nested, run_nested

PYTHON_WORDS = frozenset({"not", "and", "or"})
PYTHON_SIGNS = frozenset({"&", "|", "^", ">>", "<<", "==", "!=", "<=", ">="})
"""The binary ones. Each binds more tightly than any of the words."""
_BINARY: dict[type, Callable[[Formula, Formula], Formula]] = {
    **dict.fromkeys((ast.BitXor, ast.NotEq, ast.IsNot), xor),
    **dict.fromkeys((ast.Eq, ast.Is), iff),
    **dict.fromkeys((ast.RShift, ast.LtE), implies),
    **dict.fromkeys((ast.LShift, ast.GtE), lambda left, right: implies(right, left)),
    ast.Lt: lambda left, right: ~left & right,
    ast.Gt: lambda left, right: left & ~right,
}


def python_formula(text: str) -> Formula | None:
    """The formula of a Boolean expression, or None for any other text.

    Raises `RecursionError` if it is too deep for Python.
    """
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(text.strip(), mode="eval")
        return run_nested(_formula(tree.body))
    except (SyntaxError, ValueError):
        return None
    except MemoryError:  # that is how the parser reports its own stack's end
        raise RecursionError from None


def read_python(source: Source) -> Formula:
    """The formula of a Python expression. Raises `ParseError`."""
    start = len(source.text) - len(source.text.lstrip())
    try:
        formula = python_formula(source.text)
    except RecursionError:
        raise source.error(start, "this nests too deeply for Python's parser: write it in infix notation") from None
    if formula is None:
        raise source.error(start, "this is no Boolean expression of Python: for arrows, leave out --notation python")
    return formula


def _formula(node: ast.expr) -> Nested[Formula]:
    """The formula of a node of Python's syntax tree. Raises `ValueError` for what is not Boolean."""
    if (leaf := _leaf(node)) is not None:
        return leaf
    parts: list[Formula] = []
    for operand in _operands(node):
        parts.append((yield _formula(operand)))
    match node:
        case ast.UnaryOp(op=ast.Not() | ast.Invert()):
            return ~parts[0]
        case ast.BoolOp(op=op) | ast.BinOp(op=ast.BitAnd() | ast.BitOr() as op):
            return junction("and" if isinstance(op, ast.And | ast.BitAnd) else "or", parts)
        case ast.BinOp(op=op) if type(op) in _BINARY:
            return _BINARY[type(op)](*parts)
        case ast.Compare(ops=ops) if all(type(op) in _BINARY for op in ops):
            return conjunction(_BINARY[type(op)](*pair) for op, pair in zip(ops, pairwise(parts), strict=True))
        case ast.IfExp():
            return apply_function(Source("", ""), "ite(", 0, parts)
        case ast.Call(func=ast.Name(id=name), keywords=[]) if parts and name.lower() in FUNCTIONS:
            return apply_function(Source("", ""), f"{name}(", 0, parts)
    raise ValueError


def _leaf(node: ast.expr) -> Formula | None:
    match node:
        case ast.Constant(value=int(value)) if value in (0, 1):
            return constant(bool(value))
        case ast.Name(id=name) if name.lower() in ("true", "false"):
            return constant(name.lower() == "true")
        case ast.Name(id=name) | ast.Constant(value=str(name)):
            return atom(name)
        case ast.Call(func=ast.Name(id="Symbol"), args=[ast.Constant(value=str(name))], keywords=[]):
            return atom(name)
        case ast.Subscript() if _is_indexed_name(node):
            return atom(ast.unparse(node).replace(" ", ""))
    return None


def _is_indexed_name(node: ast.expr) -> bool:
    """Whether this is a name such as PyEDA's `m[1, 2]`, and no call such as Mathematica's `Or[p, q]`."""
    while isinstance(node, ast.Subscript):
        indices = node.slice.elts if isinstance(node.slice, ast.Tuple) else [node.slice]
        if not all(isinstance(index, ast.Name | ast.Constant) for index in indices):
            return False
        node = node.value
    return isinstance(node, ast.Name) and node.id.lower() not in FUNCTIONS


def _operands(node: ast.expr) -> list[ast.expr]:
    """The operands of a chain such as `a | b | c`.

    A left operand that starts later than the whole stands in brackets.
    """
    if isinstance(node, ast.Call):
        return node.args
    if not (isinstance(node, ast.BinOp) and isinstance(node.op, ast.BitAnd | ast.BitOr)):
        return [child for child in ast.iter_child_nodes(node) if isinstance(child, ast.expr)]
    start, kind, later = (node.lineno, node.col_offset), type(node.op), []
    while isinstance(node, ast.BinOp) and type(node.op) is kind and (node.lineno, node.col_offset) == start:
        later.append(node.right)
        node = node.left
    return [node, *reversed(later)]
