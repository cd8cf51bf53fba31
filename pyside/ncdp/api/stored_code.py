"""A stored campaign names commands, functions and programs. They run only if the call names them too."""

import os
import shlex
from pathlib import Path
from typing import Any

from ncdp.api.request import Request
from ncdp.catalog import external
from ncdp.catalog.bundled import RULES
from ncdp.catalog.engine import Engine, procedure_of, values_of
from ncdp.catalog.naming import engine, listed, members_of
from ncdp.errors import InputError
from ncdp.formats.source import Source
from ncdp.in_memory import RulesValue
from ncdp.storage import campaigns as records

_OPTIONS_WITH_CODE = ("external", "listing", "entry", "rules", "members")


def require_named_code(
    folder: Path, old: records.Settings, request: Request, *, names_subject: bool, names_skip: bool
) -> None:
    """The campaign may be someone else's. Nothing of it has run so far."""
    stored = {name: value for name, value in old.options.items() if name in _OPTIONS_WITH_CODE and value}
    from_the_store = [name for name in stored if name not in request.given and _has_code(name, stored[name])]
    commands = external.labelled(request.external)  # these are options, and so are judged above
    has_own_code = not names_subject and any(_runs_code(one) for one in request.named if one.label not in commands)
    if not (from_the_store or has_own_code or (old.skip and not names_skip)):
        return
    specs = [spec for spec in old.specs or old.engines if spec]
    words = ["--target" if old.target else "--engines", ",".join(specs), *(["--skip", old.skip] if old.skip else [])]
    for name, value in stored.items():
        words += [word for each in (value if isinstance(value, list) else [value]) for word in (f"--{name}", str(each))]
    call = shlex.join(["ncdp", "fuzz", "--out", str(folder), *words])
    raise InputError(f"{folder} holds a campaign that runs code which this call does not name. To run it: {call}")


def _has_code(name: str, value: Any) -> bool:
    if name == "members":
        return any(_runs_code(engine(member)) for member in listed(value))
    return name != "rules" or any(map(_are_code, value if isinstance(value, list) else [value]))


def _runs_code(one: Engine) -> bool:
    values = values_of(one)
    is_program = procedure_of(one).is_users or values.get("listing") or values.get("entry")
    return bool(is_program) or _are_code(values.get("rules")) or any(map(_runs_code, members_of(one)))


def _are_code(rules: RulesValue) -> bool:
    """Patterns and calculi are only data."""
    from ncdp.rules.files.loading import is_python  # kanren is slow to import

    if not isinstance(rules, str) or rules in RULES.choices:
        return False  # what is in memory has come with the call
    is_file = os.path.isfile(rules)  # noqa: PTH113 - pathlib raises on text that is too long for a file name
    return is_python(Source.of_file(Path(rules)) if is_file else Source(rules, "<rules>"))
