"""Logics that ncdp does not bundle. They are in a module of their own, so that a worker can import them."""

import ncdp
from ncdp.logics.logic import Logic, Question, Truth


class Contrary(Logic):
    """A formula is valid here if it is classically unsatisfiable. It has only the two methods that a logic needs."""

    name = "contrary"

    def refutes(self, model, formula):
        return ncdp.evaluate(formula, model)

    def reduce(self, formula, ask):
        return ask(Question(~formula))


class Careless(Contrary):
    """Its reduction gives a countermodel that is none."""

    name = "careless"

    def reduce(self, formula, ask):
        return Truth(False, dict.fromkeys(formula.atoms, True))
