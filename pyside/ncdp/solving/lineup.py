"""From the engines that are named and the options beside them to the engines that run. Nothing is dropped unsaid."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count, product
from pathlib import Path
from typing import Any, NamedTuple

from ncdp.engines import external, registry
from ncdp.errors import InputError
from ncdp.solving.engine import Engine, engine, listed
from ncdp.solving.wishes import Wishes, readers_of, shared_settings

EngineLike = str | Engine | Callable[..., Any]
Engines = EngineLike | Iterable[EngineLike]
DEFAULT_ENGINES = ("otten", "trvld")
_DEFAULT_BY_LOGIC = {"classical": "otten", "intuitionistic": "auto"}
"""`otten` is too slow for most intuitionistic formulas."""


class Lineup(NamedTuple):
    engines: tuple[Engine, ...]
    warnings: tuple[str, ...]


def requested(engines: Engines, wishes: Wishes) -> list[Engine]:
    """Those that are named, and then the other external provers. The shared settings are not applied yet."""
    provers = {
        label: Engine(label, external.EXTERNAL, {"command": command})
        for label, command in external.labelled(wishes.external).items()
    }
    named = [
        provers.get(item) or engine(item) if isinstance(item, str) else engine(item) for item in listed(engines) if item
    ]
    return named + [prover for prover in provers.values() if prover not in named]


def lineup(engines: Engines, wishes: Wishes) -> Lineup:
    """For a run of several engines."""
    if wishes.options.proof:
        raise InputError("a proof file is for one engine: use certify here")
    asked = requested(engines, wishes)
    if not asked:
        raise InputError("name at least one engine")
    running = distinctly_labelled([variant for one in asked for variant in _variants(one, wishes)])
    return Lineup(tuple(one._packed() for one in running), tuple(_unread(asked, wishes)))


def single(named: EngineLike | None, wishes: Wishes) -> tuple[Engine, tuple[str, ...]]:
    """For a run of one engine: the named one, the one whose option is given, or the logic's default."""
    chosen, *others = requested([named or _implied(wishes)], wishes)
    warnings = [f"{other.label} is not run: this takes one engine, and 'compare' takes several" for other in others]
    for name, (*earlier, last) in wishes.settings.items():
        if earlier and name in chosen._open_settings():
            dropped = ", ".join(map(str, earlier))
            warnings.append(f"only {last} is run, not {dropped}: this takes one engine, and 'compare' takes several")
    last_only = replace(wishes, settings={name: values[-1:] for name, values in wishes.settings.items()})
    (variant,) = _variants(chosen, last_only)
    if not variant._procedure.certifies and (wishes.options.proof or wishes.options.certify):
        certifying = [procedure.name for procedure in registry.bundled() if procedure.certifies]
        raise InputError(f"{variant.label} writes no proofs; these do: {', '.join(certifying)}")
    return variant._packed(), (*warnings, *_unread([chosen], wishes))


def _implied(wishes: Wishes) -> str:
    """A setting that the environment can give comes last, so that it never outweighs an option."""
    settings = shared_settings()
    given = [name for name in wishes.settings if settings[name] not in external.PATTERNS]
    candidates = [readers_of(name)[0] for name in given if not settings[name].environment]
    candidates += _checking_steps() if wishes.options.check_steps else []
    candidates += [readers_of(name)[0] for name in given]
    return candidates[0] if candidates else _DEFAULT_BY_LOGIC[wishes.options.logic]


def _checking_steps() -> list[str]:
    return [procedure.name for procedure in registry.bundled() if procedure.checks_steps]


def _variants(named: Engine, wishes: Wishes) -> Iterator[Engine]:
    """With several values for a setting, one for each, labelled by its file's stem or its text."""
    choices = {name: wishes.settings[name] for name in named._open_settings() if name in wishes.settings}
    for values in product(*choices.values()):
        chosen = dict(zip(choices, values, strict=True))
        variant = named._with(**chosen) if chosen else named
        if marks := [Path(value).stem for name, value in chosen.items() if len(choices[name]) > 1]:
            prefix = [] if named.label == named.name else [named.label]
            variant = replace(variant, label="-".join(prefix + marks), _has_own_label=False)
        yield variant


def distinctly_labelled(engines: Sequence[Engine]) -> list[Engine]:
    """The second `otten` is `otten-2`."""
    own = [one.label for one in engines if one._has_own_label]
    if repeated := [label for label in own if own.count(label) > 1]:
        raise InputError(f"two engines have the label '{repeated[0]}'")
    taken, labelled = set(own), []
    for one in engines:
        if not one._has_own_label:
            labels = (one.label if number == 1 else f"{one.label}-{number}" for number in count(1))
            one = replace(one, label=next(label for label in labels if label not in taken))
            taken.add(one.label)
        labelled.append(one)
    return labelled


def _unread(engines: Sequence[Engine], wishes: Wishes) -> Iterator[str]:
    for name in wishes.settings:
        if name not in wishes.from_environment and not any(name in one._open_settings() for one in engines):
            readers, flag = readers_of(name), shared_settings()[name].flag
            is_fixed = any(one.name in readers for one in engines)
            reason = "each engine that reads it has its own" if is_fixed else f"it is for {' or '.join(readers)}"
            yield f"{flag} has no effect here: {reason}"
    if wishes.options.check_steps and not any(one._procedure.checks_steps for one in engines):
        yield f"--check-steps has no effect here: it is for {' or '.join(_checking_steps())}"
    if wishes.options.certify and not any(one._procedure.certifies for one in engines):
        yield "--certify has no effect here: none of these engines writes proofs"
