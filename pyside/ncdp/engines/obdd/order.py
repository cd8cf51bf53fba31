"""The order of the variables in a diagram."""

from collections.abc import Sequence

from ncdp.errors import InputError
from ncdp_translations.spelling import quoted


def variable_order(atoms: Sequence[str], first: Sequence[str]) -> tuple[str, ...]:
    """The atoms not in `first` follow by first occurrence, which keeps those of one subformula together."""
    if strangers := sorted(set(first) - set(atoms)):
        raise InputError(f"the order names {quoted(strangers[0])}, which is no atom of the input")
    return tuple(dict.fromkeys((*first, *atoms)))
