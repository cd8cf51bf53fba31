"""How large a formula is, and the ways in which it may become smaller."""

from collections.abc import Callable
from functools import partial
from itertools import permutations
from random import Random

from ncdp.samples import small
from ncdp.samples.languages import Drawer
from ncdp.samples.mutations import equivalent_variant, near_miss, renamed_variant
from ncdp.samples.shrinking import Builders, Passes
from ncdp_translations.formula import (
    FALSE,
    TRUE,
    Formula,
    apply_sign,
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
from ncdp_translations.language import USUAL, Language, is_sequent, make_sequent, sides_of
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


def _plan_replacement(formula: Formula, old: Formula, new: Formula) -> Callable[[], Formula]:
    return lambda: substitute(formula, {old: new})


def _plan_removal(formula: Formula, node: Formula, start: int, stop: int) -> Callable[[], Formula]:
    return lambda: substitute(formula, {node: junction(node.op, node.args[:start] + node.args[stop:])})


def _drop_operands(formula: Formula) -> Builders[Formula]:
    """Drop operands of each conjunction and disjunction: halves, then quarters, and so on."""
    for node in reversed(subformulas(formula)):
        length = len(node.args) // 2 if node.op in DUAL else 0
        while length:
            yield from (
                _plan_removal(formula, node, start, start + length) for start in range(0, len(node.args), length)
            )
            length //= 2


def _replace_parts(formula: Formula) -> Builders[Formula]:
    order = subformulas(formula)
    few = [node for node in order if node.name][: _FEW_ATOMS if len(order) < _SMALL else 0]
    for node in reversed(order):
        if node.args:
            others = (*node.args, *map(complement, node.args), TRUE, FALSE, *few, *map(complement, few))
            yield from (_plan_replacement(formula, node, other) for other in others)


def _fix_atoms(formula: Formula) -> Builders[Formula]:
    """Give an atom a value, with and without the normal form, which does what a prover's first steps would do."""

    def normal(values: dict[str, bool]) -> Callable[[], Formula]:
        return lambda: nnf(fixed) if tree_size(fixed := push_negations(formula, values)) < 10_000 else fixed

    yield normal({})
    for name in formula.atoms:
        for value in (False, True):
            yield normal({name: value})
            yield _plan_replacement(formula, atom(name), TRUE if value else FALSE)


def _merge_atoms(formula: Formula) -> Builders[Formula]:
    atoms = [atom(name) for name in formula.atoms]
    for old, new in permutations(atoms if len(atoms) <= 2 * _FEW_ATOMS else (), 2):
        yield from (_plan_replacement(formula, old, literal) for literal in (new, ~new))


def _make_two_moves(formula: Formula) -> Builders[Formula]:
    """Change one occurrence of a literal and then drop an operand, which may lead out of a local minimum."""
    if measure(formula)[1] > _SMALL:
        return
    literals = [literal for name in formula.atoms[:4] for literal in (atom(name), ~atom(name))]
    for node in subformulas(formula):
        for index, operand in enumerate(node.args if not is_literal(node) else ()):
            for literal in literals if is_literal(operand) else ():
                changed = make(node.op, (*node.args[:index], literal, *node.args[index + 1 :]))
                yield from _drop_operands(substitute(formula, {node: changed}))


def _fresh(like: Formula, most: int, rng: Random) -> Formula:
    return small.case(rng, rng.randrange(_SMALL_CASES))[1]


def _mutate(formula: Formula, rng: Random) -> Formula:
    """The formula with one random change, and perhaps one step of a pass."""
    changed = rng.choice((near_miss, renamed_variant, lambda rng, old: equivalent_variant(rng, old, 1)))(rng, formula)
    reductions = list(_replace_parts(changed))
    return rng.choice(reductions)() if reductions and rng.random() < 0.5 else changed


FORMULA_PASSES = Passes(
    measure,
    (_drop_operands, _replace_parts, _fix_atoms, _merge_atoms),
    _fresh,
    _mutate,
    (_make_two_moves,),
)


def passes_for(language: Language) -> Passes[Formula]:
    """The passes whose candidates keep to this language."""
    if language == USUAL:
        return FORMULA_PASSES

    def draw_fresh(like: Formula, most: int, rng: Random) -> Formula:
        return Drawer(language, rng, rng.randint(1, 3)).draw_law()

    def mutate(formula: Formula, rng: Random) -> Formula:
        return Drawer(language, rng, 3).change_part(formula)

    return Passes(measure, (_drop_operands, partial(_simplify_parts, language)), draw_fresh, mutate)


def _simplify_parts(language: Language, formula: Formula) -> Builders[Formula]:
    """Drop a formula of a sequent. Or put an operand, an atom or a constant for a part, everywhere or in one place."""
    left, _ = sides_of(formula)
    for place in range(len(formula.args)) if is_sequent(formula) and len(formula.args) > 1 else ():
        kept = [*formula.args[:place], *formula.args[place + 1 :]]
        count = len(left) - (place < len(left))
        yield partial(make_sequent, kept[:count], kept[count:])
    order = subformulas(formula)
    leaves = [
        *map(atom, formula.atoms[:_FEW_ATOMS]),
        *(apply_sign(op, ()) for op, n in language.arities.items() if not n),
    ]
    for node in reversed(order[: len(order) - is_sequent(formula)]):
        yield from (_plan_replacement(formula, node, other) for other in (*node.args, *leaves))
    for node in reversed(order):
        for place, operand in enumerate(node.args):
            for other in (*operand.args, *leaves):
                changed = apply_sign(node.op, (*node.args[:place], other, *node.args[place + 1 :]))
                yield _plan_replacement(formula, node, changed)
