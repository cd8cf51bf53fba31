"""What a campaign runs. What is not given comes from the stored campaign, and what is given must match it."""

import secrets
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from ncdp.differential import campaign_files
from ncdp.differential.batches import Plan
from ncdp.differential.campaign_files import State
from ncdp.differential.cases import GENERATION, sizing
from ncdp.differential.cases.profiles import Shape
from ncdp.differential.faults import examine
from ncdp.differential.shrinking import FUZZ_TIMEOUT
from ncdp.differential.targets import kind_of
from ncdp.engines.function import FUNCTION
from ncdp.engines.function.target import TARGET
from ncdp.engines.interface import Options
from ncdp.errors import InputError
from ncdp.formats.problem import Problem, goal_of
from ncdp.solving.engine import Engine, engine
from ncdp.solving.hiring import files_of
from ncdp.solving.inventory import versions_of
from ncdp.solving.lineup import DEFAULT_ENGINES, EngineLike, Engines, lineup, requested
from ncdp.solving.shipping import parcel_of
from ncdp.solving.wishes import Wishes
from ncdp.storage import files
from ncdp.storage.dependencies import digest
from ncdp.storage.records import as_stored, basic_versions, damaged
from ncdp_translations.formula import TRUE, from_flat, to_flat

_SEEDS = 10**6
_OPTIONS_THAT_DECIDE_FINDINGS = ("timeout", "memory", "check_steps", "certify", "logic")
_PROFILE_BY_KIND = {"sat": "mixed", "valid": "mixed", "equisatisfiable": "mixed"}


class Subject(NamedTuple):
    """What is tested, and on which cases. None stands for what is not given."""

    engines: Engines | None = None
    target: EngineLike | None = None
    seed: int | None = None
    shape: Mapping[str, Any] = {}
    sizes: Any = None


def target_engine(target: EngineLike, kind: str | None = None) -> Engine:
    """`kind` overrides the function's own."""
    named = engine(target)
    if named._procedure is not FUNCTION:
        raise InputError(f"a target is a function, or FILE.py::NAME; for {named.label}, use the engines")
    return replace(named, _procedure=TARGET, _given={**named._given, **({"_kind": kind} if kind else {})})


def _usual_profile(running: Sequence[Engine], kind: str | None, options: Options) -> str:
    programs = [one for one in running if one._procedure.takes_clauses]
    if options.logic != "classical":
        return "intuitionistic"
    if any(one._procedure.takes_clauses and one._procedure.takes_clauses(one._values) for one in programs):
        return "solver"
    return _PROFILE_BY_KIND.get(kind, "formulas") if kind else "mixed" if programs else "small"


