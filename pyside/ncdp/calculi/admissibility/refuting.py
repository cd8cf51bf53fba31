"""Witnesses: an instance of a claim whose premises have derivations, and whose conclusion surely has none."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import chain, count, islice, product
from typing import NamedTuple

from ncdp.basics.oracle import is_tautology
from ncdp.calculi.admissibility.matching import choose_values, match_sequent
from ncdp.calculi.admissibility.schemas import KEY, as_multisets, fill
from ncdp.calculi.admissibility.search import list_formulas
from ncdp.calculi.calculus import Calculus
from ncdp.calculi.metatheory.analysis import analysis_of
from ncdp.calculi.witnesses import is_derivable, is_derived_quickly, list_failed_sequents
from ncdp.rules.language.rule import Rule, Sequent
from ncdp.samples.small import formulas_of_size
from ncdp_translations.formula import Formula, apply_sign
from ncdp_translations.language import make_sequent

_MOST_SEQUENTS, _MOST_SEARCHES, _MOST_IDENTITIES = 2_500, 3_000, 500
_MOST_ITEMS, _MOST_PARTS, _MOST_NODES = 3, 8, 12
_PATIENCE = 3
"""The search ends once it is not known of so many conclusions whether they have a derivation."""


class Witness(NamedTuple):
    premises: Sequence[Sequent]
    conclusion: Sequent


def _list_formula_tuples(calculus: Calculus, size: int, items: int) -> Iterator[tuple[Formula, ...]]:
    has_negation = "not" in calculus.logic.language.usual
    return formulas_of_size(size, calculus.connectives | ({"not": 1} if has_negation else {}), items)


def _list_sequents(calculus: Calculus, claims: Sequence[Rule]) -> Iterator[Sequent]:
    """The sequents that a conclusion may be, the smallest first."""
    seen = set()
    for size in range(_MOST_NODES):
        for items in range(min(size, _MOST_ITEMS) + 1):
            for row, place in product(_list_formula_tuples(calculus, size, items), range(items + 1)):
                sequent = Sequent(row[:place], row[place:])
                fits = any(True for claim in claims for _ in match_sequent(claim, claim.conclusion, sequent, {}, False))
                if fits and as_multisets(sequent) not in seen:
                    seen.add(as_multisets(sequent))
                    yield sequent


def _list_identities(calculus: Calculus, claim: Rule) -> Iterator[Sequent]:
    rows = (row for size in range(1, _MOST_NODES) for row in _list_formula_tuples(calculus, size, 1))
    return (fill(claim, claim.conclusion, {KEY: row}) for row in rows)


def _list_cut_formulas(calculus: Calculus, sequent: Sequent) -> list[Formula]:
    """The subformulas of a sequent, and then each connective on them. A new atom stands in if there are none."""
    parts = list_formulas([sequent])[:_MOST_PARTS] or list(next(_list_formula_tuples(calculus, 1, 1)))
    arities = calculus.connectives.items()
    built = (apply_sign(op, row) for op, arity in arities for row in islice(product(parts, repeat=arity), 20))
    return list(dict.fromkeys([*parts, *built]))


@cache
def _is_derived(calculus: Calculus, sequent: Sequent) -> bool:
    return is_derived_quickly(calculus, make_sequent(*sequent), "literal")


@cache
def _may_be_premise(calculus: Calculus, sequent: Sequent) -> bool:
    """Whether a derivation is found.

    Where rules loop, the usual search ignores copies, which matter without weakening.
    """
    needs_care = not (calculus.admits_weakening or analysis_of(calculus).measure)
    return _is_derived(calculus, sequent) or (
        needs_care and is_derived_quickly(calculus, make_sequent(*sequent), "thorough")
    )


def _may_be_conclusion(calculus: Calculus, sequent: Sequent) -> bool:
    """Whether the usual search fails on it. In a sound calculus, the conclusion of a witness is also valid."""
    logic, said = calculus.logic, calculus.read(sequent)
    is_sound = logic.has_semantics and not analysis_of(calculus).doubtful
    if is_sound and logic.has_usual_laws and not is_tautology(said):
        return False
    return not _is_derived(calculus, sequent) and (not is_sound or logic.is_valid(said))


def _list_instances(calculus: Calculus, claims: Sequence[Rule], conclusion: Sequent) -> Iterator[list[Sequent]]:
    """The premises from which a claim gives this conclusion."""
    for claim in claims:
        formulas = _list_cut_formulas(calculus, conclusion) if claim.chosen else []
        splits = list(match_sequent(claim, claim.conclusion, conclusion, {}))
        instances = zip(*(choose_values(claim, known, formulas) for known in splits), strict=True)
        yield from ([fill(claim, each, values) for each in claim.premises] for values in chain(*instances))


def find_witness(calculus: Calculus, claims: Sequence[Rule]) -> tuple[Witness | None, int]:
    """A witness against one of the claims, and the number of conclusions that were tried.

    Small sequents are tried, and then those on which the search fails for a valid formula.
    """
    if claims[0].premises:
        sources = [islice(_list_sequents(calculus, claims), _MOST_SEQUENTS), list_failed_sequents(calculus)]
    else:
        sources = [islice(_list_identities(calculus, claims[0]), _MOST_IDENTITIES)]
    tried, unsettled = 0, 0
    for conclusions in sources:
        searches = count()
        for conclusion in conclusions:
            if unsettled == _PATIENCE or next(searches) > _MOST_SEQUENTS + _MOST_SEARCHES:
                break
            tried += 1
            instances = (
                _list_instances(calculus, claims, conclusion) if _may_be_conclusion(calculus, conclusion) else ()
            )
            for premises, _ in zip(instances, searches, strict=False):
                if all(_may_be_premise(calculus, premise) for premise in premises):
                    outcome = is_derivable(calculus, make_sequent(*conclusion))
                    if outcome is False:
                        return Witness(premises, conclusion), tried
                    unsettled += outcome is None
                    break
    return None, tried
