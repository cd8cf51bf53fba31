"""How large a formula is, and the ways in which it may become smaller."""

from collections.abc import Callable
from itertools import permutations
from random import Random

from ncdp.samples import small
from ncdp.samples.mutations import equivalent_variant, near_miss, renamed_variant
from ncdp.samples.shrinking import Builders, Passes
from ncdp_translations.formula import (
    FALSE,
    TRUE,
    Formula,
    atom,
    complement,
    is_literal,
    junction,
    make,
    subformulas,
    substitute,
    tree_size,
)
from ncdp_translations.graph import SATURATED
from ncdp_translations.nnf import DUAL, nnf, push_negations

_FEW_ATOMS = 8
_SMALL = 60
_SMALL_CASES = 3_000


def measure(formula: Formula) -> tuple[int, int, int]:
    """Atom occurrences, then nodes, then distinct atoms."""
    order = subformulas(formula)
    occurrences: dict[Formula, int] = {}
    nodes: dict[Formula, int] = {}
    for node in order:
        occurrences[node] = min(bool(node.name) + sum(map(occurrences.__getitem__, node.args)), SATURATED)
        nodes[node] = min(1 + sum(map(nodes.__getitem__, node.args)), SATURATED)
    return occurrences[formula], nodes[formula], sum(bool(node.name) for node in order)


def _replacing(formula: Formula, old: Formula, new: Formula) -> Callable[[], Formula]:
    return lambda: substitute(formula, {old: new})


def _dropping(formula: Formula, node: Formula, start: int, stop: int) -> Callable[[], Formula]:
    return lambda: substitute(formula, {node: junction(node.op, node.args[:start] + node.args[stop:])})


def _without_operands(formula: Formula) -> Builders[Formula]:
    """Halves, then quarters, and so on."""
    for node in reversed(subformulas(formula)):
        length = len(node.args) // 2 if node.op in DUAL else 0
        while length:
            yield from (_dropping(formula, node, start, start + length) for start in range(0, len(node.args), length))
            length //= 2


def _with_parts_replaced(formula: Formula) -> Builders[Formula]:
    order = subformulas(formula)
    few = [node for node in order if node.name][: _FEW_ATOMS if len(order) < _SMALL else 0]
    for node in reversed(order):
        if node.args:
            others = (*node.args, *map(complement, node.args), TRUE, FALSE, *few, *map(complement, few))
            yield from (_replacing(formula, node, other) for other in others)


def _with_atoms_fixed(formula: Formula) -> Builders[Formula]:
    """The normal form does what a prover's first steps would do."""

    def normal(values: dict[str, bool]) -> Callable[[], Formula]:
        return lambda: nnf(fixed) if tree_size(fixed := push_negations(formula, values)) < 10_000 else fixed

    yield normal({})
    for name in formula.atoms:
        for value in (False, True):
            yield normal({name: value})
            yield _replacing(formula, atom(name), TRUE if value else FALSE)


def _with_atoms_merged(formula: Formula) -> Builders[Formula]:
    atoms = [atom(name) for name in formula.atoms]
    for old, new in permutations(atoms if len(atoms) <= 2 * _FEW_ATOMS else (), 2):
        yield from (_replacing(formula, old, literal) for literal in (new, ~new))


def _in_two_moves(formula: Formula) -> Builders[Formula]:
    """Out of a local minimum: change one occurrence of a literal, then drop an operand."""
    if measure(formula)[1] > _SMALL:
        return
    literals = [literal for name in formula.atoms[:4] for literal in (atom(name), ~atom(name))]
    for node in subformulas(formula):
        for index, operand in enumerate(node.args if not is_literal(node) else ()):
            for literal in literals if is_literal(operand) else ():
                changed = make(node.op, (*node.args[:index], literal, *node.args[index + 1 :]))
                yield from _without_operands(substitute(formula, {node: changed}))


def _fresh(like: Formula, most: int, rng: Random) -> Formula:
    return small.case(rng, rng.randrange(_SMALL_CASES))[1]


def _mutated(formula: Formula, rng: Random) -> Formula:
    """With one change, and perhaps one step of a pass."""
    changed = rng.choice((near_miss, renamed_variant, lambda rng, old: equivalent_variant(rng, old, 1)))(rng, formula)
    reductions = list(_with_parts_replaced(changed))
    return rng.choice(reductions)() if reductions and rng.random() < 0.5 else changed


FORMULA_PASSES = Passes(
    measure,
    (_without_operands, _with_parts_replaced, _with_atoms_fixed, _with_atoms_merged),
    _fresh,
    _mutated,
    (_in_two_moves,),
)
