"""Critical pairs. A terminating rewrite system is confluent if all of them can be joined."""

from collections.abc import Iterator
from itertools import product

from ncdp.calculi.calculus import Calculus
from ncdp.calculi.meaning import RuleRelations
from ncdp.rules.language.rule import JUNCTIONS, is_capital, is_letter, join_in_chains, names_in
from ncdp.rules.terms.plain import Term
from ncdp_translations.formula import Formula, atom, make, subformulas, substitute
from ncdp_translations.language import nest_in_pairs


def overlaps(calculus: Calculus) -> list[Formula]:
    """The most general patterns that two rules can rewrite, one at the root and the other at a connective."""
    return list(dict.fromkeys(_overlaps(calculus)))


def _overlaps(calculus: Calculus) -> Iterator[Formula]:
    for outer, inner in product(calculus.rules, repeat=2):
        whole, other = outer.sides[0], inner.sides[0]
        primes = "'" * (1 + max((name.count("'") for name in whole.atoms), default=0))
        other = substitute(other, {name: atom(name.name + primes) for name in names_in([other])})
        for part in subformulas(whole):
            if part.op != "atom" and not (outer is inner and part is whole):
                yield from _apply_unifier(whole, [(part, other)])
        if calculus.is_modulo_order and whole.op == other.op and whole.op in JUNCTIONS:
            yield from _overlap_in_one_operand(join_in_chains(whole), join_in_chains(other))


def _overlap_in_one_operand(one: Formula, other: Formula) -> Iterator[Formula]:
    """The overlaps in which two rules compete for one operand of a longer chain. Those arise only modulo order."""
    for operand, (place, shared) in product(one.args, enumerate(other.args)):
        chain = make(one.op, (*one.args, *other.args[:place], *other.args[place + 1 :]))
        yield from _apply_unifier(chain, [(nest_in_pairs(operand), nest_in_pairs(shared))])


def _apply_unifier(whole: Formula, pairs: list[tuple[Formula, Formula]]) -> list[Formula]:
    """The pattern `whole` under the most general unifier of the pairs, as a list that is empty if they have none."""
    while pairs:
        one, other = sorted(pairs.pop(), key=lambda side: (not is_capital(side), not is_letter(side)))
        if one is other:
            continue
        if one.op != "atom" and one.op == other.op:
            pairs += zip(one.args, other.args, strict=True)
        elif one.op == "atom" and one not in subformulas(other) and (is_capital(one) or is_letter(other)):
            whole = substitute(whole, {one: other})
            pairs = [(substitute(a, {one: other}), substitute(b, {one: other})) for a, b in pairs]
        else:
            return []
    return [whole]


def has_critical_pairs_alone(calculus: Calculus) -> bool:
    """Whether its overlaps are the only way in which two steps can fail to join."""
    is_plain = all(not (rule.absences or rule.chosen or rule.sides[0].name) for rule in calculus.rules)
    return is_plain and not (calculus.is_modulo_order or calculus.simplifies)


def are_joined(calculus: Calculus) -> bool:
    """Whether all critical pairs of a terminating system can be joined.

    A capital stays a sign that is no atom, so that the joining holds for any formula.
    """
    relations = RuleRelations(calculus)

    def normal(term: Term) -> Term:
        while steps := relations.steps(term):
            _, term = steps[0]
        return term

    def term_of(node: Formula, operands: list[Term]) -> Term:
        return (node.name,) if is_capital(node) else node.name or (node.op, *operands)

    peaks = (overlap.fold(term_of) for overlap in overlaps(calculus))
    return all(len({normal(after) for _, after in relations.steps(peak)}) == 1 for peak in peaks)
