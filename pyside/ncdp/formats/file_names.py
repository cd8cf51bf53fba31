"""Telling a file's name from a formula."""

import re

from ncdp.errors import InputError
from ncdp.formats.reading import read_text
from ncdp.formats.source import PLAIN, Syntax
from ncdp_translations.formula import Formula

_LIKE_A_PATH = re.compile(r"(?=[^&|=<>\\\n]*+$)(.*/.*|.*\w\.[A-Za-z][A-Za-z0-9]*)")
_LONGEST_PATH = 4096


def is_like_a_path(text: str) -> bool:
    return len(text) <= _LONGEST_PATH and bool(_LIKE_A_PATH.fullmatch(text))


def _formula_in(text: str, syntax: Syntax) -> Formula | None:
    try:
        return read_text(text, syntax).formula if len(text) <= _LONGEST_PATH else None
    except InputError:
        return None


def is_lone_word(text: str, syntax: Syntax) -> bool:
    """One atom with several letters, such as `problem1`."""
    if not text.isidentifier() or sum(map(str.isalpha, text)) < 2:
        return False
    formula = _formula_in(text, syntax)
    return formula is not None and formula.op == "atom"


def is_also_a_formula(file_name: str, syntax: Syntax) -> bool:
    is_plain_name = not is_like_a_path(file_name) and syntax.format in (None, "infix") and not syntax.is_lenient
    return is_plain_name and not is_lone_word(file_name, PLAIN) and _formula_in(file_name, PLAIN) is not None
