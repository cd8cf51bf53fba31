"""iCNF: after the header `p inccnf`, each clause is added, and each `a LITERALS 0` asks for a model with those."""

import re
from collections.abc import Sequence

from ncdp.basics.trials import Call, CallName
from ncdp.formats.problem import Problem, with_trial
from ncdp.formats.source import PLAIN_MINUS, Source, describe
from ncdp_translations.clausal.verbatim import formula_of

_HEADER = re.compile(r"^[^\S\n]*p[^\S\n]+inccnf\b", re.MULTILINE | re.IGNORECASE)
_WORD = re.compile(r"(?P<comment>(?<!\S)c.*)|\S+")
_LITERAL = re.compile(r"0|-?[1-9][0-9]{0,6}")


def has_calls(source: Source) -> bool:
    return bool(_HEADER.search(source.text))


def problem_of_calls(calls: Sequence[Call]) -> Problem:
    """The problem of a sequence of calls. Its formula is all the clauses that are added."""
    formula = formula_of([literals for name, literals in calls if name == "add_clause"])
    return with_trial(Problem(formula, "sat", format="dimacs"), calls=tuple(calls))


def read_icnf(source: Source) -> Problem:
    calls: list[Call] = []
    name: CallName = "add_clause"
    literals: list[int] = []
    words = [word for word in _WORD.finditer(source.text) if not word["comment"]]
    if [word[0].lower() for word in words[:2]] != ["p", "inccnf"]:
        raise source.error(words[0].start(), "expected the header 'p inccnf'")
    for word in words[2:]:
        if word[0] == "a" and name != "solve" and not literals:
            name = "solve"
        elif not _LITERAL.fullmatch(text := word[0].translate(PLAIN_MINUS)):
            raise source.error(word.start(), f"expected a literal of up to 7 digits or 0, found {describe(word[0])}")
        elif int(text):
            literals.append(int(text))
        else:
            calls.append((name, tuple(literals)))
            name, literals = "add_clause", []
    if literals or name == "solve":
        raise source.error(words[-1].end(), "the last line has no closing 0")
    return problem_of_calls(calls)


def write_icnf(calls: Sequence[Call]) -> str:
    lines = (" ".join(["a"] * (name == "solve") + [*map(str, literals), "0"]) for name, literals in calls)
    return "\n".join(["p inccnf", *lines])
