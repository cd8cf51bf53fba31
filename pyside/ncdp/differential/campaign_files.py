"""A campaign's folder. docs/testing.md describes the format."""

import json
import re
from pathlib import Path
from typing import NamedTuple

from msgspec import structs

from ncdp.catalog.external import unknown_in
from ncdp.differential.findings import Entry, entry_of_record, record_of_entry
from ncdp.errors import InputError
from ncdp.storage import campaigns as records
from ncdp.storage import files
from ncdp.storage.records import converted, damaged, json_of

FILE = "campaign.json"
_COMPONENTS = re.compile(r"(:without=[\w+]*?)components")
_OWN_FILE = re.compile(r"campaign\.json|finding_\d+\.(txt|cnf|icnf|p|py|smt2|out)|test_finding_\d+\.py")


class State(NamedTuple):
    """A campaign so far. Its findings are the `entries`, and come into the `record` when it is saved."""

    record: records.Campaign
    entries: list[Entry]


def numbers_in(state: State) -> list[int]:
    """Those of all its findings, mended or not."""
    return [*(entry.number for entry in state.entries), *(finding.number for finding in state.record.mended)]


def own_files(folder: Path) -> list[Path]:
    """Those that a campaign may replace."""
    return [path for path in folder.iterdir() if _OWN_FILE.fullmatch(path.name)]


def require_free(folder: Path, state: State | None) -> None:
    """Refuse a folder that has files of findings which its campaign does not have."""
    numbers = set(numbers_in(state)) if state else set()
    named = ((path, re.search(r"\d+", path.name)) for path in own_files(folder))
    files.require_own(path for path, number in named if number and int(number[0]) not in numbers)


def require_outside(folder: Path, output: Path) -> None:
    """Refuse an output that is, or may become, one of the campaign's files."""
    files.require_apart([output], own_files(folder) if folder.is_dir() else [], "the campaign's")
    if output.resolve().parent == folder.resolve() and _OWN_FILE.fullmatch(output.resolve().name):
        raise InputError(f"{output}: the campaign needs this name; choose another")


def load(folder: Path) -> State | None:
    path, entries = folder / FILE, []
    record = records.CAMPAIGN.read(path) if path.exists() else None
    if record is None:
        return None
    for index, stored in enumerate(record.findings):
        if not {stored.engine, stored.other or stored.engine} <= set(record.settings.engines):
            raise damaged(path, f"findings[{index}].engine", "it is none of settings.engines")
        try:
            entries.append(entry_of_record(stored))
        except InputError as error:
            raise damaged(path, f"findings[{index}].formula", str(error)) from None
    _drop_components(record.settings)
    return State(_with_commands_of_today(record, path) if record.settings.generation < 3 else record, entries)


def _drop_components(settings: records.Settings) -> None:
    """Up to version 3, `without` could name a technique that `tuned` does not have."""
    for given in (settings.options, *(variant.settings for variant in settings.variants or ())):
        if isinstance(without := given.get("without"), list):
            given["without"] = [name for name in without if name != "components"]
            if not given["without"]:
                del given["without"]
    if settings.specs:
        settings.specs = [spec and _COMPONENTS.sub(r"\1", spec) for spec in settings.specs]


def _with_commands_of_today(record: records.Campaign, path: Path) -> records.Campaign:
    """Earlier releases passed an unknown placeholder as it was. Now that takes double braces."""
    text = json.dumps(json_of(record.settings))
    commands = (str(variant.settings.get("command", "")) for variant in record.settings.variants or ())
    for name in {name for command in filter(None, commands) for name in unknown_in(command)}:
        text = text.replace(name, f"{{{name}}}")
    return structs.replace(record, settings=converted(json.loads(text), records.Settings, path))


def save(folder: Path, state: State) -> None:
    record = structs.replace(state.record, findings=list(map(record_of_entry, state.entries)))
    files.write_file(folder / FILE, records.CAMPAIGN.text(record))
