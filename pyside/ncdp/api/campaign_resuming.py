"""The checks before a stored campaign goes on: the call must name its code, and must match its settings."""

import json
import os
import re
import shlex
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ncdp.api.engine_choice import choose_engines
from ncdp.api.request import Request
from ncdp.basics.errors import InputError, issue_warnings
from ncdp.catalog import external
from ncdp.catalog.bundled import RULES
from ncdp.catalog.engine import (
    Engine,
    Variant,
    describe_engine,
    procedure_of,
    values_of,
)
from ncdp.catalog.naming import engine, list_given_engines, members_of
from ncdp.formats.source import Source
from ncdp.storage.dependencies import digest
from ncdp.storage.records import report_damage
from ncdp.tasks.options import Options, RulesValue
from ncdp.testing.campaign import Settings

_OPTIONS_WITH_CODE = ("external", "listing", "entry", "rules", "members")
_CODE_HASH = re.compile(r'(fingerprint\\*": \\*"|in memory, )[0-9a-f]+')
"""The hash of a function or of rules in memory, in the JSON of an engine's settings."""
_OPTIONS_THAT_DECIDE_FINDINGS = ("timeout", "memory", "check_steps", "certify", "logic", "same_search")


def require_named_code(folder: Path, old: Settings, request: Request, *, names_subject: bool, names_skip: bool) -> None:
    """Refuse to run a stored campaign's code unless the call names it too. The campaign may be someone else's."""
    stored = {name: value for name, value in old.options.items() if name in _OPTIONS_WITH_CODE and value}
    from_the_store = [name for name in stored if name not in request.given and _has_code(name, stored[name])]
    commands = external.label_commands(request.external)  # these are options, and so are judged above
    has_own_code = not names_subject and any(_runs_code(one) for one in request.named if one.label not in commands)
    if not (from_the_store or has_own_code or (old.skip and not names_skip)):
        return
    specs = [spec for spec in old.specs if spec]
    words = ["--target" if old.target else "--engines", ",".join(specs), *(["--skip", old.skip] if old.skip else [])]
    for name, value in stored.items():
        words += [word for each in (value if isinstance(value, list) else [value]) for word in (f"--{name}", str(each))]
    call = shlex.join(["ncdp", "fuzz", "--out", str(folder), *words])
    raise InputError(f"{folder} holds a campaign that runs code which this call does not name. To run it: {call}")


def _has_code(name: str, value: Any) -> bool:
    if name == "members":
        return any(_runs_code(engine(member)) for member in list_given_engines(value))
    return name != "rules" or any(map(_are_code, value if isinstance(value, list) else [value]))


def _runs_code(one: Engine) -> bool:
    values = values_of(one)
    is_program = procedure_of(one).is_users or values.get("listing") or values.get("entry")
    return bool(is_program) or _are_code(values.get("rules")) or any(map(_runs_code, members_of(one)))


def _are_code(rules: RulesValue) -> bool:
    """Whether these rules are a Python file. Patterns and calculi are only data."""
    from ncdp.rules.trvld.loading import is_python  # kanren is slow to import

    if not isinstance(rules, str) or rules in RULES.choices:
        return False  # what is in memory has come with the call
    is_file = os.path.isfile(rules)  # noqa: PTH113 - pathlib raises on text that is too long for a file name
    return is_python(Source.of_file(Path(rules)) if is_file else Source(rules, "<rules>"))


def select_deciding_options(options: Options) -> dict[str, Any]:
    """The options that decide which findings a campaign has."""
    return {name: options.as_keywords()[name] for name in _OPTIONS_THAT_DECIDE_FINDINGS}


def read_stored_request(settings: Settings, path: Path) -> Request:
    try:
        return replace(Request.of(settings.options, environment={}), given=frozenset())
    except (TypeError, InputError) as error:
        raise report_damage(path, "settings.options", str(error)) from None


def has_same_files(old: Settings, new: Settings) -> bool:
    """Version 1 knows the hashes of only the files that its options name."""
    if old.variants:
        return [variant["files"] for variant in old.variants] == [variant["files"] for variant in new.variants or ()]
    return all(digest(str(old.options.get(name))) == known for name, known in (old.file_hashes or {}).items())


def _describe_essence(variants: Sequence[Variant]) -> str:
    """A text that is equal for the same engines with the same settings, whatever their files hold."""
    return json.dumps([(each["label"], each["procedure"], each["settings"]) for each in variants], sort_keys=True)


def list_differences(old: Settings, stored: Request, new: Settings, options: Options) -> list[str]:
    """The things in which a call differs from the stored campaign that it is to resume."""
    variants, new_variants = old.variants, new.variants or []
    if not variants:  # version 1 has none
        variants = [describe_engine(one, {}) for one in choose_engines(old.engines, stored).engines]
    were, are = _describe_essence(variants), _describe_essence(new_variants)
    if old.has_earlier_hashes and were != are and _CODE_HASH.sub(r"\1", were) == _CODE_HASH.sub(r"\1", are):
        issue_warnings(["the campaign is of an earlier release, so its code in memory is known by name alone"])
        were = are
    same = {
        "seed": old.seed == new.seed,
        "inputs": old.inputs == new.inputs,
        "logic's file": old.logic_hash == new.logic_hash,
        "profile or shape": old.shape == new.shape,
        "sizes": old.sizes == new.sizes,
        "engines or their settings": old.engines == new.engines and were == are,
        "options": select_deciding_options(stored.options) == select_deciding_options(options),
    }
    return [name for name, is_same in same.items() if not is_same]
