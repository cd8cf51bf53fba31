"""The comments of a DIMACS file that change its count, after the Model Counting Competition's format.

No solver reads them, so a fault in them is kept, and raised only when models are counted or listed.
"""

import re
from typing import NamedTuple

from ncdp.basics.errors import ParseError
from ncdp.formats.source import Source, describe

_LINE = re.compile(
    r"c[^\S\n]+(?:t[^\S\n]+(?P<task>p?w?mc|wpmc)\b|(?:p[^\S\n]+show\b|ind(?=[^\S\n]+[-0-9]))(?P<shown>.*)"
    r"|(?P<weight>p[^\S\n]+weight\b|weights[^\S\n]+[0-9.]|w[^\S\n]+-?[0-9]+[^\S\n]+-?[0-9.]"
    r"|MUST MULTIPLY BY(?! (?:1|2\*\*0)(?: 0)?[^\S\n]*$))).*",
    re.MULTILINE,
)
_WORD = re.compile(r"\S+")
_NAME_THE_ATOMS = "name the atoms with --over"


class Counting(NamedTuple):
    """What a file says about counting.

    The count is over the atoms `shown`, if it names any. `unclear` may say why that is not known.

    `weighted` refuses any count. `lines` are those comments as they were written, and `variables` is the header's.
    """

    shown: tuple[str, ...] | None = None
    unclear: ParseError | None = None
    weighted: ParseError | None = None
    lines: tuple[str, ...] = ()
    variables: int = 0


def counting_lines(source: Source, variables: int) -> Counting:
    text = source.text
    lines = [line for line in _LINE.finditer(text) if _begins_its_line(text, line.start())]
    counting = Counting(lines=tuple(line[0].rstrip() for line in lines), variables=variables)
    if weight := next((line for line in lines if line["weight"] or "w" in (line["task"] or "")), None):
        cause = "this asks for a weighted count, which ncdp does not take: for the plain one, delete such lines"
        counting = counting._replace(weighted=source.error(weight.start(), cause))
    try:
        return counting._replace(shown=_read_shown_atoms(source, lines, variables))
    except ParseError as error:
        return counting._replace(unclear=error)


def _begins_its_line(text: str, offset: int) -> bool:
    while offset and text[offset - 1] != "\n" and text[offset - 1].isspace():
        offset -= 1
    return not offset or text[offset - 1] == "\n"


def _read_shown_atoms(source: Source, lines: list[re.Match[str]], variables: int) -> tuple[str, ...] | None:
    showing = [line for line in lines if line["shown"] is not None]
    for task in (line for line in lines if line["task"]):
        if "p" in task["task"] and not showing:
            raise source.error(task.start(), f"the count is projected, but no 'c p show' follows: {_NAME_THE_ATOMS}")
        if "p" not in task["task"] and any("show" in line[0] for line in showing):
            raise source.error(
                task.start(), f"the count is not projected, yet there is a 'c p show': {_NAME_THE_ATOMS}"
            )
    shown: dict[str, None] = {}
    for word in (word for line in showing for word in _WORD.finditer(source.text, *line.span("shown"))):
        if not re.fullmatch("[0-9]{1,18}", word[0]) or int(word[0]) > variables:
            raise source.error(word.start(), f"expected a variable up to {variables}, found {describe(word[0])}")
        if int(word[0]):
            shown[str(int(word[0]))] = None
    return tuple(shown) if showing else None
