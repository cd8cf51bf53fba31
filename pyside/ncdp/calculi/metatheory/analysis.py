"""What the prover must know of its calculus before it starts."""

from functools import cache
from typing import NamedTuple

from ncdp.calculi.calculus import Calculus
from ncdp.calculi.metatheory import confluence, orders, weights
from ncdp.calculi.metatheory.completeness import prove_completeness
from ncdp.calculi.metatheory.soundness import Inspector, make_inspectors
from ncdp.calculi.reading import load_calculus


class Analysis(NamedTuple):
    """What is proved about a calculus before its prover starts.

    The `doubtful` rules are not known to be sound, and without a `measure` the rules may loop.

    `invertible` says for each premise of each rule whether it follows from the conclusion.
    """

    inspectors: dict[str, Inspector]
    doubtful: list[str]
    invertible: dict[str, list[bool]]
    measure: str | None


@cache
def analysis_of(calculus: Calculus) -> Analysis:
    measure = (orders if calculus.kind == "rewriting" else weights).find_measure(calculus)
    if not calculus.logic.has_semantics:
        return Analysis({}, [], {rule.name: [False] * len(rule.premises) for rule in calculus.rules}, measure)
    each = make_inspectors(calculus, calculus.logic.is_valid)
    return Analysis(
        each,
        [name for name, inspector in each.items() if not inspector.proves(inspector.soundness)],
        {name: list(map(inspector.proves, inspector.inversions)) for name, inspector in each.items()},
        measure,
    )


def why_complete(calculus: Calculus) -> str | None:
    """A proof in words, if one is found."""
    analysis = analysis_of(calculus)
    invertible = [name for name, premises in analysis.invertible.items() if all(premises)]
    are_definitions_sound = not any(rule.name in analysis.doubtful for rule in calculus.definitions.values())
    return prove_completeness(calculus, invertible) if are_definitions_sound else None


def is_proved_confluent(calculus: Calculus) -> bool:
    terminates = analysis_of(calculus).measure is not None
    return terminates and confluence.has_critical_pairs_alone(calculus) and confluence.are_joined(calculus)


def needs_no_choices(calculus: Calculus) -> bool:
    """Whether it is proved that the usual search derives whatever has a derivation.

    For sequents, let the rules be sound, terminate, and derive every valid sequent. The search commits only to premises
    that are valid if the conclusion is, so by induction it derives them.
    """
    analysis = analysis_of(calculus)
    if calculus.kind != "sequents":
        return calculus.kind == "tableau" or is_proved_confluent(calculus)
    return (
        not analysis.doubtful and analysis.measure is not None and (_is_g4ip(calculus) or bool(why_complete(calculus)))
    )


def _is_g4ip(calculus: Calculus) -> bool:
    """Roy Dyckhoff proves these rules complete, in "Contraction-Free Sequent Calculi for Intuitionistic Logic"."""

    def written(each: Calculus) -> tuple[object, ...]:
        definitions = {rule.sides for rule in each.definitions.values()}
        return (
            each.logic,
            definitions,
            {(rule.conclusion, rule.premises, rule.contexts, rule.absences) for rule in each.rules},
        )

    return not calculus.simplifies and written(calculus) == written(load_calculus("g4ip"))
