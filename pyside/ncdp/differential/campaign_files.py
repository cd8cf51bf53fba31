"""A campaign's folder. docs/testing.md describes the format."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ncdp.differential.shrinking import Finding
from ncdp.errors import InputError
from ncdp.formats.reading import written_formula
from ncdp.oracle import Blame
from ncdp.storage import files
from ncdp.storage.records import Format, damaged
from ncdp_translations.intuitionistic.kripke import worlds_from_json

FORMAT = Format("ncdp-campaign", 2)
FILE = "campaign.json"
_OWN_FILE = re.compile(r"campaign\.json|finding_\d+\.(txt|cnf|p|smt2|out)|test_finding_\d+\.py")
_ARITIES = {
    "true": (0, 0),
    "false": (0, 0),
    "not": (1, 1),
    "implies": (2, 2),
    "iff": (2, 2),
    "xor": (2, 2),
    "atom": (1, 0),
}
"""The least and the most operands. `and` and `or` have two or more, and an atom is stored as its name."""
OPTIONAL_FIELDS = ("kripke", "file", "suffix", "output", "format", "declared")


@dataclass
class State:
    """All cases below `cases` are counted, once each, and no others. `findings` are JSON objects."""

    settings: dict[str, Any]
    versions: dict[str, str]
    count: int | None = None
    cases: int = 0
    valid: int = 0
    undecided: int = 0
    seconds: float = 0.0
    fired: dict[str, int] = field(default_factory=dict)
    findings: list[dict[str, Any]] = field(default_factory=list)
    sizes: list[list[int]] = field(default_factory=list)
    silent: list[str] = field(default_factory=list)


def own_files(folder: Path) -> list[Path]:
    """Those that a campaign may replace."""
    return [path for path in folder.iterdir() if _OWN_FILE.fullmatch(path.name)]


def require_free(folder: Path, state: State | None) -> None:
    """Refuse a folder that has files of findings which its campaign does not have."""
    numbers = {entry["number"] for entry in state.findings} if state else set()
    named = ((path, re.search(r"\d+", path.name)) for path in own_files(folder))
    files.require_own(path for path, number in named if number and int(number[0]) not in numbers)


def require_outside(folder: Path, output: Path) -> None:
    """Refuse an output that is, or may become, one of the campaign's files."""
    files.require_apart([output], own_files(folder) if folder.is_dir() else [], "the campaign's")
    if output.resolve().parent == folder.resolve() and _OWN_FILE.fullmatch(output.resolve().name):
        raise InputError(f"{output}: the campaign needs this name; choose another")


def load(folder: Path) -> State | None:
    path = folder / FILE
    if not path.exists():
        return None
    from ncdp.differential.campaign_schema import Campaign

    state = State(**FORMAT.read(path, Campaign) or {})
    for index, flat in enumerate(state.settings["inputs"]):
        if not all(_is_node(entry, place) for place, entry in enumerate(flat)):
            raise damaged(path, f"settings.inputs[{index}]", "this is no formula")
    if not state.settings.get("variants") and state.settings.get("file_hashes") is None:
        raise damaged(path, "settings", "it has neither variants nor file_hashes")
    for index, entry in enumerate(state.findings):
        if entry["engine"] not in state.settings["engines"]:
            raise damaged(path, f"findings[{index}].engine", "it is none of settings.engines")
        try:
            stored_finding(entry)
        except InputError as error:
            raise damaged(path, f"findings[{index}].formula", str(error)) from None
    return state


def _is_node(entry: Any, place: int) -> bool:
    if isinstance(entry, str):
        return "\n" not in entry and "\r" not in entry
    op, operands = entry
    least, most = _ARITIES.get(op, (2, len(operands)))
    return least <= len(operands) <= most and all(operand < place for operand in operands)


def save(folder: Path, state: State) -> None:
    files.write_file(folder / FILE, FORMAT.text(vars(state)))


def stored_finding(entry: dict[str, Any]) -> Finding:
    blame = entry["blame"] and Blame(**entry["blame"])
    formula = written_formula(entry["formula"])
    kripke = worlds_from_json(entry.get("kripke") or ()) or None
    return Finding(
        *(
            entry["kind"],
            entry["engine"],
            formula,
            entry["detail"],
            entry["question"],
            entry["evidence"],
            blame,
            kripke,
        ),
        *(entry.get("file"), entry.get("output"), entry.get("suffix") or ""),
        *(entry.get("format") or "infix", tuple(entry.get("declared") or ())),
    )
