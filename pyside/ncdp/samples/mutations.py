"""Random changes to a formula: those that keep its meaning, and those that narrowly miss it."""

from collections.abc import Callable
from random import Random

from ncdp_translations.formula import (
    Formula,
    Op,
    atom,
    complement,
    iff,
    implies,
    junction,
    make,
    rebuild,
    subformulas,
    substitute,
)
from ncdp_translations.nnf import DUAL

BINARY: tuple[Op, ...] = ("and", "or", "implies", "iff", "xor")


def _change_nodes(formula: Formula, chosen: set[Formula], change: Callable[[Formula], Formula]) -> Formula:
    new: dict[Formula, Formula] = {}
    for node in subformulas(formula):
        new[node] = change(rebuild(node, new)) if node in chosen else rebuild(node, new)
    return new[formula]


def equivalent_variant(rng: Random, formula: Formula, changes: int) -> Formula:
    """Apply the laws of Boolean algebra at random places."""
    nodes = subformulas(formula)
    atoms = [node for node in nodes if node.name] or [atom("p")]
    compound = [node for node in nodes if len(node.args) > 1] or nodes
    chosen = set(rng.sample(compound, min(changes, len(compound))))
    return _change_nodes(formula, chosen, lambda node: rng.choice(_restatements(rng, node, rng.choice(atoms))))


def _restatements(rng: Random, node: Formula, p: Formula) -> list[Formula]:
    op = node.op
    if op in DUAL:
        first, *others = args = rng.sample(node.args, len(node.args))
        rest = junction(op, others)
        found = [make(op, tuple(args)), ~make(DUAL[op], tuple(map(complement, args)))]
        found.append(implies(complement(first), rest) if op == "or" else ~implies(first, complement(rest)))
        found.append(make(op, (first, make(DUAL[op], (complement(first), rest)))))
        if first.op == DUAL[op]:
            found += [make(first.op, tuple(make(op, (part, rest)) for part in first.args))] * 3
        return found
    if len(node.args) < 2:
        return [~~node, (node & p) | (node & ~p), (node | p) & (node | ~p)]
    a, b = node.args
    if op == "implies":
        return [complement(a) | b, implies(complement(b), complement(a)), ~(a & complement(b))]
    b = b if op == "iff" else complement(b)
    return [iff(b, a), implies(a, b) & implies(b, a), (a & b) | (complement(a) & complement(b))]


def near_miss(rng: Random, formula: Formula) -> Formula:
    """Negate, drop or reconnect one operand."""

    def spoil(node: Formula) -> Formula:
        args = list(node.args)
        index, choice = rng.randrange(len(args)), rng.random()
        if choice < 0.25 and node.op in DUAL:
            return junction(node.op, args[:index] + args[index + 1 :])
        if choice < 0.5 and len(args) == 2:
            return make(rng.choice([op for op in BINARY if op != node.op]), node.args)
        args[index] = complement(args[index])
        return make(node.op, tuple(args))

    compound = [node for node in subformulas(formula) if len(node.args) > 1]
    return _change_nodes(formula, {rng.choice(compound)}, spoil) if compound else complement(formula)


def renamed_variant(rng: Random, formula: Formula) -> Formula:
    """Permute the atoms and negate some, which keeps validity."""
    atoms = [atom(name) for name in formula.atoms]
    images = (image if rng.random() < 0.5 else ~image for image in rng.sample(atoms, len(atoms)))
    return substitute(formula, dict(zip(atoms, images, strict=True)))
