"""Instances of a rule, and all small formulas: where counterexamples are looked for."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from ncdp.rules.calculi.patterns import ARITIES, is_letter, spare_atoms
from ncdp.rules.calculi.syntax import Calculus, Rule, Sequent
from ncdp_translations.formula import Formula, Op, implies, make, subformulas, substitute

Values = dict[Formula, Sequence[Formula]]
"""The formulas of each context, and the one of each other name."""


def instance(calculus: Calculus, rule: Rule, values: Values) -> list[Sequent] | None:
    """The conclusion and the premises. None if the rule does not allow these values."""
    known = dict(values)

    def built(*patterns: Formula) -> tuple[Formula, ...]:
        single = {name: formulas[0] for name, formulas in known.items() if name not in rule.contexts}
        each = (known[pattern] if pattern in known else [substitute(pattern, single)] for pattern in patterns)
        return tuple(chain.from_iterable(each))

    def occurs(part: Formula, formulas: Iterable[Formula]) -> bool:
        return any(part in subformulas(formula) for formula in formulas)

    for name, (base, old, new) in rule.substitutions.items():
        known[name] = [calculus.simplified(substitute(each, {built(old)[0]: built(new)[0]})) for each in built(base)]
    sequents = [Sequent(*(built(*side) for side in rule.conclusion))]
    sequents += [Sequent(*(tuple(map(calculus.simplified, built(*side))) for side in each)) for each in rule.premises]
    is_chosen = all(occurs(known[name][0], sequents[0].items) for name in rule.chosen)
    is_absent = not any(occurs(known[letter][0], built(place)) for letter, place in rule.absences)
    return sequents if is_chosen and is_absent else None


def small_values(rule: Rule) -> Iterator[Values]:
    """By rising cost. Each name costs least as an atom of its own, and a context when it is empty."""
    spare = spare_atoms(name.name for name in rule.names)
    own = {name: name if is_letter(name) else next(spare) for name in rule.formulas(rule.names)}
    p, q = [*own.values(), next(spare), next(spare)][:2]
    others = [p, q, ~p, implies(p, p), ~q, p | ~p, implies(p, q), ~implies(p, p)]
    options: list[list[Sequence[Formula]]] = []
    for name in rule.names:
        usual = [own[name]] if name in own else []
        options.append([usual, *([other] for other in others[: 2 if is_letter(name) else None] if [other] != usual)])
    for cost in range(sum(map(len, options)) + 1):
        for picks in _sums([len(each) for each in options], cost):
            yield {name: each[pick] for name, each, pick in zip(rule.names, options, picks, strict=True)}


def _sums(bounds: Sequence[int], total: int) -> Iterator[tuple[int, ...]]:
    """The numbers below these bounds that add up to the total."""
    if not bounds:
        yield from [] if total else [()]
        return
    for first in range(min(bounds[0], total + 1)):
        yield from ((first, *rest) for rest in _sums(bounds[1:], total - first))


def formulas_of_size(
    size: int, ops: Sequence[Op], count: int = 1, atoms: Sequence[Formula] = ()
) -> Iterator[tuple[Formula, ...]]:
    """So many formulas with so many nodes in all. New atoms come in a fixed order, so none is another renamed."""
    names = [*atoms, *islice(spare_atoms(atom.name for atom in atoms), size)]

    def several(count: int, size: int, used: int) -> Iterator[tuple[tuple[Formula, ...], int]]:
        if not count:
            yield from [] if size else [((), used)]
            return
        for first_size in range(1, size - count + 2) if count > 1 else [size] if size else []:
            for first, after in one(first_size, used):
                yield from (((first, *rest), last) for rest, last in several(count - 1, size - first_size, after))

    def one(size: int, used: int) -> Iterator[tuple[Formula, int]]:
        if size == 1:
            yield from ((name, max(used, number)) for number, name in enumerate(names[: used + 1], 1))
        for op in ops:
            yield from ((make(op, operands), after) for operands, after in several(ARITIES[op], size - 1, used))

    return (formulas for formulas, _ in several(count, size, len(atoms)))
