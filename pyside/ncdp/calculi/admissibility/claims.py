"""Identity, weakening, contraction and cut as rules, in the shape of a calculus's own sequents."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ncdp.calculi.admissibility.schemas import KEY, is_context, list_names
from ncdp.calculi.calculus import Calculus
from ncdp.rules.language.rule import LEFT, RIGHT, Rule, Sequent, is_capital
from ncdp_translations.formula import Formula, atom

PROPERTIES = ("identity", "weakening", "contraction", "cut")
_A, _C = KEY, atom("C")
_GAMMA, _SIGMA, _DELTA, _PI = map(atom, "ΓΣΔΠ")
_Sides = tuple[Sequence[Formula], Sequence[Formula]]


def _make_claim(name: str, *sequents: _Sides) -> Rule:
    conclusion, *premises = (Sequent(tuple(left), tuple(right)) for left, right in sequents)
    items = (item for each in (conclusion, *premises) for item in each.items)
    return Rule(name, conclusion, tuple(premises), frozenset(filter(is_context, items)))


def state_claims(calculus: Calculus) -> list[Rule]:
    """The claims, each named by its property. A property that makes no sense for these sequents has none.

    The cut splits its contexts.
    """
    if calculus.succedents == "several" and calculus.used_sides == [LEFT, RIGHT]:
        return list(_for_several_succedents())
    if calculus.used_sides == [LEFT, RIGHT]:
        return list(_for_one_succedent(calculus.succedents == "at most one"))
    if calculus.succedents == "one":
        return []
    return list(_for_one_side(calculus))


def _for_several_succedents() -> Iterator[Rule]:
    bare, on_left, on_right = ([_GAMMA], [_DELTA]), ([_GAMMA, _A], [_DELTA]), ([_GAMMA], [_A, _DELTA])
    yield _make_claim("identity", ([_A], [_A]))
    yield _make_claim("weakening", on_left, bare)
    yield _make_claim("weakening", on_right, bare)
    yield _make_claim("contraction", on_left, ([_GAMMA, _A, _A], [_DELTA]))
    yield _make_claim("contraction", on_right, ([_GAMMA], [_A, _A, _DELTA]))
    yield _make_claim("cut", ([_GAMMA, _SIGMA], [_DELTA, _PI]), on_right, ([_SIGMA, _A], [_PI]))


def _for_one_succedent(may_be_empty: bool) -> Iterator[Rule]:
    yield _make_claim("identity", ([_A], [_A]))
    for right in ([_C], []) if may_be_empty else ([_C],):
        yield _make_claim("weakening", ([_GAMMA, _A], right), ([_GAMMA], right))
        yield _make_claim("contraction", ([_GAMMA, _A], right), ([_GAMMA, _A, _A], right))
        yield _make_claim("cut", ([_GAMMA, _SIGMA], right), ([_GAMMA], [_A]), ([_SIGMA, _A], right))
    if may_be_empty:
        yield _make_claim("weakening", ([_GAMMA], [_A]), ([_GAMMA], []))


def _for_one_side(calculus: Calculus) -> Iterator[Rule]:
    def on_its_side(name: str, *lists: Sequence[Formula]) -> Rule:
        return _make_claim(name, *((items, []) if calculus.used_sides == [LEFT] else ([], items) for items in lists))

    yield on_its_side("weakening", [_GAMMA, _A], [_GAMMA])
    yield on_its_side("contraction", [_GAMMA, _A], [_GAMMA, _A, _A])
    if "not" in calculus.logic.language.usual:
        negation = calculus.expand(~_A)
        yield on_its_side("identity", [_A, negation])
        yield on_its_side("cut", [_GAMMA, _SIGMA], [_GAMMA, _A], [_SIGMA, negation])


def share_contexts(cut: Rule) -> Rule:
    """The cut whose premises have the same contexts."""
    same = {_SIGMA: _GAMMA, _PI: _DELTA}
    sequents = (cut.conclusion, *cut.premises)
    merged = ([list(dict.fromkeys(same.get(item, item) for item in side)) for side in each] for each in sequents)
    return _make_claim(cut.name, *((left, right) for left, right in merged))


def state_inversions(rule: Rule) -> Iterator[Rule]:
    """For each premise, the claim that it follows from the conclusion. Only a rule for one connective has any."""
    compound = [pattern for pattern in rule.formulas(rule.conclusion.items) if not is_capital(pattern)]
    is_plain = all(len(rule.contexts_in(side)) <= 1 for side in rule.conclusion) and all(c.name for c in rule.contexts)
    for number, premise in enumerate(rule.premises, 1) if compound and is_plain and not rule.only_adds else ():
        name = f"inversion of {rule.name}" + (f", premise {number}" if rule.premises[1:] else "")
        if not any(name in rule.chosen for pattern in premise.items for name in list_names(pattern)):
            yield replace(rule, name=name, conclusion=premise, premises=(rule.conclusion,))
