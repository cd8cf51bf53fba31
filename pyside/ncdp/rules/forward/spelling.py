"""Whether a relation can run on nodes. They are opaque, so one that spells out a term must get plain terms."""

from collections.abc import Iterator, Sequence

from ncdp.rules.meaning.recording import is_kanrens, parts_of
from ncdp.rules.meaning.tree import Call, Eq, Goal
from ncdp.rules.terms.nodes import AND, OR
from ncdp.rules.terms.plain import KEYWORDS, NOT, Sort
from ncdp.rules.terms.variables import Term

_OPAQUE = (Sort.FORMULA, Sort.SET, Sort.VARIABLE)


def needs_terms(goal: Goal, parameters: Sequence[Term], sorts: Sequence[Sort]) -> bool:
    goals, seen, typed = [goal], set(), list(zip(sorts, parameters, strict=False))
    pairs: list[tuple[Term, Term]] = []
    for part in (part for each in goals for part in parts_of(each)):
        if isinstance(part, Eq):
            pairs += _pairs(part.left, part.right)
        elif not isinstance(part, Call):
            if is_kanrens(part):
                return True
        elif part.definitions or not (part.declaration.expression or part.declaration.body):
            return True
        elif part.declaration.expression:
            typed += zip(part.declaration.sorts, part.arguments, strict=True)
            pairs += _pairs(*part.arguments) if part.declaration.name == "differo" else ()
        elif part.declaration not in seen:
            seen.add(part.declaration)
            goals.append(part.expanded())
    opaque = {id(term) for sort, term in typed if sort in _OPAQUE}
    typed += [(Sort.FORMULA if id(one) in opaque or _is_formula(other) else Sort.ANY, other) for one, other in pairs]
    return any(_is_spelled_out(sort, term) for sort, term in typed)


def _pairs(left: Term, right: Term) -> Iterator[tuple[Term, Term]]:
    if type(left) is tuple and type(right) is tuple:
        for one, other in zip(left, right, strict=False):
            yield from _pairs(one, other)
    else:
        yield from ((left, right), (right, left))


def _is_formula(term: Term) -> bool:
    return type(term) is tuple and term[:1] in ((AND,), (OR,), (NOT,), ("true",), ("false",))


def _is_spelled_out(sort: Sort, term: Term) -> bool:
    if type(term) is tuple and sort not in _OPAQUE:
        return any(_is_spelled_out(Sort.FORMULA if sort is Sort.FORMULAS else Sort.ANY, item) for item in term)
    return hasattr(term, "cdr") or (sort in _OPAQUE and type(term) in (tuple, str) and term not in KEYWORDS)
