"""The settings of a campaign. What the call does not give comes from the stored one, and the rest must match it."""

import json
import os
import re
import secrets
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from ncdp.api.engine_choice import EngineLike, Engines, choose_engines
from ncdp.api.request import Request
from ncdp.basics.errors import InputError, issue_warnings
from ncdp.basics.trials import DECIDING_KINDS, Contract
from ncdp.catalog import external
from ncdp.catalog.bundled import RULES
from ncdp.catalog.engine import (
    Engine,
    Variant,
    describe_engine,
    given_settings,
    has_own_label,
    new_engine,
    procedure_of,
    spec_of,
    values_of,
    with_packed_function,
    with_settings,
)
from ncdp.catalog.functions import FUNCTION, TARGET
from ncdp.catalog.naming import engine, list_given_engines, loads_users_files, members_of
from ncdp.catalog.registry import versions_of
from ncdp.formats.problem import Problem, details
from ncdp.formats.source import Source
from ncdp.solving.asking import goal_in_logic
from ncdp.solving.engine_workers import files_loaded_by, parcel_of
from ncdp.solving.result import Result
from ncdp.storage import files
from ncdp.storage.dependencies import digest
from ncdp.storage.records import basic_versions, report_damage
from ncdp.tasks.options import Options, RulesValue
from ncdp.testing.batches import Plan
from ncdp.testing.campaign import FILE, Campaign, Settings, load_campaign, own_files, require_free
from ncdp.testing.cases import GENERATION, profiles
from ncdp.testing.cases.profiles import Shape
from ncdp.testing.examining import examine
from ncdp.testing.fragments import find_fragment, question_of, require_within
from ncdp.testing.fuzzing import rewind_campaign
from ncdp.testing.hangs import is_stuck, list_first_problems, warm_up
from ncdp.testing.shrinking.failures import FUZZ_TIMEOUT
from ncdp.testing.subjects import contract_of
from ncdp_translations.formula import TRUE, Formula, from_flat, to_flat
from ncdp_translations.language import USUAL, Language

_OPTIONS_WITH_CODE = ("external", "listing", "entry", "rules", "members")
_OF_TEXT = {"syntax", "by_line"}
_SEEDS = 10**6
_CODE_HASH = re.compile(r'(fingerprint\\*": \\*"|in memory, )[0-9a-f]+')
"""The hash of a function or of rules in memory, in the JSON of an engine's settings."""
_OPTIONS_THAT_DECIDE_FINDINGS = ("timeout", "memory", "check_steps", "certify", "logic", "same_search")
_PROFILE_BY_KIND = {"sat": "mixed", "valid": "mixed", "entails": "mixed", "equisatisfiable": "mixed"}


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


class Subject(NamedTuple):
    """What is tested, and on which cases. None stands for what is not given."""

    engines: Engines | None = None
    target: EngineLike | None = None
    seed: int | None = None
    shape: Mapping[str, Any] = {}
    sizes: Any = None
    skip: EngineLike | None = None


def make_target(target: EngineLike, kind: str | None = None) -> Engine:
    """The engine for a function under test. A `kind` overrides the one that the function is marked with."""
    named = engine(target)
    if procedure_of(named) not in (FUNCTION, TARGET):
        raise InputError(f"a target is a function, or FILE.py::NAME; for {named.label}, use the engines")
    return new_engine(
        named.label, TARGET, {**given_settings(named), **({"_kind": kind} if kind else {})}, has_own_label(named)
    )


def as_known_property(target: Engine) -> Engine:
    """The target, taken for a property unless it is marked otherwise. That is how a stored one was tested."""
    return with_settings(target, _is_property=True)


def make_skip_engine(skip: EngineLike, contract: Contract | None, subject: Engine) -> Engine:
    """The engine for the function that says which cases to skip. It gets a case in the same form as the subject."""
    predicate = with_settings(make_target(skip, "predicate"), _dimacs=bool(contract and contract.dimacs))
    if subject.name == TARGET.name:
        takes_premises = bool(contract and contract.kind == "entails")
        predicate = with_settings(predicate, _takes_premises=takes_premises)
        predicate = with_settings(predicate, syntax=file) if (file := values_of(subject)["syntax"]) else predicate
    return with_packed_function(predicate)


def find_shared_contract(request: Request, may_sit_out: bool) -> tuple[Request, Contract | None]:
    """The request with only the engines that can run together, and the contract that they share, if any.

    Counters and incremental solvers are judged each by itself, so engines that give verdicts cannot run beside them.

    They `may_sit_out` if the call does not name them.
    """
    contracts = {one.label: contract_of(one, request.options) for one in request.engines}
    if not (shared := next(filter(None, contracts.values()), None)):
        return request, None
    for one in request.engines:
        own = contracts[one.label]
        if procedure_of(one).is_users and (not own or own._replace(tolerance=shared.tolerance) != shared):
            raise InputError(f"{one.label} gives another kind of result than the others: test it by itself")
        if not own and not may_sit_out:
            raise InputError(f"{one.label} would not run, since ncdp itself judges such a subject: leave it out")
    if shared.kind in ("sat", "count", "equisatisfiable") and request.options.logic.language != USUAL:
        raise InputError(f"a target of the kind {shared.kind} needs all the usual connectives, and no others")
    if shared.dimacs:
        request.options.logic.require_boolean("a subject that takes clauses", "leave out --logic")
    engines = tuple(one for one in request.engines if contracts[one.label])
    named = tuple(one for one in request.named if procedure_of(one).is_users)
    return replace(request, engines=engines, named=named), shared


