"""The non-clausal format of DIMACS's *Satisfiability: Suggested Format*: `p sat 2` and then `(*(+(1 2) -1))`."""

import re
from collections.abc import Callable, Sequence

from ncdp.formats import connectives
from ncdp.formats.dimacs import most_variables
from ncdp.formats.problem import Problem, change_problem
from ncdp.formats.source import MINUS_SIGNS, Source, describe
from ncdp_translations.clausal.verbatim import numbered_names
from ncdp_translations.formula import Formula, atom, conjunction, disjunction

_HEADER = re.compile(r"(?:\s+|[cC].*)*+p[^\S\n]+sat(?:ex|xe|e|x)?[^\S\n]+([0-9]{1,18})\b")
_TOKEN = re.compile(
    rf"\s+|(?<!\S)[cC].*|(?P<opening>(?:[{MINUS_SIGNS}*+=]|xor)?\s*+\()|(?P<literal>[{MINUS_SIGNS}]?[0-9]{{1,18}})|(?P<other>\S)"
)
_OF_ANY: dict[str, Callable[[Sequence[Formula]], Formula]] = {
    "*": conjunction,
    "+": disjunction,
    "xor": connectives.odd,
    "=": connectives.all_equal,
}


def looks_like_dimacs_sat(text: str) -> bool:
    return bool(_HEADER.match(text))


def read_dimacs_sat(source: Source) -> Problem:
    header = _HEADER.match(source.text)
    if not header:
        raise source.error(0, "expected the header 'p sat VARIABLES'")
    variables = int(header[1])
    if variables > most_variables(source.text):
        raise source.error(header.start(1), f"{variables:,} variables are too many for a file of this size")
    groups: list[tuple[str, int, list[Formula]]] = [("", header.end(), [])]  # the sign, its offset, and the operands
    for token in _TOKEN.finditer(source.text, header.end()):
        if token.lastgroup == "opening":
            groups.append((token[0][:-1].strip(), token.start(), []))
        elif token.lastgroup == "literal":
            number = int(token[0].lstrip(MINUS_SIGNS))
            if not 0 < number <= variables:
                raise source.error(token.start(), f"the header allows the variables 1 to {variables}")
            groups[-1][2].append(atom(str(number)) if token[0][0].isdigit() else ~atom(str(number)))
        elif token[0] == ")" and len(groups) > 1:
            closed = _apply_operator(source, *groups.pop())
            groups[-1][2].append(closed)
        elif token.lastgroup:
            raise source.error(
                token.start(), f"expected a literal, or *(, +(, -(, xor( or =(, found {describe(token[0])}"
            )
    if len(groups) > 1:
        raise source.error(groups[-1][1], "this bracket is never closed")
    return change_problem(Problem(_apply_operator(source, *groups[0]), "sat"), declared=numbered_names(variables))


def _apply_operator(source: Source, sign: str, offset: int, parts: list[Formula]) -> Formula:
    if sign in _OF_ANY:
        return _OF_ANY[sign](parts)
    if len(parts) != 1:
        raise source.error(offset, f"expected one formula here, found {len(parts)}")
    return ~parts[0] if sign else parts[0]
