"""A campaign's folder. docs/testing.md describes the format."""

import shlex
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ncdp import storage
from ncdp.differential.shrinking import Finding
from ncdp.errors import InputError
from ncdp.formats.reading import parse
from ncdp.oracle import Blame

FORMAT, VERSION = "ncdp-campaign", 1
_TEST = '''"""{kind}: this fails until the fault is mended."""

import ncdp


def test_finding_{number}():
    formula = {formula!r}
    assert ncdp.shrink(formula, {engines!r}, time=0, **{options!r}) is None
'''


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


def load(folder: Path) -> State | None:
    path = folder / "campaign.json"
    record = storage.read_record(path, FORMAT, VERSION)
    try:
        state = None if record is None else State(**record)
        for entry in state.findings if state else ():
            stored_finding(entry)
    except (TypeError, KeyError) as error:
        raise InputError(f"{path}: the campaign is damaged: {error}") from None
    return state


def save(folder: Path, state: State) -> None:
    storage.write_record(folder / "campaign.json", FORMAT, VERSION, vars(state))


def stored_finding(entry: dict[str, Any]) -> Finding:
    blame = entry["blame"] and Blame(**entry["blame"])
    formula = parse(entry["formula"], "infix")
    return Finding(entry["kind"], entry["engine"], formula, entry["detail"], "valid", entry["evidence"], blame)


def replay_command(entry: dict[str, Any], options: dict[str, Any]) -> str:
    """The failing engine beside the truth table."""
    engines = ",".join(dict.fromkeys((entry["engine"], "table" if entry["atoms"] <= 24 else "cdcl")))
    words = ["ncdp", "compare", entry["formula"], "--engines", engines]
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        value = ",".join(value) if name == "without" else value
        for item in value if isinstance(value, list) else [value] if value else []:
            words += [flag] if item is True else [flag, f"{item:g}" if isinstance(item, float) else str(item)]
    return shlex.join(words)


def save_finding(folder: Path, entry: dict[str, Any], options: dict[str, Any]) -> None:
    """These files are for the user. `campaign.json` has all that they hold."""
    number = entry["number"]
    kept = {name: value for name, value in options.items() if value}
    engines = [entry["engine"]]
    if "external" in kept and not entry["engine"].startswith("external:"):
        del kept["external"]
    test = _TEST.format(kind=entry["kind"], number=number, formula=entry["formula"], engines=engines, options=kept)
    storage.write_text(folder / f"finding_{number}.txt", entry["formula"] + "\n")
    storage.write_text(folder / f"test_finding_{number}.py", test)
