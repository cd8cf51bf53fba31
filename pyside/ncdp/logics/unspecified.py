"""What stands for the logic of a calculus that names none, as one for linear logic does."""

from collections.abc import Hashable

from ncdp.basics.errors import InputError
from ncdp.logics.logic import NO_LOGIC, Ask, Countermodel, Logic, Truth
from ncdp_translations.formula import Formula
from ncdp_translations.language import Language


class UnspecifiedLogic(Logic):
    """It has a language, and no models. What is valid is just what the calculus derives."""

    name = NO_LOGIC
    has_semantics = False
    usual_definitions = ""

    def __init__(self, language: Language) -> None:
        self.language = language

    @property
    def essence(self) -> Hashable:
        return NO_LOGIC, self.language

    def refutes(self, model: Countermodel, formula: Formula) -> bool:
        return False

    def reduce(self, formula: Formula, ask: Ask) -> Truth:
        raise InputError("a calculus without a logic has no semantics, so only its own prover can decide anything")

    @property
    def valid_in_words(self) -> str:
        return "derivable"
