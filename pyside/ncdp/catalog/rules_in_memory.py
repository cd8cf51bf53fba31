"""Rules that are given without a file: patterns, and relations that `@rule` has declared."""

import hashlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ncdp.basics.errors import InputError
from ncdp.catalog.functions import pack_with_functions
from ncdp.tasks.options import InMemory, RulesValue

ARROW = "~>"


def _is_pattern(given: Any) -> bool:
    return isinstance(given, str) and (ARROW in given or "\n" in given)


def _is_rule(given: Any) -> bool:
    return hasattr(given, "runnable") and hasattr(given, "step")


def in_memory(given: Any) -> RulesValue:
    """The setting's value, or None if this names files. Patterns become the lines of a file of patterns."""
    if isinstance(given, InMemory):
        return given
    listed = given if isinstance(given, Sequence) and not isinstance(given, str) else [given]
    if not any(_is_pattern(item) or _is_rule(item) for item in listed):
        return None
    if all(isinstance(item, str) for item in listed):
        text = "\n".join(listed)
        return None if _is_file(text) else text
    if others := [item for item in listed if not (isinstance(item, str) or _is_rule(item))]:
        raise InputError(f"{others[0]!r} is no rule: put @rule(NAME) above a relation")
    data, plain = pack_with_functions(list(listed), [item.runnable.relation for item in listed if _is_rule(item)])
    names = "+".join(item.name for item in listed if _is_rule(item))
    return InMemory(f"<{names} in memory, {hashlib.sha256(plain).hexdigest()[:16]}>", data)


def _is_file(text: str) -> bool:
    try:
        return Path(text).is_file()
    except (OSError, ValueError):
        return False
