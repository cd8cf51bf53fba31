"""The value of a formula, for users."""

from collections.abc import Mapping

from ncdp.errors import InputError
from ncdp_translations import semantics
from ncdp_translations.formula import Formula
from ncdp_translations.spelling import quoted


def evaluate(formula: Formula, model: Mapping[str, bool]) -> bool:
    """The formula's truth value. Raises `InputError` unless the model has a value for each of its atoms."""
    try:
        return semantics.evaluate(formula, model)
    except KeyError as error:
        raise InputError(f"the model has no value for the atom {quoted(error.args[0])}") from None
