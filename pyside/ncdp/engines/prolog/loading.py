"""Loading a prover's file with loader.pl, and deciding whether its errors matter."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from ncdp.basics.errors import InputError
from ncdp.formats.source import Source
from ncdp.storage import dependencies
from ncdp.swipl import bridge
from ncdp.tasks.provers import Warn

# The head of a clause: it begins a line without indentation, or it begins the text that Prolog skipped.
_HEAD = re.compile(r"(?:\A\s*|^|\.\s+)'?([a-z]\w*)", re.MULTILINE)
_ENCODING = re.compile(r"^:- *encoding\(\w+\) *\.", re.MULTILINE)  # Prolog refuses it in text that is decoded already


@dataclass(frozen=True)
class ProgramFile:
    """A Prolog file. If it is not loaded as it is, `text` is what to load in its place, line for line."""

    path: Path
    text: str | None = None

    def term(self) -> str:
        if self.text is not None:
            decoded = _ENCODING.sub("", self.text)
            return f"text({bridge.path_codes(self.path)}, {bridge.codes(decoded)})"
        return f"file({bridge.path_codes(self.path)})"


@dataclass(frozen=True)
class Loaded:
    """What loading a prover has shown. `predicates` are those that the entry may reach, such as `dp/1`.

    It `is_over_bundled` if the files were only parts, so that the bundled program was put beneath them.
    """

    predicates: frozenset[str]
    entry_is_recursive: bool
    is_over_bundled: bool


def load(files: Sequence[ProgramFile], module: str, copy: Literal["first", "second"], entry: str, warn: Warn) -> Loaded:
    """Load a prover, of which each file is laid over those before it.

    Raises `InputError` if the prover itself is damaged. Errors elsewhere in a file are warnings.
    """
    sources = ", ".join(file.term() for file in reversed(files))
    reply = bridge.ask(f"ncdp_loader:load_program([{sources}], {module}, {copy}, ({entry}))")
    file, texts = files[-1], {file.path: file.text for file in files}
    predicates: dict[str, list[str]] = {"needs": [], "missing": []}
    for name, items in reply:
        if name == "file":
            dependencies.note(bridge.path_of(items[0]))
        elif name in predicates:
            predicates[name].append(f"{bridge.text_of(items[0])}/{items[1]}")
    needed = {predicate.rpartition("/")[0] for listed in predicates.values() for predicate in listed}
    messages, is_damaged = [], False
    for path_codes, first, last, line, text in (items for name, items in reply if name == "message"):
        path = bridge.path_of(path_codes) if path_codes else file.path
        whole = texts.get(path) or Source.of_file(path).text
        skipped = "\n".join(whole.split("\n")[max(first - 1, 0) : last])
        damaged = sorted(needed.intersection(_HEAD.findall(skipped)))
        is_damaged = is_damaged or bool(damaged)
        effect = f"this damages {', '.join(damaged)}" if damaged else "the prover does not use this part"
        messages.append(f"{path}:{line}: {bridge.text_of(text)} ({effect})")
    if is_damaged or predicates["missing"]:
        missing = [f"{file.path}: the prover needs {name}, which is missing" for name in predicates["missing"]]
        raise InputError("\n".join(messages + missing))
    for (depth,) in (items for name, items in reply if name == "idle"):
        problem = "it replaces none of dp/1, reduce/4, selLit/3 and selectLit/3 in the program beneath it"
        raise InputError("\n".join([*messages, f"{files[-1 - depth].path}: {problem}"]))
    for message in messages:
        warn(message)
    events = {name for name, _ in reply}
    return Loaded(frozenset(predicates["needs"]), "recursive" in events, "bundled" in events)
