"""The options gate: an option, an engine or a file that would have no effect is a usage error."""

from collections.abc import Iterable, Sequence

from ncdp.api.request import Request
from ncdp.basics.errors import refuse_option
from ncdp.catalog.bundled import PROCEDURES
from ncdp.catalog.engine import Engine, open_settings, procedure_of, values_of, with_settings
from ncdp.catalog.listings import ListingValue, is_part
from ncdp.catalog.naming import members_of
from ncdp.catalog.procedure import EXPECT, SYNTAX
from ncdp.catalog.registry import SHARED_SETTINGS, readers_of
from ncdp.logics import DEFAULT_LOGIC


def refuse_options(request: Request, names: Iterable[str], reason: str) -> None:
    """Refuse these options of a run, for a job that has no use for them."""
    for name in names:
        if name in request.given:
            refuse_option(name, reason)


def require_effect(request: Request, named: Sequence[Engine]) -> None:
    """Refuse an option that no engine reads. `named` are the engines before the shared settings are applied."""
    for name in request.settings:
        if name in request.given and not any(_reads(one, name, request) for one in named):
            readers = readers_of(name)
            is_fixed = any(one.name in readers and name not in open_settings(one) for one in named)
            if name in (SYNTAX.name, EXPECT.name) and not is_fixed:
                refuse_option(name, "it is for a function, for an external prover, or for a listing's --entry")
            if any(name in procedure_of(one).traced_settings for one in named):
                refuse_option(name, "this engine takes it only for --trace or a picture of the search")
            refuse_option(
                name, "each engine that reads it has its own" if is_fixed else f"it is for {' or '.join(readers)}"
            )
    running = [member for one in request.engines for member in members_of(one, request.options.logic) or [one]]
    if not any(procedure_of(one).checks_steps for one in running):
        checking = [procedure.name for procedure in PROCEDURES if procedure.checks_steps]
        refuse_options(request, ["check_steps"], f"it is for {' or '.join(checking)}")
    if not any(procedure_of(one).certifies for one in running):
        certifying = [procedure.name for procedure in PROCEDURES if procedure.certifies]
        refuse_options(request, ["certify", "proof"], f"only {', '.join(certifying)} write proofs")
    if not request.options.logic.is_boolean:
        refuse_options(request, ["drup"], f"a DRUP proof is {DEFAULT_LOGIC}")
    entries = [values_of(one)["entry"] for one in running if one.name == "otten"]
    if not any(entries):
        refuse_options(request, ["takes"], "it says what the --entry gets")


def list_open_settings(one: Engine, request: Request) -> list[str]:
    """The shared settings that apply to an engine. Otten's own procedure has no syntax or contract to choose."""
    is_ottens = one.name == "otten" and not (values_of(one)["entry"] or request.settings.get("entry"))
    return [name for name in open_settings(one) if not (is_ottens and name in (SYNTAX.name, EXPECT.name))]


def _reads(one: Engine, name: str, request: Request) -> bool:
    """A portfolio only passes a setting on to its members."""
    if name not in list_open_settings(one, request):
        return name == "listing" and any(each in request.settings[name] for each in list_programs_beneath(one, request))
    if name in procedure_of(one).traced_settings:
        return request.options.trace
    if not procedure_of(one).is_portfolio or SHARED_SETTINGS[name].kind == "engines":
        return True
    listed = request.settings.get("members") if "members" in open_settings(one) else None
    members = members_of(with_settings(one, members=listed[-1]) if listed else one, request.options.logic)
    return any(name in open_settings(member) for member in members)


def list_programs_beneath(one: Engine, request: Request) -> list[ListingValue]:
    """The run's whole programs, if this engine's listing is only a part. The option has them, or the environment."""
    if one.name != "otten":
        return []
    offered = [request.settings.get("listing", ()), request.from_environment.get("listing", ())]
    listing = values_of(one)["listing"]
    entry = values_of(one)["entry"] or next(iter(request.settings.get("entry", ())), None)
    if not any(each != listing for values in offered for each in values) or not is_part(listing, entry):
        return []
    programs = ([each for each in values if not is_part(each, entry)] for values in offered)
    return next(filter(None, programs), [])
