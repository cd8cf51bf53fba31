"""The cases of an induction. They must cover everything, since the checker sees only one at a time.

A derivation of a claim's premise ends with some rule. Each formula that the premise shows is then either one that the
rule shows, and so principal, or it is in one of the rule's contexts. Unification gives the most general instance.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import count, pairwise, product
from typing import NamedTuple

from ncdp.calculi.admissibility.schemas import (
    CONTEXT_LETTERS,
    KEY,
    Case,
    Inference,
    Values,
    apply_rule,
    fill,
    fill_items,
    is_context,
    list_names,
    take_away,
)
from ncdp.calculi.calculus import Calculus
from ncdp.rules.language.rule import LEFT, RIGHT, SIDES, Bindings, Rule, is_capital, is_letter, mark_formula, names_in
from ncdp_translations.formula import Formula, apply_sign, atom, substitute

_numbers = count()
_CAPITALS, _LETTERS = "ABCDEGHIJKLM", "pqrstuvw"


class Ending(NamedTuple):
    """How a derivation of one premise of a claim ends: with this instance of the `rule`, or with None in any way.

    `claimed` has the values of the names in that premise.
    """

    claimed: Values
    rule: Rule | None = None
    values: Values = {}  # noqa: RUF012 - it is never changed
    words: str = ""


def _make_name(initial: str) -> Formula:
    return atom(f"{initial}#{next(_numbers)}")


def _name_afresh(rule: Rule, names: Iterable[Formula]) -> dict[Formula, tuple[Formula, ...]]:
    """A new constant for each of these names of a rule."""
    on_right = names_in(item for each in (rule.conclusion, *rule.premises[:1]) for item in each.right)
    on_left, contexts = names_in(rule.conclusion.left), names_in(rule.contexts)

    def choose_initial(name: Formula) -> str:
        if name in contexts:
            return CONTEXT_LETTERS[RIGHT if name in on_right and name not in on_left else LEFT][0]
        return "A" if is_capital(name) else "p"

    return {name: (_make_name(choose_initial(name)),) for name in names}


def _unify(one: Formula, other: Formula, bound: Bindings) -> Bindings | None:
    """The bindings, extended so that two schematic formulas become the same. No value has a name that is bound."""
    one, other = substitute(one, bound), substitute(other, bound)
    if one is other:
        return bound
    for name, value in ((one, other), (other, one)):
        if is_capital(name) or (is_letter(name) and is_letter(value)):
            if name in list_names(value):
                return None
            return {old: substitute(each, {name: value}) for old, each in bound.items()} | {name: value}
    found: Bindings | None = bound if one.op == other.op else None
    for pair in zip(one.args, other.args, strict=False):
        found = None if found is None else _unify(*pair, found)
    return found


def _rewrite(values: Values, bound: Bindings) -> Values:
    return {name: tuple(substitute(item, bound) for item in items) for name, items in values.items()}


def leave_ending_open(claim: Rule, number: int) -> Ending:
    return Ending(_name_afresh(claim, names_in(claim.premises[number].items)))


def list_endings(calculus: Calculus, claim: Rule, number: int) -> Iterator[Ending]:
    """All ways in which a derivation of this premise of the claim can end."""
    premise = claim.premises[number]
    shown = [(side, pattern) for side in SIDES for pattern in claim.formulas(premise[side])]
    for rule in calculus.rules:
        for places in product(*(range(len(rule.conclusion[side])) for side, _ in shown)):
            pairs = list(zip(shown, places, strict=True))
            is_in_order = all(a[0] != b[0] or a[1] <= b[1] for a, b in pairwise(pairs))
            if is_in_order and (ending := _place_formulas(claim, number, rule, pairs)):
                yield ending


def _place_formulas(
    claim: Rule, number: int, rule: Rule, places: Sequence[tuple[tuple[int, Formula], int]]
) -> Ending | None:
    """The ending in which each formula of the premise, given with its side, has that place in the rule's conclusion."""
    premise = claim.premises[number]
    claimed, values = _name_afresh(claim, names_in(premise.items)), _name_afresh(rule, rule.names)
    unused = [rule.formulas(side) for side in rule.conclusion]
    for side in (side for side in SIDES if not claim.contexts_in(premise[side])):
        values |= dict.fromkeys(names_in(rule.contexts_in(rule.conclusion[side])), ())
    bound: Bindings | None = {}
    roles, taken = [], set()
    for (side, pattern), place in places:
        item = rule.conclusion[side][place]
        if item in rule.contexts:
            values[list_names(item)[0]] += (member := _make_name("A"),)
            target = mark_formula(item, member)
        elif (side, place) in taken:
            return None
        else:
            taken.add((side, place))
            unused[side].remove(item)
            (target,) = fill_items(rule, [item], values)
        bound = None if bound is None else _unify(fill_items(claim, [pattern], claimed)[0], target, bound)
        if claim.contexts_in(premise[side]) or pattern not in claim.conclusion[side]:  # and so no mere succedent
            roles.append(item not in rule.contexts)
    if bound is None or any(unused[side] and not claim.contexts_in(premise[side]) for side in SIDES):
        return None
    instance, known = _rewrite(values, bound), dict(_rewrite(claimed, bound))
    for side, items in enumerate(fill(rule, rule.conclusion, instance)):
        for context in claim.contexts_in(premise[side]):
            known[context] = tuple(take_away(items, fill_items(claim, claim.formulas(premise[side]), known)) or ())
    role = "" if not roles else ", principal" if any(roles) else ", not principal"
    return Ending(known, rule, instance, rule.name + role)


