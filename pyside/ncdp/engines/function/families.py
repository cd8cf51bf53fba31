"""In the worker: a member of a user's own family."""

from ncdp.catalog.settings import Settings
from ncdp.engines.function.calling import described, loaded
from ncdp.errors import InputError
from ncdp.formats.problem import Problem
from ncdp.formats.reading import as_problem
from ncdp_translations.formula import Formula


def member(settings: Settings, size: int) -> Problem:
    name, function = loaded(settings)
    try:
        made = function(size)
    except MemoryError:
        raise
    except (Exception, SystemExit) as error:
        raise InputError(f"{name}({size}) raised {described(error)}") from None
    if not isinstance(made, Formula | Problem | str):
        raise InputError(f"{name}({size}) returned {repr(made)[:60]}: it must return a formula, or its text")
    try:
        return as_problem(made)
    except InputError as error:
        raise InputError(f"the text of {name}({size}) cannot be read: {error}") from None
