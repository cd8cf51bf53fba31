"""What a campaign or a shrinking tests: engines, a target function, and the contract that they share."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from ncdp.api.engine_choice import EngineLike, Engines, choose_engines
from ncdp.api.request import Request
from ncdp.basics.errors import InputError
from ncdp.basics.trials import Contract
from ncdp.catalog import external
from ncdp.catalog.engine import (
    Engine,
    given_settings,
    has_own_label,
    new_engine,
    procedure_of,
    values_of,
    with_packed_function,
    with_settings,
)
from ncdp.catalog.functions import FUNCTION, TARGET
from ncdp.catalog.naming import engine
from ncdp.testing.subjects import contract_of
from ncdp_translations.language import USUAL

_OF_TEXT = {"syntax", "by_line"}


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


def choose_subjects(engines: Engines | None, request: Request) -> Request:
    """The request with its engines. A prover that gets formulas as text needs none beside it, unless they are named."""
    reads_text = any(external.FORMULA in each for each in request.external) or request.settings.keys() & _OF_TEXT
    if engines is None and reads_text:
        engines = ["otten"] if "entry" in request.settings or not request.external else []
    return choose_engines(engines, request)
