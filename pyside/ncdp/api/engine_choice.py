"""From the engines that are named and the options beside them to the engines that run."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

from ncdp.api.option_gate import list_open_settings, list_programs_beneath, refuse_options, require_effect
from ncdp.api.request import Request
from ncdp.basics.errors import InputError
from ncdp.calculi.heading import calculus_logic
from ncdp.catalog import external
from ncdp.catalog.engine import (
    LABEL,
    Engine,
    new_engine,
    open_settings,
    procedure_of,
    values_of,
    with_label,
    with_packed_function,
    with_settings,
)
from ncdp.catalog.functions import TARGET
from ncdp.catalog.listings import Layered, lay_over
from ncdp.catalog.naming import engine, label_distinctly, list_given_engines
from ncdp.catalog.procedure import THEOREMS
from ncdp.catalog.registry import SHARED_SETTINGS, readers_of
from ncdp.logics import DEFAULT_LOGIC
from ncdp.logics.logic import Logic
from ncdp.solving.lockstep import require_comparable
from ncdp_translations.language import USUAL

EngineLike = str | Engine | Callable[..., Any]
Engines = EngineLike | Iterable[EngineLike]
DEFAULT_ENGINES = ("otten", "trvld")


def _logics_of_calculi(request: Request) -> list[Logic]:
    """The logics of the calculi that the option `rules` names."""
    return [logic for rules in request.settings.get("rules", ()) if (logic := calculus_logic(rules))]


def has_calculus(request: Request) -> bool:
    return bool(_logics_of_calculi(request))


def _list_named_engines(engines: Engines, request: Request) -> list[Engine]:
    """The engines that are named, and then the other external provers. The shared settings are not applied yet."""
    provers = {
        label: new_engine(label, external.EXTERNAL, {"command": command})
        for label, command in external.label_commands(request.external).items()
    }
    named = [
        provers.get(item) or engine(item) if isinstance(item, str) else engine(item)
        for item in list_given_engines(engines)
        if item
    ]
    return named + [prover for prover in provers.values() if prover not in named]


def choose_engines(engines: Engines | None, request: Request) -> Request:
    """The request with its engines, for a job that runs several. None stands for the usual ones."""
    refuse_options(request, ["proof", "drup"], "a proof file is for one engine; use --certify")
    logics = _logics_of_calculi(request)
    if engines is None and logics and len(logics) == len(request.settings["rules"]):
        logic = next((logic for logic in logics if not logic.is_boolean), request.options.logic)
        engines = [logic.own_engine or logic.usual_engine]  # a calculus meets this one, and not the usual two
    asked = _list_named_engines(DEFAULT_ENGINES if engines is None else engines, request)
    if logics and not any(one.name == "calculus" and "rules" in open_settings(one) for one in asked):
        asked.append(engine("calculus"))
    if not asked:
        raise InputError("name at least one engine")
    running = label_distinctly(
        [variant for one in asked for variant in _make_variants(one, _share_out_rules(one, request))]
    )
    request = _adopt_engines(request, running, asked)
    if not request.options.logic.has_semantics:
        raise InputError("a calculus without a logic has nothing to be held against: use prove, explain or rules check")
    _require_stated_logics(request)
    if request.options.same_search:
        require_comparable(request.engines, request.options)
    return request


def choose_engine(named: EngineLike | None, request: Request, usual: str | None = None) -> Request:
    """The request with its one engine: the named one, or the one whose option is given, or the job's `usual` one."""
    refuse_options(request, ["same_search"], "it is for two engines; use compare")
    only_prover = next(iter(external.label_commands(request.external)), None)
    chosen, *others = _list_named_engines([named or only_prover or _find_implied_engine(request, usual)], request)
    if others:
        raise InputError(f"{others[0].label} would not run: this takes one engine, and 'compare' takes several")
    for name, values in request.settings.items():
        if len(values) > 1:
            raise InputError(f"{SHARED_SETTINGS[name].flag} takes one value here, and 'compare' takes several")
    return _adopt_engines(request, list(_make_variants(chosen, request)), [chosen])


def _adopt_engines(request: Request, running: list[Engine], named: list[Engine]) -> Request:
    """The request with these engines, in the logic of any calculus among them, once it has passed the options gate."""
    engines = tuple(map(with_packed_function, running))
    request = replace(_adopt_logic(request, engines), engines=engines, named=tuple(named))
    for one in engines:
        _require_own_terms(one)
    require_effect(request, named)
    return request


def _require_own_terms(one: Engine) -> None:
    """Refuse settings of someone else's prover that do not go together."""
    values = values_of(one)
    if one.name == external.EXTERNAL.name:
        external.require_input(values)
    elif values.get("expect") not in (None, "verdict", THEOREMS):
        raise InputError(f"only a command is expected to print a count; {one.label} is none")


