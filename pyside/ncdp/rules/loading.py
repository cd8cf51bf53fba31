"""Finding rule sets: the bundled ones, and users' files."""

import traceback
from pathlib import Path

from ncdp.errors import InputError
from ncdp.formats.source import Source
from ncdp.rules import trvld
from ncdp.rules.ruleset import RuleSet, declared_in

TRVLD = RuleSet(tuple(declared_in(vars(trvld))))


def load_rules(name: str | None) -> RuleSet:
    if name in (None, "trvld"):
        return TRVLD
    source = Source.of_file(Path(name or ""))
    namespace: dict[str, object] = {"__name__": "rules_file"}
    try:
        exec(compile(source.text, source.name, "exec"), namespace)
    except Exception as error:
        raise InputError(f"{source.name}: {traceback.format_exception_only(error)[-1]}") from None
    return TRVLD.updated(declared_in(namespace))
