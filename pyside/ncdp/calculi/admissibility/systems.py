"""Completeness, by deriving the rules of a system that is known to be complete for the logic."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from ncdp.basics.errors import NoAnswerError
from ncdp.calculi.admissibility.cases import make_general_case
from ncdp.calculi.admissibility.matching import choose_values, match_sequent
from ncdp.calculi.admissibility.schemas import Case, Inference, Theorem, apply_rule, as_multisets, fill
from ncdp.calculi.admissibility.search import CaseSearch, list_formulas
from ncdp.calculi.admissibility.theorems import Theory, theory_of
from ncdp.calculi.calculus import Calculus
from ncdp.calculi.derivations import SearchRecord, find_some_derivation
from ncdp.calculi.metatheory.analysis import analysis_of
from ncdp.calculi.reading import read_rules
from ncdp.logics.systems import System
from ncdp.rules.language.rule import LEFT, Rule, Sequent, names_in, with_atoms
from ncdp_translations.formula import Formula, implies, subformulas, substitute

_INFERENCES = 2_000_000


class Simulation(NamedTuple):
    """The `theorem` that the calculus derives each rule of the `system`."""

    system: System
    theorem: Theorem


def _list_rules(calculus: Calculus, system: System) -> list[Rule] | None:
    """The system's rules for the calculus's connectives, and for all that these mention.

    None if it cannot have them.
    """
    ops, rules = list(dict.fromkeys(["", *system.needs, *calculus.connectives])), list[Rule]()
    for op in ops:
        if op not in system.rules or (op and op not in calculus.logic.language.arities):
            return None
        rules += (own := read_rules(system.rules[op]))
        mentioned = (node.op for rule in own for each in rule.patterns() for node in subformulas(each) if not node.name)
        ops += (other for other in dict.fromkeys(mentioned) if other not in ops)
    return [rule.map_patterns(calculus.expand) for rule in sorted(rules, key=lambda rule: -len(rule.premises))]


@cache
def simulate(calculus: Calculus, system_number: int) -> Simulation | None:
    """The proof that the calculus derives one of its logic's systems, if one is found.

    Its definitions must be sound.
    """
    system = calculus.logic.list_systems()[system_number]
    is_doubtful = any(rule.name in analysis_of(calculus).doubtful for rule in calculus.definitions.values())
    if calculus.simplifies or is_doubtful or (rules := _list_rules(calculus, system)) is None:
        return None
    theory, cases = theory_of(calculus), (make_general_case(calculus, rule) for rule in rules)
    theorem = Theorem("completeness", ())
    theorem = theorem.conclude(_derive_rule(theory, theorem, case) for case in cases)
    return Simulation(system, theorem) if theorem.is_proved else None


def list_simulations(calculus: Calculus) -> Iterator[Simulation]:
    return filter(None, (simulate(calculus, number) for number in range(len(calculus.logic.list_systems()))))


def _derive_rule(theory: Theory, theorem: Theorem, case: Case) -> Case:
    given = case.given
    if given.above or given.sequent.left:
        return theory.solve(theorem, case, theory.lemmas, list(_list_detachments(theory, theorem, given)))
    return theory.accept(theorem, case, theory.lemmas, _derive_axiom(theory, theorem, given))


def _list_detachments(theory: Theory, theorem: Theorem, given: Inference) -> Iterator[Inference]:
    """For modus ponens, the sequent against which both premises are cut."""
    calculus = theory.calculus
    if len(given.above) == 2 and not given.sequent.left and "implies" in calculus.logic.language.usual:
        minor, result = given.above[0].sequent.right[0], given.sequent.right[0]
        premises = calculus.expand(implies(minor, result)), minor
        denied = Sequent((), (*(calculus.expand(~each) for each in premises), result))
        goal = Inference(Sequent(premises, (result,)) if LEFT in calculus.used_sides else denied)
        yield from filter(None, [CaseSearch(calculus.rules, theory.lemmas, theorem, goal).run()])


def _derive_axiom(theory: Theory, theorem: Theorem, given: Inference) -> Inference | None:
    """The generated prover derives the axiom for atoms. Its steps are then taken again, for any formulas."""
    (axiom,) = given.sequent.right
    capitals = names_in([axiom])
    instance, *atoms = with_atoms(axiom, *capitals)
    try:
        found = find_some_derivation(theory.calculus, instance, _INFERENCES)
    except (NoAnswerError, MemoryError):
        return None
    search = CaseSearch(theory.calculus.rules, theory.lemmas, theorem, given)
    return found and _generalize(theory.calculus.rules, search, found, dict(zip(atoms, capitals, strict=True)))


def _generalize(
    rules: Sequence[Rule], search: CaseSearch, found: SearchRecord, capitals: dict[Formula, Formula]
) -> Inference | None:
    def lift(sequent: Sequent) -> Sequent:
        return Sequent(*(tuple(substitute(item, capitals) for item in side) for side in sequent))

    made: list[Inference | None] = []
    for note, places in zip(found.steps, found.premises, strict=True):
        (rule,) = (rule for rule in rules if rule.name == note.rule)
        goal, above = lift(note.sequent), [step for place in places if (step := made[place])]
        made.append(search.close(goal) or (_find_instance(rule, goal, above) if len(above) == len(places) else None))
    return made[-1]


def _find_instance(rule: Rule, goal: Sequent, above: Sequence[Inference]) -> Inference | None:
    premises = [step.sequent for step in above]
    for known in match_sequent(rule, rule.conclusion, goal, {}):
        for values in choose_values(rule, known, list_formulas(premises)):
            if [as_multisets(fill(rule, each, values)) for each in rule.premises] == list(map(as_multisets, premises)):
                return apply_rule(rule, values, above)
    return None
