"""Proving a sequent calculus or a tableau complete, for classical logic or a matrix.

It is enough that some of its rules are.
Sequents: those rules are invertible and terminate, and one of them applies to each valid sequent. Tableaux: they
terminate, and a branch that they leave open has a model, by Hintikka's induction on the weight of its formulas.

Both come down to the *shapes* that a formula may have. Each is either dealt with by a rule, or *basic*: it has at most
one atom. Basic formulas make a sequent valid only if a few with the same atom do, no more than there are truth
values. So there are finitely many cases.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cache, partial
from itertools import combinations, count, product

from ncdp.calculi.advice import applies_to
from ncdp.calculi.calculus import Calculus, find_clash
from ncdp.calculi.metatheory.weights import Weights, all_weights, decreases, lead
from ncdp.calculi.signs import list_set_signs
from ncdp.rules.language.rule import LEFT, RIGHT, SIDES, Rule, Sequent, depth_of, is_capital, is_letter, names_in
from ncdp_translations.formula import FALSE, TRUE, Formula, apply_sign, atom, subformulas, substitute
from ncdp_translations.semantics import Valuation

_Item = tuple[int, Formula]
"""A formula on a side."""
_MOST_SHAPES, _MOST_CASES = 2_000, 100_000


def prove_completeness(calculus: Calculus, invertible: Collection[str]) -> str | None:
    """A proof of completeness in words, if one is found. The definitions must be sound."""
    if not (calculus.logic.is_boolean or calculus.logic.values) or calculus.kind == "rewriting":
        return None
    is_tableau = calculus.kind == "tableau"
    usable = tuple(rule for rule in calculus.rules if rule.name in invertible and not (rule.jumps or rule.fresh))
    suffice = cache(partial(_suffice, calculus))
    for weights in all_weights(calculus) if suffice(usable, None) else ():
        rules = tuple(rule for rule in usable if decreases(calculus, rule, weights))
        if _suffice(calculus, rules, weights) if is_tableau else suffice(rules, None):
            others = ", ".join(rule.name for rule in calculus.rules if rule not in rules and rule.place)
            subject = f"even without {others}, the rules" if others else "the rules"
            if is_tableau:
                return f"{subject} terminate, and a branch that they leave open has a model"
            return f"{subject} terminate and are invertible, and no valid sequent is stuck"
    return None


def _sequent(items: Sequence[_Item]) -> Sequent:
    return Sequent(*(tuple(formula for place, formula in items if place == side) for side in SIDES))


def _suffice(calculus: Calculus, rules: Sequence[Rule], weights: Weights | None) -> bool:
    """Whether these rules alone are complete. Without `weights`, whatever a tableau adds counts as lighter."""

    def is_met(items: Sequence[_Item], among: Sequence[Rule] = rules) -> bool:
        return any(True for rule in among for _ in applies_to(calculus, rule, _sequent(items), calculus.inhabited))

    basic: list[_Item] | None
    if calculus.kind == "tableau":
        basic = _basic_shapes(calculus, partial(_is_inherited, calculus, rules, weights))
    elif any(_splits(calculus, rule) for rule in rules) and (constants := _only_constants(calculus)):
        basic = list(product(calculus.inhabited, constants))
    else:
        basic = _basic_shapes(calculus, lambda item: is_met([item]))
    if basic is None:
        return False
    closing = [rule for rule in rules if calculus.kind == "sequents" or not rule.premises]
    if calculus.signs == "sets" and all(formula.args[0].name for _, formula in basic):
        return True  # the signs of an atom have a value in common, or else they close the branch
    cases = (some for size in range(1, (len(calculus.logic.values) or 2) + 1) for some in combinations(basic, size))
    valid: list[set[_Item]] = []
    for number, items in enumerate(cases):
        if number == _MOST_CASES:
            return False
        if not any(each <= {*items} for each in valid) and calculus.logic.is_valid(calculus.read(_sequent(items))):
            valid.append({*items})
            is_closed = calculus.signs == "sets" and find_clash(formula for _, formula in items)
            if not (is_closed or is_met(items, closing)):
                return False
    return True


def _splits(calculus: Calculus, rule: Rule) -> bool:
    """Whether it applies to every sequent that has an atom."""
    is_bare = not (rule.formulas(rule.conclusion.items) or rule.absences)
    return is_bare and all(map(rule.admits_more, calculus.inhabited))


def _only_constants(calculus: Calculus) -> list[Formula] | None:
    """What true and false are to the rules, if every formula without atoms is simplified to one of them.

    A definition of a constant, such as `false = ~true`, can leave others: there `~~true` stays as it is.
    """
    if not calculus.simplifies:
        return None
    constants = [calculus.prepare(TRUE), calculus.prepare(FALSE)]
    made = (
        apply_sign(op, each) for op, arity in calculus.connectives.items() for each in product(constants, repeat=arity)
    )
    return constants if all(calculus.simplify(each) in constants for each in made) else None


def _basic_shapes(calculus: Calculus, is_dealt_with: Callable[[_Item], bool]) -> list[_Item] | None:
    """The shapes over the atom p that no rule deals with, or None if such a shape has more atoms."""
    deepest = max((depth_of(pattern) for rule in calculus.rules for pattern in rule.conclusion.items), default=0)
    numbers, basic = count(), list[_Item]()
    waiting: list[_Item] = [(side, atom("A")) for side in calculus.inhabited]
    if calculus.signs == "sets":
        waiting = [(LEFT, apply_sign(sign, (atom("A"),))) for sign in list_set_signs(calculus)]
    for _ in range(_MOST_SHAPES + len(calculus.rules)):
        if not waiting:
            return basic
        side, shape = waiting.pop()
        if calculus.simplify(shape) is not shape or is_dealt_with((side, shape)):
            continue
        capitals = [name for name in names_in([shape]) if is_capital(name)]
        if depth_of(shape) > deepest + 1 or (not capitals and len(shape.atoms) > 1):
            return None
        if capitals:
            cases = [
                apply_sign(op, tuple(atom(f"A{next(numbers)}") for _ in range(arity)))
                for op, arity in calculus.connectives.items()
            ]
            name = min(capitals, key=lambda name: int(name.name[1:] or 0))
            waiting += [(side, substitute(shape, {name: case})) for case in (*cases, atom(f"p{next(numbers)}"))]
        else:
            basic.append((side, shape.substitute(dict.fromkeys(shape.atoms, atom("p")))))
    return None


def _is_inherited(calculus: Calculus, rules: Sequence[Rule], weights: Weights | None, item: _Item) -> bool:
    """Whether, on a finished open branch, this signed formula is true if all lighter ones are.

    That is so if, wherever it is false, some rule adds a lighter false one to each of its branches. With analytic cut,
    its subformulas are on the branch too, with the signs that are true.
    """
    _, shape = item
    has_cut = any(map(_is_cut, rules))
    plain = [rule for rule in rules if not (rule.chosen or rule.substitutions)]
    logic = calculus.logic
    steps = None if has_cut else [each for rule in plain for each in _additions(calculus, rule, _sequent([item]))]
    is_lighter = cache(lambda formula: weights is None or lead(shape, formula, weights) > 0)
    for row in product(logic.values or (False, True), repeat=len(shape.atoms)):
        model = dict(zip(shape.atoms, row, strict=True))

        @cache
        def signed(formula: Formula, model: Valuation = model) -> _Item:
            return RIGHT if logic.refutes(model, formula) else LEFT, formula

        def is_false(added: _Item) -> bool:
            return added != signed(added[1]) and is_lighter(added[1])

        if item == signed(shape):
            continue
        known = _sequent([item, *map(signed, subformulas(shape)[:-1] if has_cut else ())])
        possible = (
            steps if steps is not None else (each for rule in plain for each in _additions(calculus, rule, known))
        )
        if not any(all(any(map(is_false, added)) for added in each) for each in possible):
            return False
    return True


def _additions(calculus: Calculus, rule: Rule, branch: Sequent) -> Iterator[list[list[_Item]]]:
    for bindings in applies_to(calculus, rule, branch, ()):
        yield [[(side, substitute(new, bindings)) for side in SIDES for new in each[side]] for each in rule.premises]


def _is_cut(rule: Rule) -> bool:
    is_bare = not (rule.conclusion.items or rule.absences) and len(rule.chosen) == 1
    return is_bare and not is_letter(rule.chosen[0]) and all(rule.chosen[0] in each.items for each in rule.premises)