def _usual_profile(running: Sequence[Engine], contract: Contract | None, options: Options) -> str:
    take_clauses = [takes(values_of(one)) for one in running if (takes := procedure_of(one).takes_clauses)]
    if find_fragment(running, replace(options, is_judged=True)) != USUAL:
        return profiles.OF_ANY_LOGIC
    if not options.logic.is_boolean:
        return options.logic.profile
    if contract and contract.dimacs:
        return {"count": "counting", "incremental": "incremental"}.get(contract.kind, "solver")
    if any(values_of(one).get("by_line") for one in running):
        return "small"
    if any(take_clauses):
        return "solver"
    return _PROFILE_BY_KIND.get(contract.kind, "formulas") if contract else "mixed" if take_clauses else "small"


def plan_campaign(
    folder: Path | None, subject: Subject, problems: list[Problem], keywords: Mapping[str, Any]
) -> tuple[Campaign, Plan]:
    """The campaign to go on with, new or stored, and the plan for its cases."""
    campaign = load_campaign(folder) if folder else None
    old = campaign.settings if campaign else None
    stored = _stored_request(old, folder / FILE) if old and folder else None
    request, is_target = _make_request(folder, subject, old, keywords)
    if old and folder:
        names_subject = subject.engines is not None or subject.target is not None
        require_named_code(folder, old, request, names_subject=names_subject, names_skip=subject.skip is not None)
    request, contract = find_shared_contract(request, subject.engines is None)
    running, options, kind = request.engines, request.options, contract.kind if contract else None
    to_skip = subject.skip or (old.skip if old else None)
    skip = make_skip_engine(to_skip, contract, running[-1]) if to_skip else None
    usual = vars(old.shape) if old else {"profile": _usual_profile(running, contract, options)}
    shape = Shape.of(
        **usual | {name: value for name, value in subject.shape.items() if value is not None}, logic=options.logic
    )
    is_old = old is not None and old.generation < 4  # its cases keep to `connectives` less strictly
    fragment = find_fragment(running, replace(options, is_judged=True), () if is_old else shape.connectives)
    _require_fitting_shape(subject.shape, fragment, options)
    for problem in problems:
        require_within(problem, fragment, options.logic)
    needs_trial = not kind and (folder or any(map(loads_users_files, running)))  # refuse what is faulty before storing
    trials = _try_engines(running, fragment, options) if needs_trial else []
    hashes = [files_loaded_by(one, options) for one in running]
    if contract and contract.kind == "property" and not contract.dimacs and not old:
        _try_engines(running, fragment, options)  # so that one of unknown kind is refused now
    keeps_sign = kind not in (None, *DECIDING_KINDS) and not (contract and contract.dimacs)

    def choose_input(problem: Problem) -> Formula:
        if fragment != options.logic.language:
            return question_of(problem, fragment)
        return problem.formula if keeps_sign and problem.format != "dimacs" else goal_in_logic(problem, options)

    flats = [to_flat(choose_input(problem)) for problem in problems]
    settings = Settings(
        seed=subject.seed if subject.seed is not None else old.seed if old else secrets.randbelow(_SEEDS),
        engines=[one.label for one in running],
        specs=[_spec_to_store(one) for one in request.named],
        options=_select_deciding_options(options) | request.settings_as_given(),
        variants=[describe_engine(one, loaded) for one, loaded in zip(running, hashes, strict=True)],
        inputs=flats or (old.inputs if old else []),
        generation=old.generation if old else GENERATION,
        target=is_target,
        kind=kind,
        skip=spec_of(skip) if skip else None,
        shape=shape,
        signs=options.logic.language.own,
        logic_hash=digest(options.logic.file) if options.logic.file else None,
        sizes=profiles.parse_sizes(subject.sizes) if subject.sizes is not None else old.sizes if old else None,
    )
    if old and stored and (differing := _differences(old, stored, settings, options)):
        raise InputError(f"{folder} holds a campaign that differs in its {' and '.join(differing)}: use another folder")
    if folder:
        inputs = [str(path) for problem in problems for path in details(problem).files]
        files.require_apart(own_files(folder), [*inputs, *(path for loaded in hashes for path in loaded)])
        require_free(folder, campaign)
    issue_warnings(warning for result in trials for warning in result.warnings)
    plan = Plan(
        seed=settings.seed,
        parcels=tuple(map(parcel_of, running, hashes)),
        options=options,
        given=tuple(map(from_flat, settings.inputs)),
        shape=shape,
        generation=settings.generation,
        contract=contract,
        subjects=tuple(one.label for one in running if procedure_of(one).is_users),
        skip=parcel_of(skip, files_loaded_by(skip, options)) if skip else None,
        fragment=fragment,
    )
    if campaign is None:
        versions = basic_versions() | versions_of([one.name for one in running])
        return rewind_campaign(Campaign(settings, versions), plan), plan
    if not _has_same_files(campaign.settings, settings):
        campaign = rewind_campaign(campaign, plan)
    silent = tuple(label for label in campaign.silent if label in plan.tested)
    return replace(campaign, settings=settings, silent=silent), plan


