"""The first line of a calculus, which tells its file from one of TR-VLD's rules; and its logic.

This is quick to import.
"""

import os
import re
from pathlib import Path

from ncdp.basics.errors import InputError
from ncdp.formats.signs import EQUALS, Head, declare_language, find_declared_op, read_head
from ncdp.formats.source import Source
from ncdp.logics import LOGIC_NAMES, find_logic, find_name
from ncdp.logics.logic import Logic
from ncdp.logics.unspecified import UnspecifiedLogic
from ncdp.storage import dependencies
from ncdp.tasks.options import RULE_SETS, RulesValue
from ncdp_translations.language import USUAL, Language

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
    rf"(?:\s|[#%].*+)*+(?P<kind>{'|'.join(KIND_WORDS)})"
    r'(?P<words>(?:[^\S\n]+(?:[\w./-]+|"[^"\n]+"))*+)[^\S\n]*(?:[#%].*)?$',
    re.IGNORECASE | re.MULTILINE,
)
_WORD = re.compile(r'"([^"]+)"|(\S+)')
_DECLARATION = re.compile(r"^[^\S\n]*(connectives?|define)\b(?![^\S\n]*:)([^#%\n]*)", re.MULTILINE)
_HEAD = re.compile(r"(?:\([^)]*\)|[^,])+")
_OWNER = "this calculus"
_TWO_VALUES = "Boolean"
"""The matrix of the default logic. It has further connectives."""


def heading_of(text: str) -> re.Match[str] | None:
    """The heading of a calculus, as a match with its `kind` and the further `words` of that line."""
    return _HEADING.match(text)


def list_words(heading: re.Match[str]) -> list[str]:
    """The words after the kind. The first names the logic."""
    return [word[1] or word[2] for word in _WORD.finditer(heading["words"])]


def calculus_logic(rules: RulesValue) -> Logic | None:
    """The logic of a calculus that is given by name, file or text. None for other rules, or an unreadable file."""
    if not isinstance(rules, str):
        return None
    path = CALCULI.get(rules, rules)
    try:
        is_file = os.path.isfile(path)  # noqa: PTH113 - it may be long
        source = Source.of_file(Path(path)) if is_file else Source.of_text(rules, "<rules>")
    except InputError:
        return None
    return read_logic(source.composed()) if heading_of(source.text) else None


def read_logic(source: Source) -> Logic:
    """The logic that a calculus names, with only those connectives that the calculus declares, if it does."""
    heading = heading_of(source.text)
    assert heading
    heads, is_declared = _read_heads(source)
    if not (words := list_words(heading)):
        if KIND_WORDS[heading["kind"].lower()] != "sequents":
            raise source.error(
                heading.end("kind"), f"'{heading['kind']}' is followed by the name or the file of a logic"
            )
        base = Language(frozenset() if is_declared else USUAL.usual, has_sequents=True, owner=_OWNER)
        return UnspecifiedLogic(declare_language(source, heads, base)[0] if is_declared else base)
    logic = _find_named_logic(source, words[0], heading.end("words") - len(heading["words"].lstrip()))
    if not is_declared:
        return logic
    if logic.is_boolean and not all(find_declared_op(logic.language, head) for head in heads):
        logic = find_logic(_TWO_VALUES)
    for head in (head for head in heads if not find_declared_op(logic.language, head)):
        raise source.error(head.offset, f"the logic {words[0]} has no such connective '{head.sign}'")
    language = logic.language.keep_only([find_declared_op(logic.language, head) or "" for head in heads])
    return logic.with_language(language._replace(owner=_OWNER, remedy=""))


def _find_named_logic(source: Source, word: str, offset: int) -> Logic:
    """A logic's file is looked for beside the calculus, and then in the working directory."""
    if find_name(word):
        return find_logic(word)
    if path := source.find(word, Path()):
        dependencies.note(path)
        return find_logic(path)
    known = f"the logics are {', '.join(LOGIC_NAMES)}, and FILE.logic"
    raise source.error(offset, f"there is no {'file' if '.' in word else 'logic'} '{word}'; {known}")


def _read_heads(source: Source) -> tuple[list[Head], bool]:
    """The connectives that the calculus lists or defines, and whether it lists any."""
    lines = list(_DECLARATION.finditer(source.text))
    heads: list[Head] = []
    for line in (line for line in lines if line[1] != "define"):
        parts = [(part[0], part.start()) for part in _HEAD.finditer(line[2]) if part[0].strip()] or [("", 0)]
        heads += [read_head(source, text, line.start(2) + start) for text, start in parts]
    is_declared = bool(heads)
    for line in (line for line in lines if line[1] == "define" and is_declared):
        if equals := EQUALS.search(line[2]):
            head = read_head(source, line[2][: equals.start()], line.start(2))
            heads += [] if head.sign in (other.sign for other in heads) else [head]
    return heads, is_declared


def require_rule_set(rules: RulesValue) -> None:
    """Refuse a calculus, or a file that does not exist, where rules for TR-VLD are needed."""
    if calculus_logic(rules):
        raise InputError("these rules are a calculus, for the engine 'calculus', and this takes rules for TR-VLD")
    is_file_name = isinstance(rules, str) and Path(rules).is_absolute() and " in memory, " not in rules
    if is_file_name and not os.path.exists(str(rules)):  # noqa: PTH110 - it may be long
        bundled = f"the bundled rule sets are {', '.join(RULE_SETS)}, and the calculi {', '.join(CALCULI)}"
        raise InputError(f"{rules}: no such file; {bundled}")
