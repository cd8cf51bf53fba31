"""Instances of a rule: making one, and the values for its names that are worth trying."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, compress, islice, product

from ncdp.calculi.calculus import Calculus
from ncdp.rules.language.rule import LEFT, RIGHT, SIDES, Rule, Sequent, is_capital, is_letter, mark_formula, names_in
from ncdp.samples.small import spare_atoms
from ncdp_translations.formula import Formula, apply_sign, atom, conjunction, implies, subformulas, substitute
from ncdp_translations.language import Language, apply_set_sign

Values = dict[Formula, Sequence[Formula]]
"""The formulas of each context, and the one of each other name."""
_MOST_FORMULAS, _MOST_CONTEXTS = 24, 4


def instance(calculus: Calculus, rule: Rule, values: Values) -> list[Sequent] | None:
    """The conclusion and the premises. None if the rule does not allow these values."""
    known = dict(values)

    def build(pattern: Formula) -> Sequence[Formula]:
        if pattern in rule.contexts:
            return [mark_formula(pattern, each) for each in known[names_in([pattern])[0]]]
        return [substitute(pattern, {name: each[0] for name, each in known.items() if name not in rule.contexts})]

    def built(*patterns: Formula) -> tuple[Formula, ...]:
        return tuple(chain.from_iterable(map(build, patterns)))

    def occurs(part: Formula, formulas: Iterable[Formula]) -> bool:
        return any(part in subformulas(formula) for formula in formulas)

    for name, (base, old, new) in rule.substitutions.items():
        known[name] = [calculus.simplify(substitute(each, {built(old)[0]: built(new)[0]})) for each in built(base)]
    sequents = [Sequent(*(built(*side) for side in rule.conclusion))]
    sequents += [Sequent(*(tuple(map(calculus.simplify, built(*side))) for side in each)) for each in rule.premises]
    is_chosen = all(
        occurs(known[name][0], sequents[0].items)
        for name in rule.chosen
        if is_letter(name) or calculus.kind != "sequents"
    )
    is_absent = not any(occurs(known[letter][0], built(place)) for letter, place in rule.absences)
    new_atoms = {known[letter][0] for letter in rule.fresh}
    is_new = len(new_atoms) == len(rule.fresh) and not any(occurs(each, sequents[0].items) for each in new_atoms)
    return sequents if is_chosen and is_absent and is_new else None


def _list_small_formulas(language: Language, p: Formula, q: Formula) -> list[Formula]:
    """Formulas over two atoms, the simplest first."""
    prefixes = [op for op, arity in language.arities.items() if arity == 1]
    own = [apply_sign(each.sign, (p, *[q] * each.arity)[: each.arity]) for each in language.own]
    usual = [~p, implies(p, p), ~q, p | ~p, implies(p, q), ~implies(p, p)]
    twice = [apply_sign(outer, (apply_sign(inner, (p,)),)) for outer, inner in product(prefixes, repeat=2)]
    alike = [apply_sign(op, (p,) * arity) for op, arity in language.arities.items()]
    listed = [p, q, *own, *usual, *([*twice, *alike] if language.owner else [])]
    return [each for each in dict.fromkeys(listed) if not language.find_fault(each)][:_MOST_FORMULAS]


def small_values(rule: Rule, language: Language) -> Iterator[Values]:
    """Values for a rule's names, the simplest first. A name starts as an atom of its own, and a context as empty."""
    spare = spare_atoms([*language.arities, *(name.name for name in rule.names)])
    own = {name: name if is_letter(name) else next(spare) for name in rule.formulas(rule.names)}
    others = _list_small_formulas(language, *[*own.values(), next(spare), next(spare)][:2])
    options: list[list[Sequence[Formula]]] = []
    marked, p = names_in(each for each in rule.contexts if each.args), others[0]
    pairs = [[p, ~p]] if "not" in language.usual else []  # a mark may hold of two together, and of neither alone
    for name in rule.names:
        usual = [own[name]] if name in own else []
        options.append([usual, *([other] for other in others[: 2 if is_letter(name) else None] if [other] != usual)])
        options[-1] += pairs if name in marked else []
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


def values_by_a_false_row(
    calculus: Calculus, rule: Rule, plain: Values, assumed: Sequence[Sequent], goal: Sequent
) -> Iterator[Values]:
    """In a matrix, take a row in which the assumed sequents hold and the goal fails. Contexts rule out all others.

    With sets as signs, they say what each atom's value is. Otherwise each sequent gets, on its other side, a formula by
    which it holds in that row.
    """
    logic = calculus.logic
    if not logic.values:
        return
    row = logic.decide(logic.ask_consequence(list(map(calculus.read, assumed)), [calculus.read(goal)])).assignment
    if row is None:
        return
    further: tuple[list[Formula], list[Formula]] = [], []
    if calculus.signs == "sets":
        further[LEFT].extend(apply_set_sign([value], atom(name)) for name, value in row.items())
    for sequent in assumed if calculus.signs != "sets" else ():
        reasons = (
            (side, each) for side in SIDES for each in sequent[side] if logic.refutes(row, each) == (side == LEFT)
        )
        for side, formula in islice(reasons, 1):
            further[1 - side].append(formula)
    contexts = ((context, side) for side in SIDES for context in rule.contexts_in(rule.conclusion[side]))
    yield plain | {context: list(dict.fromkeys(further[side])) for context, side in contexts if context.name}


def values_that_close(calculus: Calculus, rule: Rule, plain: Values, assumed: Sequence[int]) -> Iterator[Values]:
    """On frames, let a capital on the right of a premise say all that the rest does. Then that premise is valid."""
    if not calculus.logic.modalities:
        return
    contexts = rule.contexts_in(rule.names)[:_MOST_CONTEXTS]
    atoms = dict(zip(contexts, spare_atoms(each[0].name for each in plain.values() if each), strict=False))
    for number, are_filled in product(assumed, product((False, True), repeat=len(contexts))):
        values = plain | {context: [atoms[context]] for context in compress(contexts, are_filled)}
        if not (sequents := instance(calculus, rule, values)):
            continue
        for name in filter(is_capital, rule.formulas((rule.conclusion, *rule.premises)[number][RIGHT])):
            left, right = (
                [each for each in side if values[name][0].name not in each.atoms] for side in sequents[number]
            )
            yield values | {name: [conjunction([*left, *(~each for each in right)])]}
