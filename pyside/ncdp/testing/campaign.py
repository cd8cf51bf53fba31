"""A campaign: its settings, what it has found so far, and the folder that holds it. docs/testing.md has the format."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any, Literal

import msgspec
from msgspec import Meta

from ncdp.basics.errors import InputError
from ncdp.catalog.engine import Variant
from ncdp.formats.reading import written_formula
from ncdp.storage import files
from ncdp.storage.migrations import migrate_campaign
from ncdp.storage.records import Count, Format, Name, Seconds, Text, json_of, list_fields, report_damage
from ncdp.testing.cases.profiles import Shape
from ncdp.testing.findings import Finding
from ncdp_translations.formula import Formula
from ncdp_translations.language import Language
from ncdp_translations.spelling import TURNSTILE, Connective

FILE = "campaign.json"
_IN_THE_SUMMARY = (
    *("seed", "engines", "count", "cases", "valid", "undecided", "seconds", "fired", "profile", "sizes", "silent"),
    *("never_fired", "skipped", "proofs", "old_cases", "unanswered"),
)
_OWN_FILE = re.compile(r"campaign\.json|finding_\d+\.(txt|cnf|icnf|p|pl|py|sh|smt2|out)|test_finding_\d+\.py")


SizeLimit = tuple[Count, Annotated[int, Meta(ge=3, le=10**6)]]
"""The number of a case, and the most atoms that a large case may have from there on."""


@dataclass(frozen=True, kw_only=True)
class Settings:
    """All that decides which cases a campaign has, and which findings.

    `options` are keywords of `fuzz`, and `specs` name the engines. Version 1 has `file_hashes` for its `variants`.
    """

    seed: int
    engines: Annotated[list[Name], Meta(min_length=1)]
    specs: list[Name | None]
    options: dict[str, bool | Count | float | Text | list[Text] | None]
    variants: list[Variant] | None = None
    inputs: list[Annotated[list[Name | tuple[Name, tuple[Count, ...]]], Meta(min_length=1)]]
    generation: Literal[1, 2, 3, 4]
    target: bool = False
    kind: Name | None = None
    skip: Name | None = None
    shape: Shape = field(default_factory=Shape)
    sizes: list[SizeLimit] | None = None
    signs: tuple[Connective, ...] = ()
    """The logic's own connectives, so that the findings can be read without its file."""
    logic_hash: str | None = None
    file_hashes: dict[str, str] | None = None
    has_earlier_hashes: bool = False
    """Whether its hashes of code in memory are an earlier release's, and so cannot be computed again."""

    def __post_init__(self) -> None:
        for index, flat in enumerate(self.inputs):
            if not all(_is_node(entry, place, Language(own=self.signs).arities) for place, entry in enumerate(flat)):
                raise ValueError(f"Its input {index} is no formula")
        if not self.variants and self.file_hashes is None:
            raise ValueError("It has neither variants nor file_hashes")

    def to_json(self) -> dict[str, Any]:
        """The stored fields. Settings are made anew before they are stored, so those of earlier versions go."""
        unset = [name for name in ("signs", "logic_hash") if not getattr(self, name)]
        left_out = ("file_hashes", "has_earlier_hashes", *unset)
        return {name: value for name, value in list_fields(self).items() if name not in left_out}


def _is_node(entry: str | tuple[str, tuple[int, ...]], place: int, arities: Mapping[str, int]) -> bool:
    """Whether this can stand at that place of a flat formula: an atom's name, or a connective on earlier places."""
    if isinstance(entry, str):
        return "\n" not in entry and "\r" not in entry
    op, operands = entry
    has_arity = len(operands) >= 2 if op in ("and", "or") else len(operands) == arities.get(op)
    has_arity = has_arity or op in (f"{TURNSTILE}{count}" for count in range(len(operands) + 1))
    return has_arity and all(operand < place for operand in operands)


