"""Judging an incremental solver's replies: each verdict, model and core."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ncdp.differential.judging import Truth, known_truth
from ncdp.options import Options
from ncdp.oracle import has_model_quickly
from ncdp.trials import Call, Reply
from ncdp_translations.clausal.verbatim import Numbered, formula_of
from ncdp_translations.formula import complement


class Flaw(NamedTuple):
    """In the reply to the call at this `place`. The `gist` is the same for its repeats."""

    place: int
    kind: str
    gist: str
    particulars: str = ""
    truth: Truth | None = None


def questions(calls: Iterable[Call]) -> Iterator[tuple[int, Numbered, Sequence[int]]]:
    """For each `solve`, its place, the clauses so far, and its assumptions."""
    clauses: Numbered = []
    for place, (name, literals) in enumerate(calls):
        if name == "solve":
            yield place, list(clauses), literals
        else:
            clauses.append(list(literals))


def with_units(clauses: Numbered, literals: Iterable[int]) -> Numbered:
    return clauses + [[literal] for literal in literals]


def first_flaw(calls: Sequence[Call], replies: Sequence[Reply], options: Options) -> Flaw | None:
    """Raises `NoAnswerError` if the judge reaches a limit."""
    for (place, clauses, assumed), (says, shown) in zip(questions(calls), replies, strict=True):
        if says is None or (says and shown is not None and _is_model(shown, clauses, assumed)):
            continue
        if truth := _against(says, with_units(clauses, assumed), options):
            words = "unsatisfiable", "satisfiable"
            return Flaw(place, "wrong_verdict", f"it says {words[says]}, and it is {words[not says]}", truth=truth)
        if shown is None:
            continue
        if says:
            return Flaw(place, "bad_model", "its model fails the check", f"{list(shown)}")
        if not set(shown) <= set(assumed):
            return Flaw(place, "bad_core", "its core has a literal that is no assumption", f"{list(shown)}")
        if truth := _against(False, with_units(clauses, shown), options):
            return Flaw(place, "bad_core", "its core is satisfiable", f"{list(shown)}", truth)
    return None


def _is_model(model: Sequence[int], clauses: Numbered, assumed: Sequence[int]) -> bool:
    """It need not repeat the assumptions, and a variable that it leaves out may have any value."""
    true = {*model, *assumed} - {0}
    unsatisfied = (clause for clause in clauses if true.isdisjoint(clause))
    return all(-x not in true for x in true) and all(any(-x in clause for x in clause) for clause in unsatisfied)


def _against(is_satisfiable: bool, clauses: Numbered, options: Options) -> Truth | None:
    """Checked evidence that the claim is wrong."""
    if has_model_quickly(clauses) == is_satisfiable:
        return None
    truth = known_truth(complement(formula_of(clauses)), options, is_denied=is_satisfiable)
    return truth if truth.valid == is_satisfiable else None