def prepared(
    folder: Path | None, subject: Subject, problems: list[Problem], given: Mapping[str, Any]
) -> tuple[State, Plan, tuple[str, ...]]:
    """Also gives the warnings about options that no engine reads."""
    state = campaign_files.load(folder) if folder else None
    fresh = {"options": {"timeout": FUZZ_TIMEOUT}, "seed": secrets.randbelow(_SEEDS)}
    old: dict[str, Any] = state.settings if state else fresh
    stored = _stored_wishes(old, folder / campaign_files.FILE) if state and folder else None
    wishes = Wishes.of(
        old["options"] | {name: value for name, value in given.items() if value not in (None, False, ())}
    )
    engines, seed = subject.engines if subject.target is None else [subject.target], subject.seed
    is_target = subject.target is not None or (engines is None and bool(old.get("target")))
    if is_target and (subject.engines is not None or wishes.external):
        raise InputError("a target is tested alone: give either it, or engines and external provers")
    if engines is None and stored and None in (specs := _specs(old)):
        raise InputError(f"{folder} holds a campaign on functions or rules in memory: give them again to resume it")
    asked = requested((specs if stored else DEFAULT_ENGINES) if engines is None else engines, wishes)
    asked = [target_engine(one) for one in asked] if is_target else asked
    running, unread = lineup(asked, wishes)
    if engines is None and stored and len(running) == len(old["engines"]):
        running = tuple(replace(one, label=label) for one, label in zip(running, old["engines"], strict=True))
    options = wishes.options
    kind = kind_of(running[0], options) if is_target else None
    trials = [] if kind else examine(Problem(TRUE), running, options).results  # refuse a faulty file before storing
    usual = old.get("shape", {"profile": "small" if stored else _usual_profile(running, kind, options)})
    shape = Shape.of(**usual | {name: value for name, value in subject.shape.items() if value is not None})
    hashes = [files_of(one, options) for one in running]
    keeps_sign = kind not in (None, "valid", "sat")
    flats = [to_flat(p.formula if keeps_sign and p.format != "dimacs" else goal_of(p)) for p in problems]
    settings = {
        "seed": old["seed"] if seed is None else seed,
        "engines": [one.label for one in running],
        "specs": [_spec_to_store(one) for one in asked],
        "options": _deciding(options) | wishes.as_given(),
        "variants": [one._description(loaded) for one, loaded in zip(running, hashes, strict=True)],
        "inputs": flats or old.get("inputs", []),
        "generation": old.get("generation", GENERATION),
        "target": is_target,
        "shape": vars(shape),
        "sizes": old.get("sizes") if subject.sizes is None else sizing.parsed(subject.sizes),
    }
    settings = as_stored(settings)
    if stored and (changed := _differences(old, stored, settings, options)):
        raise InputError(f"{folder} holds a campaign that differs in its {' and '.join(changed)}: use another folder")
    if folder:
        inputs = [str(path) for problem in problems for path in problem._files]
        inputs += [path for loaded in hashes for path in loaded]
        files.require_apart(campaign_files.own_files(folder), inputs)
        campaign_files.require_free(folder, state)
    warnings = tuple(warning for result in trials for warning in result.warnings)
    formulas = tuple(map(from_flat, settings["inputs"]))
    subjects = tuple(one.label for one in running if one._procedure.is_users)
    plan = Plan(settings["seed"], tuple(map(parcel_of, running, hashes)), options, formulas, warnings)
    plan = replace(plan, shape=shape, generation=settings["generation"], kind=kind, subjects=subjects)
    versions = basic_versions() | versions_of([one.name for one in running])
    new = State(settings, versions, sizes=list(settings["sizes"] or ()), silent=list(settings["engines"]))
    return replace(state, settings=settings) if state else new, plan, unread


def _deciding(options: Options) -> dict[str, Any]:
    return {name: getattr(options, name) for name in _OPTIONS_THAT_DECIDE_FINDINGS}


def _specs(settings: Mapping[str, Any]) -> list[Any]:
    """In version 1, each engine's label is its name."""
    return list(settings.get("specs") or settings["engines"])


def _spec_to_store(one: Engine) -> str | None:
    """An external prover is named by its label, which the stored commands give a meaning."""
    if "_code" in one._given:
        return None
    return one.label if one._procedure.programs and not one._has_own_label and "=" not in one.label else one._spec()


def _stored_wishes(settings: Mapping[str, Any], path: Path) -> Wishes:
    try:
        return Wishes.of(settings["options"], environment={})
    except (TypeError, InputError) as error:
        raise damaged(path, "settings.options", str(error)) from None


def _differences(old: Mapping[str, Any], stored: Wishes, new: Mapping[str, Any], options: Options) -> list[str]:
    variants = old.get("variants")
    if variants:
        same_files = [variant["files"] for variant in variants] == [variant["files"] for variant in new["variants"]]
    else:  # version 1 has no variants, and knows the hashes of only the files that its options name
        variants = [one._description({}) for one in lineup(old["engines"], stored).engines]
        same_files = all(digest(str(old["options"].get(name))) == known for name, known in old["file_hashes"].items())

    def essence(variants: list[dict[str, Any]]) -> list[Any]:
        return [(variant["label"], variant["procedure"], variant["settings"]) for variant in variants]

    same = {
        **{name: old[name] == new[name] for name in ("seed", "inputs")},
        "profile or shape": old.get("shape", as_stored(vars(Shape()))) == new["shape"],
        "sizes": old.get("sizes") == new["sizes"],
        "engines or their settings": old["engines"] == new["engines"] and essence(variants) == essence(new["variants"]),
        "options": _deciding(stored.options) == _deciding(options),
        "file hashes": same_files,
    }
    return [name for name, is_same in same.items() if not is_same]
