"""What a campaign runs. What is not given comes from the stored campaign, and what is given must match it."""

import secrets
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ncdp.differential import campaign_files
from ncdp.differential.batches import Plan
from ncdp.differential.campaign_files import State
from ncdp.differential.faults import examine
from ncdp.differential.generators import GENERATION
from ncdp.differential.shrinking import FUZZ_TIMEOUT
from ncdp.engines.interface import Options
from ncdp.errors import InputError
from ncdp.formats.problem import Problem
from ncdp.solving.engine import Engine
from ncdp.solving.hiring import files_of
from ncdp.solving.inventory import versions_of
from ncdp.solving.lineup import DEFAULT_ENGINES, Engines, lineup, requested
from ncdp.solving.shipping import parcel_of
from ncdp.solving.wishes import Wishes
from ncdp.storage import files
from ncdp.storage.dependencies import digest
from ncdp.storage.records import as_stored, basic_versions, damaged
from ncdp_translations.formula import TRUE, complement, from_flat, to_flat

_SEEDS = 10**6
_OPTIONS_THAT_DECIDE_FINDINGS = ("timeout", "memory", "check_steps", "certify")


def prepared(
    folder: Path | None, engines: Engines | None, seed: int | None, problems: list[Problem], given: Mapping[str, Any]
) -> tuple[State, Plan, tuple[str, ...]]:
    """Also gives the warnings about options that no engine reads."""
    state = campaign_files.load(folder) if folder else None
    fresh = {"options": {"timeout": FUZZ_TIMEOUT}, "seed": secrets.randbelow(_SEEDS)}
    old: dict[str, Any] = state.settings if state else fresh
    stored = _stored_wishes(old, folder / campaign_files.FILE) if state and folder else None
    wishes = Wishes.of(
        old["options"] | {name: value for name, value in given.items() if value not in (None, False, ())}
    )
    if engines is None and stored and None in (specs := _specs(old)):
        raise InputError(f"{folder} holds a campaign on a function in memory: give its engines again to resume it")
    asked = requested((specs if stored else DEFAULT_ENGINES) if engines is None else engines, wishes)
    running, unread = lineup(asked, wishes)
    if engines is None and stored and len(running) == len(old["engines"]):
        running = tuple(replace(one, label=label) for one, label in zip(running, old["engines"], strict=True))
    options = wishes.options
    trial = examine(Problem(TRUE), running, options)  # refuse a faulty listing or rules file before anything is stored
    hashes = [files_of(one, options) for one in running]
    flats = [to_flat(p.formula if p.question == "valid" else complement(p.formula)) for p in problems]
    settings = {
        "seed": old["seed"] if seed is None else seed,
        "engines": [one.label for one in running],
        "specs": [_spec_to_store(one) for one in asked],
        "options": _deciding(options) | wishes.as_given(),
        "variants": [one._description(loaded) for one, loaded in zip(running, hashes, strict=True)],
        "inputs": flats or old.get("inputs", []),
        "generation": GENERATION,
    }
    settings = as_stored(settings)
    if stored and (changed := _differences(old, stored, settings, options)):
        raise InputError(f"{folder} holds a campaign that differs in its {' and '.join(changed)}: use another folder")
    if folder:
        inputs = [str(path) for problem in problems for path in problem._files]
        inputs += [path for loaded in hashes for path in loaded]
        files.require_apart(campaign_files.own_files(folder), inputs)
    warnings = tuple(warning for result in trial.results for warning in result.warnings)
    formulas = tuple(map(from_flat, settings["inputs"]))
    plan = Plan(settings["seed"], tuple(map(parcel_of, running, hashes)), options, formulas, warnings)
    versions = basic_versions() | versions_of([one.name for one in running])
    return replace(state, settings=settings) if state else State(settings, versions), plan, unread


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
        **{name: old[name] == new[name] for name in ("seed", "inputs", "generation")},
        "engines or their settings": old["engines"] == new["engines"] and essence(variants) == essence(new["variants"]),
        "options": _deciding(stored.options) == _deciding(options),
        "file hashes": same_files,
    }
    return [name for name, is_same in same.items() if not is_same]
