"""From the engines that are named and the options beside them to the engines that run. Nothing is dropped unsaid."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

from ncdp.api.request import Request
from ncdp.catalog import external
from ncdp.catalog.bundled import PROCEDURES
from ncdp.catalog.engine import (
    Engine,
    new_engine,
    open_settings,
    procedure_of,
    takes_logic,
    with_label,
    with_packed_function,
    with_settings,
)
from ncdp.catalog.naming import distinctly_labelled, engine, listed
from ncdp.catalog.registry import SHARED_SETTINGS, readers_of
from ncdp.errors import InputError, issue
from ncdp.formats.calculus_heading import calculus_logic
from ncdp.solving.lockstep import require_comparable

EngineLike = str | Engine | Callable[..., Any]
Engines = EngineLike | Iterable[EngineLike]
DEFAULT_ENGINES = ("otten", "trvld")
_DEFAULT_BY_LOGIC = {"classical": "otten", "intuitionistic": "auto"}
"""`otten` is too slow for most intuitionistic formulas."""
_PEERS = {"classical": "otten", "intuitionistic": "flat"}
"""What a calculus is compared with, in the place of the default engines."""


def _logics_of_calculi(request: Request) -> list[str]:
    """Of those among the shared rules."""
    return [logic for rules in request.settings.get("rules", ()) if (logic := calculus_logic(rules))]


def has_calculus(request: Request) -> bool:
    return bool(_logics_of_calculi(request))


def unless_calculus(named: EngineLike, request: Request) -> EngineLike:
    """For a function whose default engine is `auto`. A calculus takes its place."""
    return "calculus" if named == "auto" and has_calculus(request) else named


def _named(engines: Engines, request: Request) -> list[Engine]:
    """Those that are named, and then the other external provers. The shared settings are not applied yet."""
    provers = {
        label: new_engine(label, external.EXTERNAL, {"command": command})
        for label, command in external.labelled(request.external).items()
    }
    named = [
        provers.get(item) or engine(item) if isinstance(item, str) else engine(item) for item in listed(engines) if item
    ]
    return named + [prover for prover in provers.values() if prover not in named]


def with_engines(engines: Engines, request: Request) -> Request:
    """For a run of several engines."""
    if request.options.proof:
        raise InputError("a proof file is for one engine: use certify here")
    asked = _named(engines, request)
    if logics := _logics_of_calculi(request):
        if [one.label for one in asked[:2]] == list(DEFAULT_ENGINES) and len(logics) == len(request.settings["rules"]):
            asked[:2] = [engine(_PEERS["intuitionistic" if "intuitionistic" in logics else request.options.logic])]
        if not any(one.name == "calculus" and "rules" in open_settings(one) for one in asked):
            asked.append(engine("calculus"))
    if not asked:
        raise InputError("name at least one engine")
    running = distinctly_labelled([variant for one in asked for variant in _variants(one, _for(one, request))])
    request = _chosen(request, running, asked, _unread(asked, request))
    if request.options.same_search:
        require_comparable(request.engines, request.options)
    return request


def with_engine(named: EngineLike | None, request: Request) -> Request:
    """For a run of one engine: the named one, the one whose option is given, or the logic's default."""
    if request.options.same_search:
        raise InputError("same_search is for two engines: use compare")
    chosen, *others = _named([named or _implied(request)], request)
    warnings = [f"{other.label} is not run: this takes one engine, and 'compare' takes several" for other in others]
    for name, (*earlier, last) in request.settings.items():
        if earlier and name in open_settings(chosen):
            dropped = ", ".join(map(str, earlier))
            warnings.append(f"only {last} is run, not {dropped}: this takes one engine, and 'compare' takes several")
    last_only = replace(request, settings={name: values[-1:] for name, values in request.settings.items()})
    (variant,) = _variants(chosen, last_only)
    if not procedure_of(variant).certifies and (request.options.proof or request.options.certify):
        certifying = [procedure.name for procedure in PROCEDURES if procedure.certifies]
        raise InputError(f"{variant.label} writes no proofs; these do: {', '.join(certifying)}")
    return _chosen(request, [variant], [chosen], [*warnings, *_unread([chosen], request)])


def _chosen(request: Request, running: list[Engine], named: list[Engine], warnings: Iterable[str]) -> Request:
    engines = tuple(map(with_packed_function, running))
    for one in engines:
        if one.name == "calculus" and takes_logic(one, request.options):
            if request.is_logic_given and request.options.logic == "classical":
                raise InputError(f"{one.label} decides intuitionistic logic: leave out --logic classical")
            request = replace(request, options=replace(request.options, logic="intuitionistic"))
    request = replace(request, engines=engines, named=tuple(named), warnings=tuple(warnings))
    issue(request.warnings)
    return request


def _implied(request: Request) -> str:
    """A setting that the environment can give comes last, so that it never outweighs an option."""
    if has_calculus(request):
        return "calculus"
    settings = SHARED_SETTINGS
    given = [name for name in request.settings if settings[name] not in external.OUTPUT_SETTINGS]
    candidates = [readers_of(name)[0] for name in given if not settings[name].environment]
    candidates += _checking_steps() if request.options.check_steps else []
    candidates += [readers_of(name)[0] for name in given]
    return candidates[0] if candidates else _DEFAULT_BY_LOGIC[request.options.logic]


def _checking_steps() -> list[str]:
    return [procedure.name for procedure in PROCEDURES if procedure.checks_steps]


def _for(named: Engine, request: Request) -> Request:
    """In a run of several engines, the calculi go to `calculus`, and the other rules to `trvld`."""
    given = request.settings.get("rules", ())
    own = tuple(rules for rules in given if bool(calculus_logic(rules)) == (named.name == "calculus"))
    others = {name: values for name, values in request.settings.items() if name != "rules"}
    return replace(request, settings=others | {"rules": own} if own else others) if has_calculus(request) else request


def _variants(named: Engine, request: Request) -> Iterator[Engine]:
    """With several values for a setting, one for each, labelled by its file's stem or its text."""
    choices = {name: request.settings[name] for name in open_settings(named) if name in request.settings}
    for values in product(*choices.values()):
        chosen = dict(zip(choices, values, strict=True))
        variant = with_settings(named, **chosen) if chosen else named
        if marks := [Path(str(value)).stem for name, value in chosen.items() if len(choices[name]) > 1]:
            prefix = [] if named.label == named.name else [named.label]
            variant = with_label(variant, "-".join(prefix + marks), is_own=False)
        yield variant


def _unread(engines: Sequence[Engine], request: Request) -> Iterator[str]:
    for name in request.settings:
        if name not in request.from_environment and not any(name in open_settings(one) for one in engines):
            readers, flag = readers_of(name), SHARED_SETTINGS[name].flag
            is_fixed = any(one.name in readers for one in engines)
            reason = "each engine that reads it has its own" if is_fixed else f"it is for {' or '.join(readers)}"
            yield f"{flag} has no effect here: {reason}"
    if request.options.check_steps and not any(procedure_of(one).checks_steps for one in engines):
        yield f"--check-steps has no effect here: it is for {' or '.join(_checking_steps())}"
    if request.options.certify and not any(procedure_of(one).certifies for one in engines):
        yield "--certify has no effect here: none of these engines writes proofs"
