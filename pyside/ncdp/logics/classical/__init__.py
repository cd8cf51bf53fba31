"""Classical logic, which every engine decides."""

from __future__ import annotations

from collections.abc import Sequence
from random import Random
from typing import TYPE_CHECKING

from ncdp.basics.oracle import is_tautology_quickly
from ncdp.logics.logic import Ask, Countermodel, Explained, Logic, Question, Truth
from ncdp_translations.formula import Formula, complement
from ncdp_translations.language import USUAL
from ncdp_translations.semantics import evaluate

if TYPE_CHECKING:
    from ncdp.logics.systems import System


class ClassicalLogic(Logic):
    name = "classical"
    is_boolean = True
    has_usual_laws = True
    usual_engine = "otten"
    profile = "small"

    def deny(self, formula: Formula) -> Formula:
        """The negation. A `~` is taken away rather than added."""
        return complement(formula)

    def refutes(self, model: Countermodel, formula: Formula) -> bool:
        return isinstance(model, dict) and not evaluate(formula, model)

    def reduce(self, formula: Formula, ask: Ask) -> Truth:
        return ask(Question(formula))

    def translate(self, formula: Formula) -> Formula:
        return formula

    def decide_quickly(self, formula: Formula) -> bool | None:
        return is_tautology_quickly(formula)

    def decide_by_table(self, formula: Formula) -> Truth:
        return self.decide(formula)

    def embed(self, formula: Formula) -> Formula:
        return formula

    def list_systems(self) -> Sequence[System]:
        from ncdp.logics.systems import CLASSICAL_HILBERT, CLASSICAL_SEQUENTS

        return CLASSICAL_HILBERT, CLASSICAL_SEQUENTS

    @property
    def valid_in_words(self) -> str:
        return "valid"

    def explain_model(self, formula: Formula, model: Countermodel) -> Explained:
        from ncdp.logics.classical.explaining import explain_values

        assert isinstance(model, dict)
        return Explained(explain_values(formula, model))

    def explain_theorem(self, formula: Formula, is_negated: bool) -> Explained | None:
        from ncdp.logics.classical.explaining import explain_cases, find_case_analysis

        analysis = find_case_analysis(formula, is_negated)
        return Explained(explain_cases(analysis)) if analysis else None

    def make_case(self, rng: Random, index: int, most_atoms: int) -> tuple[str, Formula]:
        from ncdp.samples import small

        return small.case(rng, index) if self.language == USUAL else super().make_case(rng, index, most_atoms)
