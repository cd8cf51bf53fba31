"""A pattern is a formula whose atoms are names: a capital stands for any formula, and a small letter for an atom."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import count

from ncdp_translations.formula import Formula, Op, atom, make, rebuilt, subformulas, substitute

Bindings = Mapping[Formula, Formula]
ARITIES: dict[Op, int] = {"true": 0, "false": 0, "not": 1, "and": 2, "or": 2, "implies": 2, "iff": 2, "xor": 2}
JUNCTIONS = ("and", "or")
_LETTERS = "pqrstuvw"
_SPELLED_GREEK = ("phi", "psi", "chi", "alpha", "beta")


def stands_for_formulas(name: str) -> bool:
    """A capital does, and so do the Greek letters that books keep for formulas."""
    return name[0].isupper() or name[0] in "φϕψχαβ" or name.rstrip("_0123456789'") in _SPELLED_GREEK


def is_letter(pattern: Formula) -> bool:
    return pattern.op == "atom" and not stands_for_formulas(pattern.name)


def is_capital(pattern: Formula) -> bool:
    return pattern.op == "atom" and stands_for_formulas(pattern.name)


def names_in(patterns: Iterable[Formula]) -> list[Formula]:
    return list(dict.fromkeys(atom(name) for pattern in patterns for name in pattern.atoms))


def spare_atoms(taken: Iterable[str] = ()) -> Iterator[Formula]:
    names, taken = (f"{letter}{suffix or ''}" for suffix in count() for letter in _LETTERS), set(taken)
    return (atom(name) for name in names if name not in taken)


def with_atoms(*patterns: Formula) -> list[Formula]:
    """The instance in which each capital is an atom of its own."""
    names = names_in(patterns)
    atoms = dict(zip(filter(is_capital, names), spare_atoms(name.name for name in names), strict=False))
    return [substitute(pattern, atoms) for pattern in patterns]


def in_pairs(formula: Formula) -> Formula:
    """`a & b & c` is `a & (b & c)`."""
    made: dict[Formula, Formula] = {}
    for node in subformulas(formula):
        made[node] = made[node.args[-1]] if len(node.args) > 1 else rebuilt(node, made)
        for operand in reversed(node.args[:-1]):
            made[node] = make(node.op, (made[operand], made[node]))
    return made[formula]


def in_chains(formula: Formula) -> Formula:
    """`a & (b & c)` is `a & b & c`."""
    order = subformulas(formula)
    heads = {formula} | {
        operand
        for node in order
        for place, operand in enumerate(node.args)
        if not (place == len(node.args) - 1 and node.op == operand.op and node.op in JUNCTIONS)
    }
    made: dict[Formula, Formula] = {}
    for node in filter(heads.__contains__, order):
        operands = list(node.args)
        while node.op in JUNCTIONS and operands[-1].op == node.op:
            operands[-1:] = operands[-1].args
        made[node] = make(node.op, tuple(made[operand] for operand in operands)) if operands else node
    return made[formula]


def matched(pattern: Formula, formula: Formula, bindings: Bindings, are_atoms: bool = True) -> Bindings | None:
    """The bindings, extended so that the pattern becomes the formula, whose names `are_atoms` or else a pattern's."""
    if pattern.op == "atom":
        fits = is_capital(pattern) or (formula.op == "atom" and (are_atoms or is_letter(formula)))
        return {**bindings, pattern: formula} if fits and bindings.get(pattern, formula) is formula else None
    found: Bindings | None = bindings if pattern.op == formula.op else None
    for part, operand in zip(pattern.args, formula.args, strict=False):
        found = None if found is None else matched(part, operand, found, are_atoms)
    return found


def depth_of(pattern: Formula) -> int:
    """How many connectives are nested in it."""
    return (pattern.op != "atom") + max(map(depth_of, pattern.args), default=0)
