"""A countermodel from a prover that only says yes or no."""

from collections.abc import Callable

from ncdp_translations.formula import Formula
from ncdp_translations.semantics import Model, evaluate


def mended_countermodel(formula: Formula, guess: Model, is_valid_under: Callable[[Model], bool]) -> Model:
    """The guess, if it falsifies the formula. Otherwise fix one atom after another, asking the prover each time.

    The guess fails only for users' programs and rules that work in ways that cannot be followed from outside.
    """
    guess = {name: guess.get(name, False) for name in formula.atoms}
    fixed: Model = {}
    for name, value in guess.items():
        if not evaluate(formula, guess | fixed):
            break
        fixed[name] = value != is_valid_under({**fixed, name: value})
    return guess | fixed
