"""Loading a Prolog file that defines dp/1, and deciding whether its errors matter."""

import re
from pathlib import Path

from ncdp.engines import swipl
from ncdp.engines.interface import Warn
from ncdp.errors import InputError
from ncdp.formats.source import Source
from ncdp.formats.unpacking import read_bytes

# The head of a clause: it begins a line without indentation, or it begins the text that Prolog skipped.
_HEAD = re.compile(r"(?:\A\s*|^|\.\s+)'?([a-z]\w*)", re.MULTILINE)


def load_listing(path: Path, module: str, warn: Warn) -> None:
    """Errors elsewhere in the file are warnings. Raises `InputError` if the prover itself is damaged."""
    data = read_bytes(path)
    lines = Source.of_bytes(data, str(path)).text.split("\n")
    try:
        data.decode("utf-8")
        encoding = "utf8"
    except UnicodeDecodeError:
        encoding = "iso_latin_1"
    swipl.use_program("loader.pl")
    report = swipl.query(f"ncdp_loader:load_program({swipl.codes(str(path))}, {encoding}, {module}, Report)")
    facts = [line.split("\t") for line in report.splitlines()]
    missing = [fact[1] for fact in facts if fact[0] == "missing"]
    needed = {fact[1] for fact in facts if fact[0] == "needs"} | {name.rpartition("/")[0] for name in missing}
    messages, fatal = [], bool(missing)
    for first, last, line, text in (fact[1:5] for fact in facts if fact[0] == "message"):
        skipped = "\n".join(lines[max(int(first) - 1, 0) : int(last)])
        damaged = sorted(needed.intersection(_HEAD.findall(skipped)))
        fatal = fatal or bool(damaged)
        effect = f"this damages {', '.join(damaged)}" if damaged else "the prover does not use this part"
        messages.append(f"{path}:{line}: {text} ({effect})")
    if fatal:
        raise InputError(
            "\n".join(messages + [f"{path}: the prover needs {name}, which is missing" for name in missing])
        )
    for message in messages:
        warn(message)
