"""Intuitionistic logic. docs/intuitionistic.md describes its two procedures.

`worlds`, `translation` and `reduction` give any classical engine a translation. `flat_clauses` and `search`
decide a formula directly, and `explaining` and `coq` show that proof to a person. `kripke` checks each countermodel.
`relatives` has the logics that these procedures also decide.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from ncdp.basics.oracle import is_tautology, is_tautology_quickly
from ncdp.logics.classical import ClassicalLogic
from ncdp.logics.logic import MOST_NODES_QUICKLY, Ask, Countermodel, Explained, Logic, Searched, Truth
from ncdp_translations.formula import Formula, complement, conjunction, implies, subformulas
from ncdp_translations.graph import TooLargeError
from ncdp_translations.language import USUAL
from ncdp_translations.semantics import Kripke

if TYPE_CHECKING:
    from random import Random

    from ncdp.logics.systems import System
    from ncdp.proofs.checker import Proof
    from ncdp.proofs.writer import Writer

_CLASSICAL = ClassicalLogic()


class Goal(NamedTuple):
    """An intuitionistic question: does the formula follow from these instances of a further axiom?"""

    formula: Formula
    axioms: Sequence[Formula] = ()

    @property
    def whole(self) -> Formula:
        return implies(conjunction(self.axioms), self.formula) if self.axioms else self.formula


class IntuitionisticLogic(Logic):
    name = "intuitionistic"
    has_usual_laws = True
    has_worlds = True
    outputs: tuple[str, ...] = ("text", "latex", "coq")
    racing_engines: tuple[str, ...] = ("flat", "tuned")
    own_engine: str | None = "flat"
    proof_engine: str | None = "flat"
    profile = "intuitionistic"
    random_connectives = ("implies", "implies", "and", "or")

    def settle(self, formula: Formula, decide: Callable[[Goal], Truth]) -> tuple[Goal, Truth]:
        """Decide the formula by intuitionistic questions. It gives the last of them too. Each relative has its own."""
        return Goal(formula), decide(Goal(formula))

    def has_frame(self, model: Kripke) -> bool:
        """Whether a well-formed tree of worlds is one of this logic."""
        return True

    def refutes(self, model: Countermodel, formula: Formula) -> bool:
        """Check a Kripke model. An assignment is one with a single world."""
        from ncdp.logics.intuitionistic.kripke import forces, is_well_formed

        if isinstance(model, dict):
            return _CLASSICAL.refutes(model, formula)
        return is_well_formed(model) and self.has_frame(model) and not forces(model, formula)

    def reduce(self, formula: Formula, ask: Ask) -> Truth:
        from ncdp.logics.intuitionistic.reduction import decide_by_translations

        return self.settle(formula, lambda goal: decide_by_translations(goal.whole, ask))[1]

    def search(self, formula: Formula, note: Callable[[str, Formula], None] | None) -> Searched:
        from ncdp.logics.intuitionistic.search import Searches

        searches = Searches(note)
        return Searched(self.settle(formula, searches.decide)[1], dict(searches.stats))

    def decide(self, formula: Formula) -> Truth:
        return self.search(formula, None).truth

    def is_valid(self, formula: Formula) -> bool:
        return is_tautology(formula) and super().is_valid(formula)

    def decide_quickly(self, formula: Formula) -> bool | None:
        is_classically_valid = is_tautology_quickly(formula)
        if not is_classically_valid:
            return is_classically_valid
        if len(subformulas(formula)) > MOST_NODES_QUICKLY:
            return None
        try:
            return is_tautology_quickly(self.translate(formula))
        except TooLargeError:
            return None

    def translate(self, formula: Formula) -> Formula:
        from ncdp.logics.intuitionistic.translation import to_classical

        goal, _ = self.settle(formula, lambda goal: Truth(None))
        return to_classical(goal.whole)

    def decide_by_table(self, formula: Formula) -> Truth:
        """A false row refutes the formula. A table without one shows nothing."""
        truth = _CLASSICAL.decide(formula)
        return Truth(None) if truth.valid else truth

    @property
    def logic_of_satisfiability(self) -> Logic:
        """Classical logic, which by Glivenko's theorem has the same valid negations."""
        return _CLASSICAL

    def embed(self, formula: Formula) -> Formula:
        """The double negation, by Glivenko's theorem."""
        return ~complement(formula)

    def write_proof(self, formula: Formula, writer: Writer) -> bool:
        from ncdp.logics.intuitionistic.search import Searches, derivation, proof_lines

        searches = Searches(None)
        if is_valid := bool(self.settle(formula, searches.decide)[1].valid):
            writer.copy(proof_lines(searches.last.names, derivation(searches.last.names, searches.last.lemmas)))
        return is_valid

    def start_checking(self) -> Proof:
        from ncdp.proofs.other_logics import IntuitionisticProof

        return IntuitionisticProof()

    def accepts_proofs_of(self, other: Logic) -> bool:
        return isinstance(other, IntuitionisticLogic) and isinstance(self, type(other))

    def list_systems(self) -> Sequence[System]:
        from ncdp.logics.systems import HILBERT, INTUITIONISTIC_SEQUENTS

        return HILBERT, *INTUITIONISTIC_SEQUENTS

    @property
    def valid_in_words(self) -> str:
        return "intuitionistically valid"

    def explain_model(self, formula: Formula, model: Countermodel) -> Explained:
        from ncdp.logics.intuitionistic.explaining import explain_worlds

        if isinstance(model, dict):
            return _CLASSICAL.explain_model(formula, model)
        return Explained(explain_worlds(formula, model, self.valid_in_words))

    def explain_theorem(self, formula: Formula, is_negated: bool) -> Explained:
        from ncdp.logics.intuitionistic.explaining import explain_sequents

        return explain_sequents(Goal(formula), formula, self.valid_in_words)

    def write_coq_script(self, theorem: Formula) -> str:
        from ncdp.logics.intuitionistic.coq import write_script
        from ncdp.logics.intuitionistic.explaining import derive_sequents

        return write_script(theorem, derive_sequents(theorem))

    def make_case(self, rng: Random, index: int, most_atoms: int) -> tuple[str, Formula]:
        from ncdp.logics.intuitionistic.cases import make_case

        return (make_case if self.language == USUAL else super().make_case)(rng, index, most_atoms)
