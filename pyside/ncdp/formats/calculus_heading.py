"""The first line of a calculus, which tells its file from one of TR-VLD's rules."""

import os
import re
from pathlib import Path

from ncdp.errors import InputError
from ncdp.formats.source import Source
from ncdp.in_memory import RulesValue

CALCULI = {
    "g3cp": "classical",
    "g4ip": "intuitionistic",
    **dict.fromkeys(("smullyan", "ke", "davis-putnam", "nnf", "cnf"), "classical"),
}
"""The bundled calculi, with their logics. Each is the file `rules/sets/NAME.rules`."""
DEFAULT_CALCULUS = "g3cp"
NO_HEADING = "a calculus begins with, say, 'sequents intuitionistic', 'tableau classical' or 'rewriting classical'"
_HEADING = re.compile(
    r"(?:\s|[#%].*+)*+(?P<kind>sequents?|tableaux?|rewriting)(?P<words>(?:[^\S\n]+[\w-]+)*+)[^\S\n]*(?:[#%].*)?$",
    re.IGNORECASE | re.MULTILINE,
)


def heading_of(text: str) -> re.Match[str] | None:
    """It has the `kind`, and the further `words` of that line."""
    return _HEADING.match(text)


def calculus_logic(rules: RulesValue) -> str | None:
    """The logic of a calculus, given by name, file or text. None for other rules, and for what cannot be read."""
    if not isinstance(rules, str):
        return None
    if rules in CALCULI:
        return CALCULI[rules]
    try:
        text = Source.of_file(Path(rules)).text if os.path.isfile(rules) else rules  # noqa: PTH113 - it may be long
    except InputError:
        return None
    heading = heading_of(text)
    return heading and ("intuitionistic" if "intuitionistic" in heading["words"].lower() else "classical")
