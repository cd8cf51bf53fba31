"""The parts that stored formats share."""

from typing import Annotated, Any, Literal

from msgspec import Meta, Struct

from ncdp_translations.intuitionistic import kripke

Count = Annotated[int, Meta(ge=0, le=2**62)]
Positive = Annotated[float, Meta(gt=0)]
Seconds = Annotated[float, Meta(ge=0, le=1e12)]
Text = Annotated[str, Meta(pattern="^[^\\x00]*$")]
Name = Annotated[str, Meta(pattern="^[^\\x00]+$")]
Model = dict[str, bool]
Question = Literal["valid", "sat"]
Verdict = Literal["valid", "not_valid", "sat", "unsat", "unknown", "error"]


class World(Struct):
    parent: Count | None
    true: list[str]


class Variant(Struct):
    """An engine as it ran."""

    label: Name
    procedure: Name
    spec: Name | None
    settings: dict[str, Any]
    files: dict[str, str | None]


def stored_worlds(model: kripke.Kripke | None) -> list[World] | None:
    return None if model is None else [World(world.parent, list(world.true)) for world in model]


def kripke_model(worlds: list[World] | None) -> kripke.Kripke | None:
    return tuple(kripke.World(world.parent, tuple(world.true)) for world in worlds) if worlds else None
