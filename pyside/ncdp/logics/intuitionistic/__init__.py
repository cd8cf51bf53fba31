"""Intuitionistic logic. docs/intuitionistic.md describes its two procedures.

`worlds`, `translation` and `reduction` give any classical engine a translation. `flat_clauses` and `search`
decide a formula directly, and `explaining` and `coq` show that proof to a person. `kripke` checks each countermodel.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from ncdp.basics.oracle import is_tautology, is_tautology_quickly
from ncdp.logics.classical import ClassicalLogic
from ncdp.logics.logic import Ask, Countermodel, Explained, Logic, Truth
from ncdp_translations.formula import Formula, complement, subformulas
from ncdp_translations.graph import TooLargeError

if TYPE_CHECKING:
    from random import Random

_CLASSICAL = ClassicalLogic()
_MOST_NODES_QUICKLY = 60
"""The whole translation of a larger formula can take long to build."""


class IntuitionisticLogic(Logic):
    name = "intuitionistic"
    has_worlds = True
    outputs: tuple[str, ...] = ("text", "latex", "coq")
    racing_engines: tuple[str, ...] = ("flat", "tuned")
    own_engine: str | None = "flat"
    profile: str | None = "intuitionistic"
    random_connectives = ("implies", "implies", "and", "or")

    def refutes(self, model: Countermodel, formula: Formula) -> bool:
        """Check a Kripke model. An assignment is one with a single world."""
        from ncdp.logics.intuitionistic.kripke import forces, is_well_formed

        if isinstance(model, dict):
            return _CLASSICAL.refutes(model, formula)
        return is_well_formed(model) and not forces(model, formula)

    def reduce(self, formula: Formula, ask: Ask) -> Truth:
        from ncdp.logics.intuitionistic.reduction import decide_by_translations

        return decide_by_translations(formula, ask)

    def decide(self, formula: Formula) -> Truth:
        from ncdp.logics.intuitionistic.search import find_kripke_countermodel

        model = find_kripke_countermodel(formula)
        return Truth(model is None, kripke=model)

    def is_valid(self, formula: Formula) -> bool:
        from ncdp.logics.intuitionistic.search import has_countermodel

        return is_tautology(formula) and not has_countermodel(formula)

    def decide_quickly(self, formula: Formula) -> bool | None:
        from ncdp.logics.intuitionistic.translation import to_classical

        is_classically_valid = is_tautology_quickly(formula)
        if not is_classically_valid:
            return is_classically_valid
        if len(subformulas(formula)) > _MOST_NODES_QUICKLY:
            return None
        try:
            return is_tautology_quickly(to_classical(formula))
        except TooLargeError:
            return None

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

    @property
    def valid_in_words(self) -> str:
        return "intuitionistically valid"

    def explain_model(self, formula: Formula, model: Countermodel) -> Explained:
        from ncdp.logics.intuitionistic.explaining import explain_worlds

        if isinstance(model, dict):
            return _CLASSICAL.explain_model(formula, model)
        return Explained(explain_worlds(formula, model))

    def explain_theorem(self, formula: Formula, is_negated: bool) -> Explained:
        from ncdp.logics.intuitionistic.explaining import explain_sequents

        return explain_sequents(formula)

    def write_coq_script(self, theorem: Formula) -> str:
        from ncdp.logics.intuitionistic.coq import write_script
        from ncdp.logics.intuitionistic.explaining import derive_sequents

        return write_script(theorem, derive_sequents(theorem))

    def make_case(self, rng: Random, index: int, most_atoms: int) -> tuple[str, Formula]:
        from ncdp.logics.intuitionistic.cases import make_case

        return make_case(rng, index, most_atoms)
