"""The first line of a calculus, which tells its file from one of TR-VLD's rules. This is quick to import."""

import os
import re
from pathlib import Path

from ncdp.basics.errors import InputError
from ncdp.formats.source import Source
from ncdp.logics import DEFAULT_LOGIC, LOGICS
from ncdp.logics.logic import Logic
from ncdp.tasks.options import RULE_SETS, RulesValue

CALCULI = {path.stem: path for path in sorted(Path(__file__).with_name("bundled").glob("*.rules"))}
"""The files of the bundled calculi, by name."""
DEFAULT_CALCULUS = "g3cp"
KIND_WORDS = {
    "sequent": "sequents",
    "sequents": "sequents",
    "tableau": "tableau",
    "tableaux": "tableau",
    "rewriting": "rewriting",
}
"""The words with which a calculus may begin, each with the name of its kind in `kinds.py`."""
_HEADING = re.compile(
    rf"(?:\s|[#%].*+)*+(?P<kind>{'|'.join(KIND_WORDS)})(?P<words>(?:[^\S\n]+[\w-]+)*+)[^\S\n]*(?:[#%].*)?$",
    re.IGNORECASE | re.MULTILINE,
)


def heading_of(text: str) -> re.Match[str] | None:
    """The heading of a calculus, as a match with its `kind` and the further `words` of that line."""
    return _HEADING.match(text)


def calculus_logic(rules: RulesValue) -> Logic | None:
    """The logic of a calculus that is given by name, file or text. None for other rules, or an unreadable file.

    A heading without a known logic gets the default here. It is refused when the calculus is read.
    """
    if not isinstance(rules, str):
        return None
    path = CALCULI.get(rules, rules)
    try:
        text = Source.of_file(Path(path)).text if os.path.isfile(path) else rules  # noqa: PTH113 - it may be long
    except InputError:
        return None
    if not (heading := heading_of(text)):
        return None
    return next((LOGICS[word] for word in heading["words"].lower().split() if word in LOGICS), DEFAULT_LOGIC)


def require_rule_set(rules: RulesValue) -> None:
    """Refuse a calculus, or a file that does not exist, where rules for TR-VLD are needed."""
    if calculus_logic(rules):
        raise InputError("these rules are a calculus, for the engine 'calculus', and this takes rules for TR-VLD")
    is_file_name = isinstance(rules, str) and Path(rules).is_absolute() and " in memory, " not in rules
    if is_file_name and not os.path.exists(str(rules)):  # noqa: PTH110 - it may be long
        bundled = f"the bundled rule sets are {', '.join(RULE_SETS)}, and the calculi {', '.join(CALCULI)}"
        raise InputError(f"{rules}: no such file; {bundled}")
