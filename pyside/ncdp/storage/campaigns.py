"""Findings as `--json` prints them, and what `campaign.json` holds. docs/testing.md describes the fields."""

from typing import Annotated, Literal

from msgspec import UNSET, Meta, Struct, UnsetType, field

from ncdp.steps import Blame
from ncdp.storage.records import Format
from ncdp.storage.results import Divergence
from ncdp.storage.schemas import Count, Model, Name, Question, Seconds, Text, Variant, World
from ncdp.trials import CallName
from ncdp_translations.formula import Op

Pair = tuple[Count, Annotated[int, Meta(ge=3, le=10**6)]]
_ARITIES = {"atom": (1, 0), "true": (0, 0), "false": (0, 0), "not": (1, 1)}
_ARITIES |= dict.fromkeys(("implies", "iff", "xor"), (2, 2))
"""The least and the most operands. `and` and `or` have two or more, and an atom is stored as its name."""


class Shape(Struct, forbid_unknown_fields=True):
    profile: Name = "small"
    atoms: tuple[Count, Count] | None = None
    size: tuple[Count, Count] | None = None
    connectives: tuple[Name, ...] = ()


class Settings(Struct, kw_only=True, forbid_unknown_fields=True):
    """`options` are keywords of `fuzz`. Version 1 has `file_hashes`, and later ones `specs` and `variants`."""

    seed: int
    engines: Annotated[list[Name], Meta(min_length=1)]
    specs: list[Name | None] | None = None
    options: dict[str, bool | Count | float | Text | list[Text] | None]
    variants: list[Variant] | None = None
    inputs: list[Annotated[list[Name | tuple[Op, tuple[Count, ...]]], Meta(min_length=1)]]
    generation: Literal[1, 2, 3]
    target: bool = False
    kind: Name | None = None
    skip: Name | None = None
    shape: Shape = field(default_factory=Shape)
    sizes: list[Pair] | None = None
    file_hashes: dict[str, str] | UnsetType = UNSET

    def __post_init__(self) -> None:
        for index, flat in enumerate(self.inputs):
            if not all(_is_node(entry, place) for place, entry in enumerate(flat)):
                raise ValueError(f"Its input {index} is no formula")
        if not self.variants and self.file_hashes is UNSET:
            raise ValueError("It has neither variants nor file_hashes")


def _is_node(entry: str | tuple[Op, tuple[int, ...]], place: int) -> bool:
    if isinstance(entry, str):
        return "\n" not in entry and "\r" not in entry
    op, operands = entry
    least, most = _ARITIES.get(op, (2, len(operands)))
    return least <= len(operands) <= most and all(operand < place for operand in operands)


class Finding(Struct, kw_only=True, omit_defaults=True):
    number: Count
    key: str
    case: Count
    generator: str
    occurrences: Count
    shrunk: bool
    kind: Name
    engine: Name
    formula: Name
    detail: str
    question: Question
    evidence: Model | None
    blame: Blame | None
    kripke: list[World] | None = None
    file: str | None = None
    suffix: Literal[".cnf", ".p", ".smt2", ".icnf"] | None = None
    output: str | None = None
    format: Name | None = None
    declared: list[Annotated[str, Meta(pattern="^[1-9][0-9]{0,6}$")]] | None = None
    calls: list[tuple[CallName, list[int]]] | None = None
    over: list[Name] | None = None
    seed: Count | None = None
    choices: list[str] | None = None
    sometimes: tuple[Count, Count] | None = None
    divergence: Divergence | None = None
    other: Name | None = None
    atoms: Count
    replay: str


ONLY_IN_A_CAMPAIGN = ("number", "key", "case", "generator", "occurrences", "shrunk", "atoms", "replay")
"""The fields that a finding of `shrink` lacks."""


class Campaign(Struct, forbid_unknown_fields=True):
    """All cases below `cases` are counted, once each, and no others.

    A finding that no longer fails is among the `mended`. It keeps its number and its files.
    """

    settings: Settings
    versions: dict[str, str]
    count: Count | None
    cases: Count
    valid: Count
    undecided: Count
    seconds: Seconds
    fired: dict[str, Count]
    findings: list[Finding]
    sizes: list[Pair] = []
    silent: list[Name] = []
    reasons: dict[str, str] = {}
    skipped: Count = 0
    proofs: Count = 0
    mended: list[Finding] = []


CAMPAIGN = Format("ncdp-campaign", 4, Campaign)
