"""The Prolog in a text or Markdown file, with the slips of the paper's transcription mended.

Each mend knows the shape of its slip, and nothing of the rest of the listing. Lines keep their numbers.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from ncdp.basics.errors import InputError
from ncdp.formats.source import Source
from ncdp.formats.unpacking import read_bytes

_FENCED = re.compile(r"^ {0,3}(```+|~~~+)[ \t]*([^\s`]*)[^\n]*\n(.*?)(?:^ {0,3}\1[`~]*[ \t]*$|\Z)", re.M | re.S)
_INDENTED = re.compile(r"(?<=\n\n)(?:(?: {4}|\t).*\n?|\n(?= {4}|\t))+")
_PROLOG_TAGS = ("prolog", "pl", "swipl", "swi-prolog")
_CLAUSE_START = re.compile(r"\s*(?::-|[a-z]\w*(?:\(|\s*:-|\s*\.))")
_CLAUSE_LINE = re.compile(r"^(?::-|[a-z]\w*\(.*\)\s*(?::-|\.))", re.MULTILINE)
_NOT_CODE = re.compile(r"""%.*|/\*(?s:.*?)(?:\*/|\Z)|0'\\?.|'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*\"""")
_VARIABLE = r"\s*[A-Z_]\w*\s*"
_PAIR = rf"\[{_VARIABLE}\|{_VARIABLE}\]"

Edit = tuple[int, int, str]
"""The text from one offset to another is replaced."""


@dataclass(frozen=True)
class ProgramText:
    """A program as it will be loaded. It `is_verbatim` if its `text` is the whole file, unchanged."""

    text: str
    mends: tuple[str, ...] = ()
    is_verbatim: bool = False


def read_listing(path: Path) -> ProgramText:
    """Read the program in a file.

    A Prolog file that loads is never mended, since its author may want to study its faults.
    """
    data = read_bytes(path)
    text = Source.of_bytes(data, str(path)).text
    blocks = _prolog_blocks(text, path)
    if blocks is None:
        has_slip = any(any(find(text, _code(text))) for find in (_negation_signs, _mend_beta_brackets))
        if not has_slip and len(list(_close_comments(text, text))) < 2:
            return ProgramText(text, is_verbatim=not re.search(rb"\r(?!\n)", data))  # Prolog takes no CR for a line end
    elif not blocks:
        raise InputError(f"{path}: none of its code blocks is Prolog")
    else:
        text = _only(text, blocks)
    notices = []
    for find, reason in _MENDS:
        edits = list(find(text, _code(text)))
        if edits:
            first, *others = dict.fromkeys(text.count("\n", 0, start) + 1 for start, _, _ in edits)
            also = f" (also on line{'s' if len(others) > 1 else ''} {', '.join(map(str, others))})" if others else ""
            notices.append((first, f"{path}:{first}: mended: {reason}{also}"))
        for start, end, new in sorted(edits, reverse=True):
            text = text[:start] + new + text[end:]
    return ProgramText(text, tuple(notice for _, notice in sorted(notices)))


def _prolog_blocks(text: str, path: Path) -> list[tuple[int, int]] | None:
    """The spans of a text's Prolog blocks, or None if the file is itself Prolog, whose comments may hold fences too."""
    fenced = list(_FENCED.finditer(text))
    is_markdown = path.suffix.lower() in (".md", ".markdown")
    if not is_markdown and (not fenced or _CLAUSE_LINE.search(_FENCED.sub("", text))):
        return None
    if not fenced:
        return [block.span() for block in _INDENTED.finditer(text) if _is_prolog(block[0])] or None
    return [b.span(3) for b in fenced if b[2].lower() in ("", "text", *_PROLOG_TAGS) and _is_prolog(b[3])]


def _is_prolog(block: str) -> bool:
    """Pseudo-code, other languages and queries start otherwise, or have neither a neck nor a full stop."""
    code = re.sub(r"%.*|/\*(?s:.*?)\*/|/\*.*", "", block)
    return bool(_CLAUSE_START.match(code) and re.search(r":-|\.\s*$", code))


def _only(text: str, spans: list[tuple[int, int]]) -> str:
    pieces, position = [], 0
    for start, end in spans:
        pieces += ["\n" * text.count("\n", position, start), text[start:end]]
        position = end
    return "".join(pieces)


def _code(text: str) -> str:
    """The text with its comments and quoted parts blanked, so that offsets stay."""
    return _NOT_CODE.sub(lambda match: re.sub(r"[^\n]", " ", match[0]), text)


def _close_comments(text: str, code: str) -> Iterator[Edit]:
    """Mend the comments that no `*/` follows. Each was meant to end with its line."""
    start = next((match.start() for match in _NOT_CODE.finditer(text) if _is_unclosed(match[0])), None)
    for match in re.compile(r"/\*.*").finditer(text, start) if start is not None else ():
        yield match.start(), match.start() + 2, "%"


def _is_unclosed(part: str) -> bool:
    return part.startswith("/*") and not part[2:].endswith("*/")


def _negation_signs(text: str, code: str) -> Iterator[Edit]:
    if not re.search(r"op\([^)]*¬", text):
        for match in re.finditer(r"(=?)¬(?=[A-Z_])", code):
            yield match.end() - 1, match.end(), " -" if match[1] else "-"


def _mend_beta_brackets(text: str, code: str) -> Iterator[Edit]:
    """Mend a head whose list has two bars, and the calls in its clause that take up its first two elements."""
    head = (
        rf"^\s*dp\(\[(?P<clause>(?P<first>{_PAIR}),\s*(?P<second>{_PAIR})\|{_VARIABLE})\|{_VARIABLE}\]\)(?P<body>[^.]*)"
    )
    for match in re.finditer(head, code, re.MULTILINE):
        elements = "|".join(re.escape(match[name]) for name in ("first", "second"))
        calls = re.compile(rf"dp\(\[({elements})\|").finditer(code, *match.span("body"))
        for start, end in (match.span("clause"), *(call.span(1) for call in calls)):
            yield start, end, f"[{text[start:end]}]"


def _mend_assign_false(text: str, code: str) -> Iterator[Edit]:
    """Mend the clause of reduce/4 in which the term is the literal that becomes false."""
    for match in re.finditer(
        r"^\s*reduce\(\s*([A-Z]\w*)\s*,\s*_\w*\s*,\s*\1\s*,\s*(\[\[\]\])\s*\)", code, re.MULTILINE
    ):
        yield *match.span(2), "[]"


def _open_bracket(text: str, code: str) -> Iterator[Edit]:
    for match in re.finditer(r"^\s*reduce\([^.]*\)(?=\s*\.)", code, re.MULTILINE):
        if match[0].count("(") == match[0].count(")") + 1:
            yield match.end(), match.end(), ")"


def _full_stop(text: str, code: str) -> Iterator[Edit]:
    if match := re.search(r"^[ \t]*selLit\([^.\n]*\)(?=\s*\Z)", code, re.MULTILINE):
        yield match.end(), match.end(), "."


_MENDS: tuple[tuple[Callable[[str, str], Iterator[Edit]], str], ...] = (
    (_close_comments, "a comment opens with /* and never closes, so it ends with its line"),
    (_negation_signs, "¬ is Prolog's -"),
    (_mend_beta_brackets, "the beta-splitting clause lost a level of brackets"),
    (_mend_assign_false, "'assign false' must give [], since [[]] proves every formula"),
    (_open_bracket, "this clause of reduce/4 lacks a closing bracket"),
    (_full_stop, "the last clause of selLit/3 lacks its full stop"),
)
