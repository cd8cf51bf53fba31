"""From a name to an engine. As text, one is `[LABEL=]NAME[:SETTING=VALUE]...`."""

import ast
import json
import pickle
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

from ncdp.basics.errors import InputError
from ncdp.calculi.heading import CALCULI
from ncdp.catalog.bundled import ENTRY, LISTING, MEMBERS, RULES
from ncdp.catalog.engine import (
    LABEL,
    Engine,
    describe_engine,
    given_settings,
    has_own_label,
    new_engine,
    open_settings,
    procedure_of,
    spec_of,
    values_of,
    with_label,
    with_packed_function,
    with_settings,
)
from ncdp.catalog.external import EXTERNAL
from ncdp.catalog.functions import FUNCTION, SEPARATOR, name_of
from ncdp.catalog.listings import files_of, is_users_listing, layers_of
from ncdp.catalog.procedure import EXPECT, SYNTAX, THEOREMS, Procedure, Setting
from ncdp.catalog.registry import procedure_named
from ncdp.logics import DEFAULT_LOGIC
from ncdp.logics.logic import Logic
from ncdp.tasks.options import InMemory

_NEXT_SETTING = re.compile(r"(?<![\\:]):(?=[A-Za-z][\w-]*(?:=|:|$))")
_MODULE = re.compile(r"\w+(\.\w+)*(?<!\.py)")
_ESCAPED = re.compile(r"\\([,:+])")


def _label_text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, tuple | list):
        return "+".join(map(_label_text, value))
    if isinstance(value, Engine):
        return value.label
    if callable(value) and hasattr(value, "__name__") and not hasattr(value, "name"):
        return str(value.__name__)
    return str(value.name if callable(value) and hasattr(value, "name") else value)


def engine(name: "str | Engine | Callable[..., Any]", /, *, label: str | None = None, **settings: Any) -> Engine:
    """An engine to give wherever one is named, as in `engine("otten", label="jw", listing="jw.pl")`.

    `name` is a procedure's name or an engine's text, another engine, or a function from `Formula` to whether it is
    valid. A function's settings are its keyword arguments.
    """
    if isinstance(name, str):
        base = _parse_engine(name.strip())
    elif isinstance(name, Engine):
        base = name
    elif callable(name):
        base = new_engine(name_of(name), FUNCTION, {"_code": name})
    else:
        raise TypeError(f"an engine is a name, an Engine or a function, not {type(name).__name__}")
    made = with_settings(base, **{key: _value(procedure_of(base), key, value) for key, value in settings.items()})
    if label is not None:
        if not isinstance(label, str) or not label.strip():
            raise InputError(f"an engine's label is text that is not empty, not {label!r}")
        return with_label(made, label, is_own=True)
    if settings and not has_own_label(base):
        words = [f"{key}={_label_text(value)}" for key, value in settings.items()]
        return replace(made, label=":".join([base.label, *words]))
    return made


def _find_setting(procedure: Procedure, name: str) -> Setting | None:
    """The declaration of a setting, or None for a keyword argument of a function."""
    public = {setting.name: setting for setting in procedure.settings if not setting.name.startswith("_")}
    if name not in public and (not procedure.takes_any_setting or name.startswith("_")):
        known = f"its settings are {', '.join(public)}" if public else "it has none"
        raise InputError(f"{procedure.name} has no setting '{name}'; {known}")
    return public.get(name)


def check_setting(setting: Setting, given: Any) -> Any:
    """The value of a declared setting."""
    if setting.kind != "engines" or not given:
        return setting.value(given)
    members = list_given_engines(given)
    texts = [member if isinstance(member, InMemory) else _member_text(engine(member)) for member in members]
    return tuple(texts)


def _member_text(member: Engine) -> str | InMemory:
    if procedure_of(member).is_portfolio:
        raise InputError(f"{member.label} is a portfolio, and cannot be a member of one: list its members instead")
    if not callable(given_settings(member).get("_code")) and (spec := spec_of(member)):
        return spec
    member = with_packed_function(member)
    settings = json.dumps(describe_engine(member, {})["settings"], sort_keys=True)
    return InMemory(f"{member.label} in memory, {settings}", pickle.dumps(member))


def list_given_engines(engines: Any) -> list[Any]:
    """The engines as a list. They may be given as one, as a list, or as text with commas."""
    if isinstance(engines, str):
        return split_specs(engines)
    return list(engines) if isinstance(engines, Iterable) else [engines]


def _value(procedure: Procedure, name: str, given: Any) -> Any:
    if setting := _find_setting(procedure, name):
        return check_setting(setting, given)
    try:
        json.dumps(given)
        return ast.literal_eval(repr(given))
    except (ValueError, TypeError, SyntaxError):
        raise InputError(f"the setting {name} is no plain value: bind it with functools.partial instead") from None


def split_specs(text: str) -> list[str]:
    return [spec.strip() for spec in re.split(r"(?<!\\),", text) if spec.strip()]


