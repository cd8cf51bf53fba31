"""What `campaign.json` must hold. docs/testing.md describes the fields."""

from typing import Annotated, Literal

from msgspec import Meta, Struct, field

from ncdp.storage.schemas import Blame, Count, Model, Name, Positive, Question, Seconds, Text, Variant, World
from ncdp_translations.formula import Op


class Options(Struct):
    """Any further fields are settings, which their own declarations check."""

    timeout: Positive
    memory: Positive
    check_steps: bool = False
    certify: bool = False
    logic: Literal["classical", "intuitionistic"] = "classical"
    external: list[Name] = []
    listing: Text | list[Text] | None = None
    rules: Text | list[Text] | None = None


Pair = tuple[Count, Annotated[int, Meta(ge=3, le=10**6)]]


class Shape(Struct, forbid_unknown_fields=True):
    profile: Name
    atoms: tuple[Count, Count] | None
    size: tuple[Count, Count] | None
    connectives: list[Name]


class Settings(Struct, forbid_unknown_fields=True):
    """Version 1 has `file_hashes`, and version 2 `specs` and `variants`."""

    seed: int
    engines: Annotated[list[Name], Meta(min_length=1)]
    options: Options
    inputs: list[Annotated[list[Name | tuple[Op, list[Count]]], Meta(min_length=1)]]
    generation: Literal[1, 2]
    file_hashes: dict[str, str] | None = None
    specs: list[Name | None] | None = None
    variants: list[Variant] | None = None
    target: bool = False
    shape: Shape = field(default_factory=lambda: Shape("small", None, None, []))
    sizes: list[Pair] | None = None


class Finding(Struct):
    number: Count
    key: str
    case: Count
    generator: str
    occurrences: Count
    shrunk: bool
    kind: Literal[
        "wrong_verdict", "bad_model", "bad_proof", "crash", "hang", "unsound_step", "wrong_result", "property"
    ]
    engine: Name
    formula: Name
    detail: str
    question: Question
    evidence: Model | None
    blame: Blame | None
    atoms: Count
    replay: str
    kripke: list[World] | None = None
    file: str | None = None
    suffix: Literal[".cnf", ".p", ".smt2"] | None = None
    output: str | None = None
    format: Name | None = None
    declared: list[Annotated[str, Meta(pattern="^[1-9][0-9]{0,6}$")]] | None = None


class Campaign(Struct, forbid_unknown_fields=True):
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
