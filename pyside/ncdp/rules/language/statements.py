"""The layout of a rules file: its comments, directives, names and arrows, and rules that take several lines."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from ncdp.formats.source import Source

ARROW = re.compile(r"(?<!<)~>|[⇝↝⤳]|\\(?:leadsto|rightsquigarrow)(?![A-Za-z])")
Span = tuple[int, int]
_COMMENT = re.compile(r"[#%].*")
_REMARK = re.compile(r"[^\S\n]*[#%](.*)")
_LINE = re.compile(r"^([^\S\n]*)(\S(?:.*\S)?)", re.MULTILINE)
_NAME = re.compile(
    r"(?!\{[^}]*\}\s*:)([^\s:]+|\w[\w.'-]*(?: [\w.'-]+){1,3}"
    r"|(?![TF]\b)(?!\{)[^\s:,;|⊢]+(?: (?!~>)[^\s:,;|⊢]+){1,3})[^\S\n]*:(?!=)"
)
"""A name may have up to four words. It must not swallow the start of a rule, such as `T A, F: A`."""
_DIRECTIVE = re.compile(
    r"(connectives?(?= )|contexts?|formulas?|define|modulo|use|remove|order)\b(?![^\S\n]*(?:[,|&]|->))"
)
_SEQUENT = re.compile(r"\|-|⊢|\\vdash|=>|⇒")
_BAR = re.compile(r"\s*[-−–—─━=_]{3,}(?![->])[^\S\n]*(?:\((\S.*)\)|(\S.*))?$", re.MULTILINE)
_GOES_ON = re.compile(rf"(?:{ARROW.pattern}|;|where\b)")
_IS_UNFINISHED = re.compile(rf"(?:{ARROW.pattern}|[;,])$")


@dataclass
class Statement:
    """A rule or a directive, as the places of its parts in the file.

    The `text` of a `directive` is what follows that word. A rule that is written as in a book has its `text` below a
    line, and more `above` it. The `remark` is the comment at the end of its line.
    """

    start: int
    text: Span
    name: str = ""
    directive: str = ""
    above: Span | None = None
    remark: str = ""


@lru_cache(maxsize=4)
def without_comments(source: Source) -> str:
    """The text with blanks for its comments, so that each character keeps its place."""
    return _COMMENT.sub(lambda comment: " " * len(comment[0]), source.text)


def split_statements(source: Source, start: int = 0) -> Iterator[Statement]:
    """Split a file into its statements.

    A line without a name continues the statement before it if a sign says so, or if it is indented further and that
    statement has no arrow yet. Of the directives, only a definition may take several lines.
    """
    text = without_comments(source)
    current: Statement | None = None
    indent, last_end, wants_line = 0, start, False
    stacked: Statement | None = None  # an axiom just before the current statement, which may be meant as its premise
    for line in _LINE.finditer(text, start):
        begin, end = line.span(2)
        named, has_arrow = _NAME.match(text, begin, end), ARROW.search(line[2])
        bar = None if has_arrow else _BAR.match(text, named.end() if named else begin, end)
        is_adjacent = source.text.count("\n", last_end, begin) == 1
        is_open = current and not (current.above or ARROW.search(text, *current.text)) and is_adjacent
        goes_on = is_open if bar else wants_line or _GOES_ON.match(text, begin) or (is_open and len(line[1]) > indent)
        if current and goes_on and not named and current.directive in ("", "define"):
            current.text = current.text[0], begin if bar else end
        else:
            yield from [current] if current else []
            stacked = current if current and is_open and not named and _SEQUENT.search(text, *current.text) else None
            head = named or (None if has_arrow else _DIRECTIVE.match(text, begin, end))
            body, word = (head.end(), head[1]) if head else (begin, "")
            name, directive = (word, "") if named else ("", word)
            current = Statement(begin, (body, body if bar else end), name, directive)
            indent = len(line[1])
        if bar and stacked and not (stacked.name and (bar[1] or bar[2])):
            cause = "this may be an axiom or a premise: put ';' between premises, and an empty line after an axiom"
            raise source.error(stacked.start, cause)
        if bar:
            current.above, current.text = current.text, (end, end)
            current.name = current.name or bar[1] or bar[2] or ""
        if not current.remark and (comment := _REMARK.match(source.text, end)):
            current.remark = comment[1].strip()
        last_end, wants_line = end, bool(bar or _IS_UNFINISHED.search(line[2]) or (named and named.end() == end))
    yield from [current] if current else []
