"""Matching the sequents of a rule against schematic sequents."""

from collections.abc import Iterator, Sequence
from itertools import combinations, product

from ncdp.calculi.admissibility.schemas import Values, fill_items, is_context, list_names, take_away
from ncdp.rules.language.rule import Rule, Sequent, match_pattern, strip_mark
from ncdp_translations.formula import Formula


def match_sequent(
    rule: Rule, patterns: Sequent, sequent: Sequent, known: Values, is_generous: bool = False
) -> Iterator[Values]:
    """The ways to extend the values so that the patterns become the sequent.

    If it `is_generous`, nothing is used up, each context takes all that fits it, and something may be left over.
    """
    left, right = (sorted(side, key=lambda item: _rank(rule, item, known)) for side in patterns)
    for values in _match_side(rule, right, sequent.right, known, is_generous):
        yield from _match_side(rule, left, sequent.left, values, is_generous)


def _rank(rule: Rule, pattern: Formula, known: Values) -> int:
    """Formulas go first, and a plain context that is not known takes what is left."""
    return 0 if pattern not in rule.contexts or list_names(pattern)[0] in known else 2 if pattern.name else 1


def _match_side(
    rule: Rule, patterns: Sequence[Formula], items: Sequence[Formula], known: Values, is_generous: bool
) -> Iterator[Values]:
    if not patterns:
        yield from [known] if is_generous or not items else []
        return
    pattern, *later = patterns
    for values in _match_item(rule, pattern, items, known, takes_all=is_generous or not later):
        others = items if is_generous else take_away(items, fill_items(rule, [pattern], values))
        if others is not None:
            yield from _match_side(rule, later, others, values, is_generous)


def _match_item(
    rule: Rule, pattern: Formula, items: Sequence[Formula], known: Values, takes_all: bool
) -> Iterator[Values]:
    names = list_names(pattern)
    if pattern not in rule.contexts:
        bindings = {name: known[name][0] for name in names if name in known}
        for item in (item for item in dict.fromkeys(items) if not is_context(item)):
            if (found := match_pattern(pattern, item, bindings, are_atoms=False)) is not None:
                yield {**known, **{name: (value,) for name, value in found.items()}}
    elif names[0] in known:
        yield known
    else:
        fitting = tuple(member for item in items if (member := strip_mark(pattern, item)) is not None)
        sizes = [len(fitting)] if takes_all else range(len(fitting), -1, -1)
        for members in dict.fromkeys(some for size in sizes for some in combinations(fitting, size)):
            yield {**known, names[0]: members}


def choose_values(rule: Rule, known: Values, formulas: Sequence[Formula]) -> Iterator[Values]:
    """The values, with one of these formulas for each name that only the premises have."""
    names = [name for name in rule.names if name not in known]
    for row in product(formulas, repeat=len(names)):
        yield {**known, **{name: (value,) for name, value in zip(names, row, strict=True)}}