def make_case(calculus: Calculus, claim: Rule, endings: Sequence[Ending]) -> Case | None:
    """The case in which the claim's premises end like this. None if they cannot be about the same formulas."""
    bound: Bindings | None = {}
    claimed = _name_afresh(claim, claim.names)
    for ending in endings:
        for name, items in ending.claimed.items():
            if name in claim.contexts:
                claimed[name] = items if ending.rule else claimed[name]
            else:
                bound = None if bound is None else _unify(claimed[name][0], items[0], bound)
    if bound is None:
        return None
    return _lay_out(calculus, claim, claimed, endings, bound)


def _lay_out(calculus: Calculus, claim: Rule, claimed: Values, endings: Sequence[Ending], bound: Bindings) -> Case:
    """The case as a derivation, with names as in a book."""
    claimed, instances = _rewrite(claimed, bound), [_rewrite(ending.values, bound) for ending in endings]
    shown = [*claimed.get(KEY, ()), *(item for each in claim.premises for item in fill(claim, each, claimed).items)]
    others = (item for values in (claimed, *instances) for items in values.values() for item in items)
    plain = _choose_names(calculus, names_in([*shown, *others]))
    claimed = _rewrite(claimed, plain)
    sources = []
    for premise, ending, instance in zip(claim.premises, endings, instances, strict=True):
        if rule := ending.rule:
            values = _rewrite(instance, plain)
            sources.append(apply_rule(rule, values, (Inference(fill(rule, each, values)) for each in rule.premises)))
        else:
            sources.append(Inference(fill(claim, premise, claimed)))
    return Case(apply_rule(claim, claimed, sources), tuple(ending.words for ending in endings))


def _choose_names(calculus: Calculus, names: Iterable[Formula]) -> Bindings:
    def list_spellings(letters: str) -> Iterator[Formula]:
        spellings = (f"{letter}_{turn}" if turn else letter for turn in count() for letter in letters)
        return (atom(each) for each in spellings if each not in calculus.logic.language.arities)

    supplies = {letters[0]: list_spellings(letters) for letters in (_CAPITALS, _LETTERS, *CONTEXT_LETTERS)}
    return {name: next(supplies[name.name[0]]) for name in names}


def make_general_case(calculus: Calculus, claim: Rule) -> Case:
    """The one case that covers all."""
    return _lay_out(calculus, claim, _name_afresh(claim, claim.names), [Ending({})] * len(claim.premises), {})


def split_by_shape(calculus: Calculus, case: Case) -> Iterator[Case]:
    """The cases for each main connective of the first capital in the case's formula. The claim has no premises."""
    claim, (formula,) = case.given.rule, case.given.values[KEY]
    assert claim
    known = _choose_fresh_twins(list_names(formula))
    capital = next(twin for name, twin in known.items() if is_capital(name) and not is_context(name))
    arities = calculus.connectives.items()
    shapes = [apply_sign(op, tuple(_make_name("A") for _ in range(arity))) for op, arity in arities]
    for shape in (_make_name("p"), *shapes):
        yield _lay_out(calculus, claim, _rewrite(case.given.values, known), (), {capital: shape})


def _choose_fresh_twins(names: Iterable[Formula]) -> Bindings:
    return {name: _make_name("A" if is_capital(name) else "p") for name in names}
