"""The parts that the schemas of stored files share. A schema is only checked against: the content stays plain JSON."""

from typing import Annotated, Any, Literal

from msgspec import Meta, Struct

Count = Annotated[int, Meta(ge=0, le=2**62)]
Positive = Annotated[float, Meta(gt=0)]
Seconds = Annotated[float, Meta(ge=0, le=1e12)]
Text = Annotated[str, Meta(pattern="^[^\\x00]*$")]
Name = Annotated[str, Meta(pattern="^[^\\x00]+$")]
Model = dict[str, bool]
Question = Literal["valid", "sat"]
Verdict = Literal["valid", "not_valid", "sat", "unsat", "unknown", "error"]


class Blame(Struct, forbid_unknown_fields=True):
    rule: str
    before: str
    after: str
    assignment: Model | None
    reason: str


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
