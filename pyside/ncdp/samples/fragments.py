"""Fragments of a language: naming their connectives, all their small formulas, and others rewritten into them."""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import islice

from ncdp.basics.errors import InputError
from ncdp.formats.lexer import kind_of_spelling
from ncdp.samples.small import formulas_of_size
from ncdp_translations.formula import FALSE, TRUE, Formula, atom, iff, implies, subformulas, xor
from ncdp_translations.language import Definitions, Language, expand, is_sequent, make_sequent, nest_in_pairs, sides_of

_MOST_LISTED, _MOST_NODES = 3_000, 12
_A, _B, _P = atom("A"), atom("B"), atom("p")
_USUAL_DEFINITIONS = (
    *((~_A, each) for each in (implies(_A, FALSE), xor(_A, TRUE), iff(_A, FALSE))),
    *((TRUE, each) for each in (implies(_P, _P), ~FALSE, _P | ~_P, ~(_P & ~_P))),
    *((FALSE, each) for each in (_P & ~_P, ~TRUE)),
    *((implies(_A, _B), each) for each in (~_A | _B, ~(_A & ~_B))),
    *((_A & _B, each) for each in (~(~_A | ~_B), ~implies(_A, ~_B))),
    *((_A | _B, each) for each in (~(~_A & ~_B), implies(~_A, _B), implies(implies(_A, _B), _B))),
    (iff(_A, _B), implies(_A, _B) & implies(_B, _A)),
    (xor(_A, _B), ~iff(_A, _B)),
)


def split_names(given: str | Sequence[str] | None) -> list[str]:
    return re.split(r"\s*[,+]\s*", given.strip()) if isinstance(given, str) else list(given or ())


def find_connectives(given: str | Sequence[str] | None, language: Language) -> list[str]:
    """The connectives of the language that are given by their names or their signs."""
    signs = {spelling: each.sign for each in language.own for spelling in (each.sign, *each.spellings)}
    found = []
    for name in split_names(given):
        op = signs.get(name) or signs.get(f"{name}(") or (name if name in language.arities else kind_of_spelling(name))
        if op not in language.arities:
            *known, last = language.arities
            raise InputError(f"there is no connective '{name}'; they are {', '.join(known)} and {last}")
        found.append(str(op))
    return found


def find_stray_part(fragment: Language, question: Formula) -> str | None:
    """Why a prover for this fragment cannot take a formula or a sequent, or None if it can."""
    if is_sequent(question) and not (fragment.has_sequents and len(sides_of(question)[1]) == 1):
        return f"{fragment.owner} takes {'exactly one conclusion' if fragment.has_sequents else 'no premises'}"
    return fragment.find_fault(question)


def _enumerate(language: Language) -> Iterator[Formula]:
    for size in range(1, _MOST_NODES):
        for count in (1, 2, 3) if language.has_sequents else (1,):
            yield from (make_sequent(each[:-1], each[-1:]) for each in formulas_of_size(size, language.arities, count))


@cache
def list_smallest(language: Language) -> list[Formula]:
    """Its smallest formulas in order, and sequents if it has those. None is another with its atoms renamed."""
    return list(islice(_enumerate(language), _MOST_LISTED))


@cache
def _define_others(language: Language) -> Definitions:
    definitions: dict[str, tuple[Formula, Formula]] = {}
    for left, right in _USUAL_DEFINITIONS * 3:
        is_needed = left.op not in language.usual and left.op not in definitions
        if is_needed and not language.find_fault(expanded := expand(right, definitions)):
            definitions[left.op] = left, expanded
    return definitions


def express(formula: Formula, language: Language) -> Formula | None:
    """A formula of the language that is classically equivalent, or None if the usual definitions give none."""
    expressed = expand(nest_in_pairs(formula), _define_others(language))
    return None if any(not (node.name or node.op in language.usual) for node in subformulas(expressed)) else expressed
