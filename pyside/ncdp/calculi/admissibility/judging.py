"""The answer for each property: proved by cases, or by meaning; refuted by a witness; or open."""

from typing import NamedTuple

from ncdp.calculi.admissibility.refuting import Witness, find_witness
from ncdp.calculi.admissibility.schemas import Theorem
from ncdp.calculi.admissibility.systems import list_simulations
from ncdp.calculi.admissibility.theorems import theory_of
from ncdp.calculi.calculus import Calculus
from ncdp.calculi.metatheory.analysis import analysis_of, why_complete
from ncdp.calculi.metatheory.soundness import Inspector
from ncdp.calculi.writing import TYPED
from ncdp.rules.language.rule import Rule, Sequent


class Judgement(NamedTuple):
    """Whether a property `holds`, and why. It is False only with a `witness`."""

    holds: bool | None
    reason: str
    witness: Witness | None = None


def spell(sequent: Sequent) -> str:
    return TYPED.sequent("sequents", sequent)


def judge_admissibility(calculus: Calculus, name: str) -> Judgement:
    theorem = theory_of(calculus).find_theorem(name)
    if not theorem.claims:
        lack = "is only ever one formula" if calculus.succedents == "one" else "has one side, and there is no negation"
        return Judgement(None, f"it cannot be stated, since a sequent {lack}")
    if theorem.is_proved:
        return Judgement(True, describe_proof(theorem))
    if all(_holds_by_meaning(calculus, claim) for claim in theorem.claims):
        return Judgement(True, "it keeps validity, and the calculus is sound and complete")
    witness, tried = find_witness(calculus, theorem.claims)
    if witness is None:
        return Judgement(
            None, f"{_describe_open_case(calculus, theorem)}; there is no witness among {tried:,} sequents"
        )
    premises = " and ".join(map(spell, witness.premises))
    derived = (
        f"{premises} {'have derivations' if witness.premises[1:] else 'has a derivation'}, but " if premises else ""
    )
    return Judgement(
        False, f"{derived}{spell(witness.conclusion)} has {'none' if premises else 'no derivation'}", witness
    )


def is_by_induction(theorem: Theorem) -> bool:
    return len(theorem.cases) > len(theorem.claims) or any(any(case.endings) for case in theorem.cases)


def name_induction(theorem: Theorem) -> str:
    """What the induction is on."""
    heights = ("", "the height of the derivation", "the sum of the heights")[len(theorem.claims[0].premises)]
    return ", and then on ".join(filter(None, ["the weight of the formula" * theorem.weighs, heights]))


def describe_proof(theorem: Theorem) -> str:
    if not theorem.cases:
        return "no rule ends in a sequent like its premise"
    if not is_by_induction(theorem):
        return "the rules derive it"
    return f"{len(theorem.cases)} cases of an induction on {name_induction(theorem)}"


def _describe_open_case(calculus: Calculus, theorem: Theorem) -> str:
    if not (case := theorem.open_case):
        return "no induction is tried on rules with side conditions or substitution"
    assumed = [spell(step.sequent) for source in case.given.above for step in source.above or [source]]
    endings = " against ".join(f"({ending or 'any rule'})" for ending in case.endings)
    which = f"the case {endings}" if endings else "this case"
    source = f" from {' and '.join(assumed)}" if assumed else ""
    lacks_contraction = theorem.name == "cut" and not theory_of(calculus).contraction.is_proved
    remark = ", without contraction" if lacks_contraction else ""
    return f"{which} is open: to derive {spell(case.given.sequent)}{source}{remark}"


def _holds_by_meaning(calculus: Calculus, claim: Rule) -> bool:
    """Whether the claim keeps validity, in a calculus that is sound, and complete for sequents like its conclusion."""
    if not calculus.logic.has_semantics or analysis_of(calculus).doubtful:
        return False
    inspector = Inspector(calculus, claim, False, calculus.logic.is_valid)
    if not inspector.proves(inspector.soundness):
        return False
    if {*calculus.used_sides} <= {*calculus.inhabited} and why_complete(calculus):
        return True
    right = None if claim.contexts_in(claim.conclusion.right) else len(claim.conclusion.right)
    return any({None, right} & {*found.system.succedents} for found in list_simulations(calculus))


def prove_completeness_by_rules(calculus: Calculus) -> str | None:
    """A proof in words that the calculus derives a complete system, if one is found."""
    if not (found := next(list_simulations(calculus), None)):
        return None
    used = {step.rule for case in found.theorem.cases if case.proof for step in case.proof.walk()}
    with_cut = "with cut, " if not used.isdisjoint(theory_of(calculus).cut.claims) else ""
    return f"{with_cut}it derives the {len(found.theorem.cases)} axioms and rules of {found.system.name} for the logic"
