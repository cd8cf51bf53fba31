"""What `results.json`, and a line of `progress.jsonl`, must hold. docs/commands.md describes the fields."""

from typing import Literal

from msgspec import Struct

from ncdp.storage.schemas import Blame, Count, Model, Name, Question, Seconds, Variant, Verdict, World


class Step(Struct):
    rule: str
    text: str
    depth: Count
    before: str | None = None
    after: str | None = None
    assignment: Model | None = None
    variable: str | None = None


class Stats(Struct):
    steps: Count | None = None
    inferences: Count | None = None


class Result(Struct, forbid_unknown_fields=True):
    input: str
    engine: Name
    verdict: Verdict
    seconds: Seconds
    stats: Stats
    answered_by: str | None = None
    unsound_rules: list[str] | None = None
    countermodel: Model | None = None
    model: Model | None = None
    logic: Literal["classical", "intuitionistic"] = "classical"
    kripke: list[World] | None = None
    proof: str | None = None
    certified: bool | None = None
    reason: str | None = None
    cause: str | None = None
    caveat: str | None = None
    blame: Blame | None = None
    warnings: list[str] | None = None
    trace: list[Step] | None = None


class Comparison(Struct):
    input: str
    question: Question | None
    agree: bool
    contradicted: list[str]
    results: list[Result]
    referee: Result | None = None
    family: Name | None = None
    size: Count | None = None


class Results(Struct):
    versions: dict[str, str]
    comparisons: list[Comparison]
    refused: list[Comparison] | None = None
    engines: list[Variant] | None = None
    command: str | None = None
    figures: list[Name] | None = None


class Cell(Struct):
    key: str
    result: Result