def _adopt_logic(request: Request, engines: Iterable[Engine]) -> Request:
    """The request in the logic of its calculi, and in the connectives that they have.

    A classical calculus also serves in another logic, for the questions of its reduction.
    """
    for one in engines:
        logic = calculus_logic(values_of(one)["rules"]) if one.name == "calculus" else None
        if logic:
            request = replace(request, syntax=request.syntax._replace(takes_conclusions=True))
        if not logic or (logic.is_boolean and logic.language == USUAL):
            continue
        if logic == request.options.logic:
            shared = logic.language.arities.keys() & request.options.logic.language.arities
            is_same = logic.language == request.options.logic.language
            logic = logic if is_same else logic.with_language(logic.language.keep_only(shared))
        elif "logic" in request.given or not request.options.logic.is_boolean:
            raise InputError(f"{one.label} decides {logic} logic: leave out --logic {request.options.logic}")
        request = request.in_logic(logic)
    return request


def read_in_logic_of(engines: Engines | None, request: Request) -> Request:
    """The request in the logic that it will have with these engines, for a job that reads its inputs first."""
    named = [*_list_named_engines(engines or (), request), *([engine("calculus")] if has_calculus(request) else [])]
    calculi = (one for one in named if one.name == "calculus")
    return _adopt_logic(
        request, [each for one in calculi for each in _make_variants(one, _share_out_rules(one, request))]
    )


def _require_stated_logics(request: Request) -> None:
    """Refuse a function whose logic is not stated. Given only translations, it would pass for what it is not."""
    logic = request.options.logic
    if "logic" not in request.given or logic.is_boolean:
        return
    for one in request.engines:
        is_stated = values_of(one).get("logic") or values_of(one).get("syntax")
        if procedure_of(one).takes_any_setting and one.name != TARGET.name and not is_stated:
            raise InputError(
                f"say which logic {one.label} decides: add ':logic={logic.name}' to its name, "
                f"or ':logic={DEFAULT_LOGIC}' to give it translations"
            )


def _find_implied_engine(request: Request, usual: str | None) -> str:
    """The engine that reads the given options. An option that the environment can give counts last."""
    if has_calculus(request):
        return "calculus"
    settings = [name for name in request.settings if SHARED_SETTINGS[name] not in external.OUTPUT_SETTINGS]
    if usual:
        settings = [name for name in settings if name in request.given and usual not in readers_of(name)]
    options = [name for name in settings if not SHARED_SETTINGS[name].environment]
    candidates = [reader for name in options for reader in readers_of(name)]
    candidates.sort(key=lambda reader: not all(reader in readers_of(name) for name in options))
    candidates += ["otten"] if request.options.check_steps else []
    candidates += [readers_of(name)[0] for name in settings]
    return candidates[0] if candidates else usual or request.options.logic.usual_engine


def _share_out_rules(named: Engine, request: Request) -> Request:
    """The request as this engine sees it. Calculi go to the engine `calculus`, and other rules to `trvld`."""
    given = request.settings.get("rules", ())
    own = tuple(rules for rules in given if bool(calculus_logic(rules)) == (named.name == "calculus"))
    others = {name: values for name, values in request.settings.items() if name != "rules"}
    return replace(request, settings=others | {"rules": own} if own else others) if has_calculus(request) else request


def _make_variants(named: Engine, request: Request) -> Iterator[Engine]:
    """One engine for each value of a setting that has several. Each is labelled by its file's stem or its text."""
    choices = {name: request.settings[name] for name in list_open_settings(named, request) if name in request.settings}
    for values in product(*choices.values()):
        chosen = dict(zip(choices, values, strict=True))
        variant = with_settings(named, **chosen) if chosen else named
        if marks := [_name_value(value) for name, value in chosen.items() if len(choices[name]) > 1]:
            prefix = [] if named.label == named.name else [named.label]
            variant = with_label(variant, "-".join(prefix + marks), is_own=False)
        yield _lay_over_program_of_run(_name_after_entry(variant), request)


def _name_after_entry(one: Engine) -> Engine:
    """A listing with a syntax of its own has nothing to do with Otten's, so it is not called that."""
    values = values_of(one)
    is_foreign = one.label == "otten" and values.get("syntax") and LABEL.fullmatch(values.get("entry") or "")
    return with_label(one, values["entry"], is_own=False) if is_foreign else one


def _lay_over_program_of_run(one: Engine, request: Request) -> Engine:
    """The engine, whose listing is laid over the run's own program if it is only a part."""
    programs = list_programs_beneath(one, request)
    if len(programs) > 1:
        raise InputError(
            f"{one.label} replaces only a part, and the run has several whole programs: "
            "say which it is for, as in listing=PROGRAM+PART"
        )
    return with_settings(one, listing=lay_over(values_of(one)["listing"], programs[0])) if programs else one


def _name_value(value: Any) -> str:
    return "+".join(Path(str(layer)).stem for layer in (value.layers if isinstance(value, Layered) else [value]))