def _parse_engine(text: str) -> Engine:
    label, equals, rest = text.partition("=")
    has_label = bool(equals and LABEL.fullmatch(label))
    body = rest if has_label else text
    file, separator, tail = body.partition(SEPARATOR)
    is_function = bool(separator) and "=" not in file
    head, *assignments = _NEXT_SETTING.split(tail if is_function else body)
    if is_function and _MODULE.fullmatch(file) and not Path(file).exists():
        procedure, given = FUNCTION, {"_module": file, "_name": head}
    elif is_function:
        procedure, given = FUNCTION, {"_file": str(Path(_ESCAPED.sub(r"\1", file)).absolute()), "_name": head}
    elif head in CALCULI:
        procedure, given = procedure_named("calculus"), {"rules": head}
    else:
        procedure, given = EXTERNAL if head == EXTERNAL.name else procedure_named(head), {}
    for assignment in assignments:
        name, value = _parse_assignment(procedure, assignment)
        if name in given:
            raise InputError(f"{text}: {name} is set twice; name the engine twice to run both")
        given[name] = value
    if procedure is EXTERNAL and not given.get("command"):
        raise InputError(f"{text}: an external prover needs its command, as in --external 'minisat {{dimacs}}'")
    return new_engine(label.strip() if has_label else tail if is_function else body, procedure, given, has_label)


def _parse_assignment(procedure: Procedure, assignment: str) -> tuple[str, Any]:
    """The name and value in `NAME=VALUE`. A switch may also stand alone."""
    name, equals, text = assignment.partition("=")
    name = name.replace("-", "_")
    setting = _find_setting(procedure, name)
    if not equals:
        if setting and setting.kind != "switch":
            raise InputError(f"the setting {name} needs a value, as in {procedure.name}:{name}={setting.metavar}")
        return name, True
    if setting and setting.kind in ("names", "engines"):
        return name, check_setting(
            setting, [_ESCAPED.sub(r"\1", part) for part in re.split(r"(?<!\\)\+", text) if part]
        )
    text = _ESCAPED.sub(r"\1", text)
    if setting:
        return name, setting.value(text)
    try:
        return name, _value(procedure, name, ast.literal_eval({"true": "True", "false": "False"}.get(text, text)))
    except (ValueError, SyntaxError):
        return name, text


def members_of(portfolio: Engine, logic: Logic = DEFAULT_LOGIC) -> list[Engine]:
    """The members of a portfolio; other engines have none.

    Each gets those of the portfolio's settings that it leaves open.
    """
    given = given_settings(portfolio)
    texts = (given.get(MEMBERS.name) or logic.racing_engines) if procedure_of(portfolio).is_portfolio else ()
    members = [pickle.loads(text.data) if isinstance(text, InMemory) else engine(text) for text in texts]
    return [
        with_settings(one, **{name: given[name] for name in open_settings(one) if name in given}) for one in members
    ]


def loads_users_files(one: Engine) -> bool:
    procedure = procedure_of(one)
    has_file = any(values_of(one)[setting.name] for setting in procedure.settings if setting.kind == "file")
    return procedure.is_users or has_file or any(map(loads_users_files, members_of(one)))


def label_distinctly(engines: Sequence[Engine]) -> list[Engine]:
    """The engines, each with a label of its own: the second `otten` becomes `otten-2`."""
    own = [one.label for one in engines if has_own_label(one)]
    if repeated := [label for label in own if own.count(label) > 1]:
        raise InputError(f"two engines have the label '{repeated[0]}'")
    taken, labelled = set(own), []
    for one in engines:
        if not has_own_label(one):
            labels = (one.label if number == 1 else f"{one.label}-{number}" for number in count(1))
            one = replace(one, label=next(label for label in labels if label not in taken))
            taken.add(one.label)
        labelled.append(one)
    return labelled


def program_of(one: Engine) -> str | None:
    """The listing or the file of rules that it runs in the place of a bundled one. Of several layers, the last."""
    values = values_of(one)
    if one.name == "otten" and is_users_listing(values[LISTING.name]):
        return str(layers_of(values[LISTING.name])[-1])
    rules = values.get(RULES.name)
    return rules if isinstance(rules, str) and Path(rules).is_absolute() else None


def is_brought(one: Engine) -> bool:
    """Whether it runs anything that ncdp does not vouch for. The rules as printed in their paper are unsound."""
    values = values_of(one)
    has_other_rules = values.get(RULES.name) == "printed" or values.get(RULES.name) not in (None, *RULES.choices)
    is_other_program = is_users_listing(values.get(LISTING.name)) or bool(values.get(ENTRY.name))
    return procedure_of(one).is_users or is_other_program or has_other_rules or any(map(is_brought, members_of(one)))


def is_stranger(one: Engine) -> bool:
    """Whether it is a whole prover by someone else: a function, a command, or a listing's own entry."""
    return procedure_of(one).is_users or bool(values_of(one).get(ENTRY.name))


def proves_only(one: Engine) -> bool:
    return values_of(one).get(EXPECT.name) == THEOREMS


def files_named_by(one: Engine) -> list[str]:
    """The files that an engine's settings name, and its members'. No output may replace one."""
    procedure, values = procedure_of(one), values_of(one)
    programs = files_of(values[LISTING.name]) if one.name == "otten" else [program_of(one)]
    named = [
        *programs,
        values.get("_file"),
        values.get(SYNTAX.name),
        *(procedure.programs(values) if procedure.programs else ()),
    ]
    return [*filter(None, named), *(file for member in members_of(one) for file in files_named_by(member))]