@dataclass(frozen=True)
class Campaign:
    """A campaign so far. This is also what `campaign.json` holds.

    The first `cases` have been run, of `count` that are wanted. Some of them were `valid`, and some were `skipped`.
    `undecided` counts the answers without a verdict, `unanswered` the cases that have such an answer, and `proofs` the
    proofs that passed the check.

    `fired` counts the uses of each rule, and a calculus's other rules have `never_fired`. The `silent` engines have
    decided no case, for these `reasons`. `sizes` has each change of the limit on a large case's atoms. A finding that
    no longer fails moves from `findings` to `mended`, and keeps its number and its files.
    """

    settings: Settings = field(repr=False, compare=False)
    versions: dict[str, str] = field(repr=False, compare=False)
    count: Count | None = None
    cases: Count = 0
    valid: Count = 0
    undecided: Count = 0
    unanswered: Count = 0
    seconds: Seconds = 0.0
    fired: dict[str, Count] = field(default_factory=dict)
    never_fired: tuple[str, ...] = ()
    findings: tuple[Finding, ...] = field(default=(), repr=False)
    sizes: tuple[SizeLimit, ...] = ()
    silent: tuple[Name, ...] = ()
    reasons: dict[str, str] = field(default_factory=dict, repr=False, compare=False)
    skipped: Count = 0
    proofs: Count = 0
    mended: tuple[Finding, ...] = field(default=(), repr=False)
    old_cases: Count = field(default=0, compare=False)
    """How many of the cases an earlier call has run. This is not stored."""

    @property
    def seed(self) -> int:
        return self.settings.seed

    @property
    def engines(self) -> tuple[str, ...]:
        return tuple(self.settings.engines)

    @property
    def profile(self) -> str:
        return self.settings.shape.profile

    @property
    def exit_status(self) -> int:
        """The status with which the command would end."""
        return 4 if self.findings else 3 if self.silent and self.cases else 0

    def to_json(self) -> list[dict[str, Any]]:
        """The objects that `--json` prints: the findings, then the summary."""
        summary = {name: json_of(getattr(self, name)) for name in _IN_THE_SUMMARY}
        summary |= {"mended": [finding.number for finding in self.mended], "findings": len(self.findings)}
        return [*json_of(self.findings), {"summary": True, **summary}]


def _read_formula(text: str, content: Any) -> Formula:
    settings = content.get("settings")  # if that is damaged, it is reported in its turn
    signs = msgspec.convert(settings.get("signs", ()) if isinstance(settings, dict) else (), tuple[Connective, ...])
    return written_formula(text, Language(own=signs, has_sequents=True))


CAMPAIGN = Format("ncdp-campaign", 6, Campaign, migrate_campaign, read_formula=_read_formula)


def list_numbers(campaign: Campaign) -> list[int]:
    """The numbers of all its findings, mended or not."""
    return [finding.number for finding in (*campaign.findings, *campaign.mended)]


def own_files(folder: Path) -> list[Path]:
    """The files that a campaign in this folder may replace."""
    return [path for path in folder.iterdir() if _OWN_FILE.fullmatch(path.name)]


def require_free(folder: Path, campaign: Campaign | None) -> None:
    """Refuse a folder that has files of findings which its campaign does not have."""
    numbers = set(list_numbers(campaign)) if campaign else set()
    named = ((path, re.search(r"\d+", path.name)) for path in own_files(folder))
    files.require_own(path for path, number in named if number and int(number[0]) not in numbers)


def require_outside(folder: Path, output: Path) -> None:
    """Refuse an output that is, or may become, one of the campaign's files."""
    files.require_apart([output], own_files(folder) if folder.is_dir() else [], "the campaign's")
    if output.resolve().parent == folder.resolve() and _OWN_FILE.fullmatch(output.resolve().name):
        raise InputError(f"{output}: the campaign needs this name; choose another")


def load_campaign(folder: Path) -> Campaign | None:
    """The campaign in a folder, or None if it has none."""
    path = folder / FILE
    campaign = CAMPAIGN.read(path) if path.exists() else None
    for index, finding in enumerate(campaign.findings if campaign else ()):
        if campaign and not set(finding.engines) <= set(campaign.engines):
            raise report_damage(path, f"findings[{index}].engine", "it is none of settings.engines")
        if not finding.number:
            raise report_damage(path, f"findings[{index}].number", "findings are numbered from 1")
    return campaign


def read_campaign(folder: str | os.PathLike[str]) -> Campaign:
    """The campaign that is stored in a folder."""
    campaign = load_campaign(Path(folder))
    if campaign is None:
        raise InputError(f"{folder}: there is no campaign here")
    return campaign


def save_campaign(folder: Path, campaign: Campaign) -> None:
    content = {name: value for name, value in list_fields(campaign).items() if name != "old_cases"}
    files.write_file(folder / FILE, CAMPAIGN.text(content))
