"""The settings of a campaign. What the call does not give comes from the stored one, and the rest must match it."""

import secrets
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ncdp.api.campaign_resuming import (
    has_same_files,
    list_differences,
    read_stored_request,
    require_named_code,
    select_deciding_options,
)
from ncdp.api.request import Request
from ncdp.api.subjects import (
    Subject,
    as_known_property,
    choose_subjects,
    find_shared_contract,
    make_skip_engine,
    make_target,
)
from ncdp.basics.errors import InputError, issue_warnings
from ncdp.basics.trials import DECIDING_KINDS, Contract
from ncdp.catalog.engine import (
    Engine,
    describe_engine,
    given_settings,
    has_own_label,
    procedure_of,
    spec_of,
    values_of,
)
from ncdp.catalog.naming import list_given_engines, loads_users_files
from ncdp.catalog.registry import versions_of
from ncdp.formats.problem import Problem, details
from ncdp.solving.asking import goal_in_logic
from ncdp.solving.engine_workers import files_loaded_by, parcel_of
from ncdp.solving.result import Result
from ncdp.storage import files
from ncdp.storage.dependencies import digest
from ncdp.storage.records import basic_versions
from ncdp.tasks.options import Options
from ncdp.testing.batches import Plan
from ncdp.testing.campaign import FILE, Campaign, Settings, load_campaign, own_files, require_free
from ncdp.testing.cases import GENERATION, profiles
from ncdp.testing.cases.profiles import Shape
from ncdp.testing.examining import examine
from ncdp.testing.fragments import find_fragment, question_of, require_within
from ncdp.testing.fuzzing import rewind_campaign
from ncdp.testing.hangs import is_stuck, list_first_problems, warm_up
from ncdp.testing.shrinking.failures import FUZZ_TIMEOUT
from ncdp_translations.formula import TRUE, Formula, from_flat, to_flat
from ncdp_translations.language import USUAL, Language

_SEEDS = 10**6
_PROFILE_BY_KIND = {"sat": "mixed", "valid": "mixed", "entails": "mixed", "equisatisfiable": "mixed"}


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
    stored = read_stored_request(old, folder / FILE) if old and folder else None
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
        options=select_deciding_options(options) | request.settings_as_given(),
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
    if old and stored and (differing := list_differences(old, stored, settings, options)):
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
    if not has_same_files(campaign.settings, settings):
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


def _spec_to_store(one: Engine) -> str | None:
    """The text by which a campaign knows an engine.

    An external prover's is its label, since its command is stored too.
    """
    if "_code" in given_settings(one):
        return None
    return one.label if procedure_of(one).programs and not has_own_label(one) and "=" not in one.label else spec_of(one)