def _require_fitting_shape(given: Mapping[str, Any], fragment: Language, options: Options) -> None:
    is_other_profile = given.get("profile") not in (None, profiles.OF_ANY_LOGIC)
    if is_other_profile and fragment != options.logic.language and not given.get("connectives"):
        raise InputError(f"the profile {given['profile']} does not keep to what the subject takes: leave it out")


def _try_engines(engines: Sequence[Engine], fragment: Language, options: Options) -> list[Result]:
    """The answers to an easy problem. A program that stays up must answer that without waiting for more."""
    problem = Problem(TRUE) if fragment == USUAL else list_first_problems(fragment, options.logic)[0]
    results = examine(problem, engines, options).results
    for one, result in zip(engines, results, strict=True):
        if values_of(one).get("by_line") and is_stuck(result) and not warm_up(one, options, fragment):
            raise InputError(f"{one.label} does not answer a line while its input stays open: {result.reason}")
    return results


def choose_subjects(engines: Engines | None, request: Request) -> Request:
    """The request with its engines. A prover that gets formulas as text needs none beside it, unless they are named."""
    reads_text = any(external.FORMULA in each for each in request.external) or request.settings.keys() & _OF_TEXT
    if engines is None and reads_text:
        engines = ["otten"] if "entry" in request.settings or not request.external else []
    return choose_engines(engines, request)


def _make_request(
    folder: Path | None, subject: Subject, old: Settings | None, keywords: Mapping[str, Any]
) -> tuple[Request, bool]:
    """The request that the call and the stored campaign make together, and whether its engine is a target."""
    given = {name: value for name, value in keywords.items() if value not in (None, False, ())}
    request = Request.of((old.options if old else {"timeout": FUZZ_TIMEOUT}) | given)
    request = replace(request, given=request.given & given.keys())
    engines = subject.engines if subject.target is None else [subject.target]
    is_resumed = old is not None and (engines is None or list_given_engines(engines) == old.specs)
    is_target = subject.target is not None or (engines is None and old is not None and old.target)
    if is_target and (subject.engines is not None or request.external):
        raise InputError("a target is tested alone: give either it, or engines and external provers")
    if engines is None and old:
        specs = old.specs
        if None in specs:
            raise InputError(f"{folder} holds a campaign on functions or rules in memory: give them again to resume it")
        engines = list(filter(None, specs))
    if is_target:
        targets = list(map(make_target, list_given_engines(engines)))
        engines = list(map(as_known_property, targets)) if old and old.kind == "property" else targets
    request = choose_subjects(engines, request)
    if is_resumed and old and len(request.engines) == len(old.engines):
        relabelled = (replace(one, label=label) for one, label in zip(request.engines, old.engines, strict=True))
        request = replace(request, engines=tuple(relabelled))
    return request, is_target


def _select_deciding_options(options: Options) -> dict[str, Any]:
    """The options that decide which findings a campaign has."""
    return {name: options.as_keywords()[name] for name in _OPTIONS_THAT_DECIDE_FINDINGS}


def _spec_to_store(one: Engine) -> str | None:
    """The text by which a campaign knows an engine.

    An external prover's is its label, since its command is stored too.
    """
    if "_code" in given_settings(one):
        return None
    return one.label if procedure_of(one).programs and not has_own_label(one) and "=" not in one.label else spec_of(one)


def _stored_request(settings: Settings, path: Path) -> Request:
    try:
        return replace(Request.of(settings.options, environment={}), given=frozenset())
    except (TypeError, InputError) as error:
        raise report_damage(path, "settings.options", str(error)) from None


def _has_same_files(old: Settings, new: Settings) -> bool:
    """Version 1 knows the hashes of only the files that its options name."""
    if old.variants:
        return [variant["files"] for variant in old.variants] == [variant["files"] for variant in new.variants or ()]
    return all(digest(str(old.options.get(name))) == known for name, known in (old.file_hashes or {}).items())


def _describe_essence(variants: Sequence[Variant]) -> str:
    """A text that is equal for the same engines with the same settings, whatever their files hold."""
    return json.dumps([(each["label"], each["procedure"], each["settings"]) for each in variants], sort_keys=True)


def _differences(old: Settings, stored: Request, new: Settings, options: Options) -> list[str]:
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
        "options": _select_deciding_options(stored.options) == _select_deciding_options(options),
    }
    return [name for name, is_same in same.items() if not is_same]
